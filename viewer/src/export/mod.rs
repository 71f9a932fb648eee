//! Pictures as files. None of this needs a display or a graphics driver.

mod dot;
mod page;
mod raster;
mod svg;

use std::path::Path;

use absdb_engine::Machine;
use absdb_sessions::{Error, FileKind};

use self::page::Page;
use crate::diagram::{Diagram, calls, states, trees};
use crate::figure::palette::Palette;
use crate::query::Query;
use crate::text::count;
use crate::{Subject, Tab};

/// A kind of picture file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Pixels.
    Png,
    /// The same picture, as shapes and text.
    Svg,
    /// The nodes and edges alone, for Graphviz to lay out.
    Dot,
}

/// A finished picture.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Picture {
    /// The contents of its file.
    pub bytes: Vec<u8>,
    /// What it shows.
    pub title: String,
    /// What it leaves out or rests on. The picture says so too.
    pub notes: Vec<String>,
    format: Format,
}

impl Format {
    /// The format that a file's extension names.
    pub fn of_path(path: &str) -> Result<Self, Error> {
        let extension = Path::new(path).extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match extension.as_str() {
            "png" => Ok(Self::Png),
            "svg" => Ok(Self::Svg),
            "dot" | "gv" => Ok(Self::Dot),
            _ => Err(Error::new(format!("{path} is not named as a picture")).help("end it with .png, .svg or .dot")),
        }
    }
}

impl Picture {
    /// Draws a machine as it is now. The trees need it to be at its fixpoint, and the states need its history.
    pub fn of(machine: &Machine, subject: &Subject, format: Format) -> Result<Self, Error> {
        let mut query = subject.query(machine.program())?;
        let mut diagram = diagram(machine, &mut query, subject)?;
        if format != Format::Dot && !diagram.latent.is_empty() {
            let fields = count(diagram.latent.len(), "field edge");
            diagram.notes.push(format!("{fields} are too many to draw. DOT has them."));
        }
        let (title, mut notes) = (diagram.title.clone(), diagram.notes.clone());
        let palette = Palette::of(subject.dark == Some(true));
        let bytes = match format {
            Format::Dot => dot::write(&diagram, palette).into_bytes(),
            Format::Svg => svg::write(&Page::of(diagram, &query, machine.program(), palette)).into_bytes(),
            Format::Png => {
                let page = Page::of(diagram, &query, machine.program(), palette);
                notes.extend(raster::caveat(&page));
                raster::write(&page).map_err(|error| Error::new(format!("cannot make a PNG: {error}")))?
            }
        };
        Ok(Self { bytes, title, notes, format })
    }

    /// Writes the whole file or nothing. Only a picture of the same format is ever replaced.
    pub fn save(&self, path: &str) -> Result<(), Error> {
        let kind = match self.format {
            Format::Png => FileKind { name: "a PNG picture", opening: b"\x89PNG" },
            Format::Svg => FileKind { name: "an SVG picture as absdb writes them", opening: b"<svg" },
            Format::Dot => FileKind { name: "a DOT graph", opening: b"digraph" },
        };
        kind.write(path, &self.bytes)
    }
}

/// For the trees, it chooses a function if the query has none.
fn diagram(machine: &Machine, query: &mut Query, subject: &Subject) -> Result<Diagram, Error> {
    let (program, focus) = (machine.program(), machine.next_state());
    Ok(match query.tab {
        Tab::Calls => calls::diagram(&machine.folded(), machine, focus, query),
        Tab::States => states::diagram(&machine.folded(), machine, focus, query),
        Tab::Trees if !machine.is_done() => {
            Diagram::empty(Tab::Trees.name(), "Nothing is known of the heap before the fixpoint.")
        }
        Tab::Trees => {
            let shapes = machine.shapes(subject.function.as_deref())?.into();
            if query.function.is_none() {
                query.function = trees::most_telling(&shapes, &program.definitions_of(None)?, query.limit()).cloned();
            }
            trees::diagram(&shapes, query, program)
        }
    })
}
