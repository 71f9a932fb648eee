//! From a line or a function's name to the points at which a breakpoint stops.

use std::collections::BTreeSet;
use std::path::Path;

use super::LookupError;
use super::names::{binder_name, reported};
use crate::ir::{Code, Op, Point};
use crate::{Position, Program};

/// The program points that stand for a line or a function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Points {
    /// Never empty.
    pub(super) points: BTreeSet<Point>,
    at: Position,
}

impl Points {
    /// Where the first of them is.
    pub fn at(&self) -> &Position {
        &self.at
    }
}

impl Program {
    /// Finds `LINE`, `FILE:LINE`, or the start of a function or a named loop. A line without code stands for the next
    /// one that has some.
    pub fn locate(&self, place: &str) -> Result<Points, LookupError> {
        let code = self.code();
        let number = |text: &str| {
            (!text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()))
                .then(|| text.parse().unwrap_or(u32::MAX))
        };
        let by_name = self.starts(place);
        let points = match (number(place), place.rsplit_once(':').and_then(|(path, line)| Some((path, number(line)?))))
        {
            (Some(line), _) => entries_of_line(code, 0, line)?,
            (_, Some((path, line))) if by_name.is_err() && !path.contains('@') => {
                entries_of_line(code, file_called(code, path)?, line)?
            }
            _ => by_name?,
        };
        let first = points.iter().map(|&point| code.instructions[point].span).min();
        let first = first.ok_or_else(|| LookupError::new(format!("`{place}` has no code")))?;
        Ok(Points { points, at: code.sources.position(first) })
    }

    fn starts(&self, name: &str) -> Result<BTreeSet<Point>, LookupError> {
        let code = self.code();
        let named = reported(code).filter(|&binder| binder_name(code, binder) == name);
        let mut blocks: Vec<_> = named.filter_map(|binder| code.binders[binder].loop_head).collect();
        let functions =
            self.functions(Some(name)).or_else(|error| if blocks.is_empty() { Err(error) } else { Ok(Vec::new()) })?;
        blocks.extend(
            functions.into_iter().flat_map(|function| &code.functions[function].clauses).map(|clause| clause.block),
        );
        Ok(blocks.into_iter().map(|block| code.blocks[block].start).collect())
    }
}

/// The instructions that a file's text stands for, each with its line.
pub(super) fn lines_of_points(code: &Code, file: usize) -> impl Iterator<Item = (Point, u32)> {
    let points = code.user_functions().flat_map(|function| code.functions[function].points());
    points.filter(|&point| !matches!(code.instructions[point].op, Op::Exit)).filter_map(move |point| {
        let at = code.sources.position(code.instructions[point].span);
        (at.file == file).then_some((point, at.line))
    })
}

fn file_called(code: &Code, path: &str) -> Result<usize, LookupError> {
    let paths: Vec<&str> = code.sources.paths().collect();
    let exact = paths.iter().position(|&known| known == path);
    let by_suffix =
        || paths.iter().position(|known| Path::new(known).ends_with(path) || Path::new(path).ends_with(known));
    exact.or_else(by_suffix).ok_or_else(|| {
        let error = LookupError::new(format!("the program has no file `{path}`"));
        error.help(format!("a place is LINE, FILE:LINE or a function; the files are {}", paths.join(", ")))
    })
}

/// The points at which control comes to a line from elsewhere, or comes round again in a loop.
fn entries_of_line(code: &Code, file: usize, wanted: u32) -> Result<BTreeSet<Point>, LookupError> {
    if wanted == 0 {
        return Err(LookupError::new("lines count from 1"));
    }
    let later: Vec<(Point, u32)> = lines_of_points(code, file).filter(|&(_, line)| line >= wanted).collect();
    let Some(line) = later.iter().map(|&(_, line)| line).min() else {
        let path = code.sources.paths().nth(file).unwrap_or("the program");
        return Err(LookupError::new(format!("{path} has no code at line {wanted} or after it")));
    };
    let mut on_line: BTreeSet<Point> = later.into_iter().filter(|it| it.1 == line).map(|(point, _)| point).collect();

    // Whoever stops at a one-line definition means its body.
    let bodies: BTreeSet<_> = on_line.iter().map(|&point| code.instructions[point].function).collect();
    on_line.retain(
        |&point| !matches!(&code.instructions[point].op, Op::Closure { function, .. } if bodies.contains(function)),
    );

    let (mut from_within, mut from_elsewhere) = (BTreeSet::new(), BTreeSet::new());
    for point in bodies.into_iter().flat_map(|function| code.functions[function].points()) {
        let op = &code.instructions[point].op;
        let target = op.target().map(|target| &code.blocks[target.block]);
        let reached = if on_line.contains(&point) { &mut from_within } else { &mut from_elsewhere };
        reached.extend(op.falls_through().then(|| point.next()));
        reached.extend(target.map(|block| block.start).filter(|&start| start > point));
        from_elsewhere.extend(target.map(|block| block.start).filter(|&start| start <= point));
    }
    on_line.retain(|point| from_elsewhere.contains(point) || !from_within.contains(point));
    Ok(on_line)
}
