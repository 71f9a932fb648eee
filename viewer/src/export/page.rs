//! A picture that stands alone: its title, the function's source, the figure, the legend and any notes.

use absdb_engine::Program;
use absdb_engine::inspect::Definition;
use egui::{Color32, Rect, Vec2, pos2, vec2};

use crate::Tab;
use crate::diagram::Diagram;
use crate::figure::legend::legend;
use crate::figure::marks::{ADVANCE, LEADING, Mark, text_size};
use crate::figure::palette::Palette;
use crate::figure::{Emphasis, Figure, SMALL};
use crate::listing::Listing;
use crate::query::Query;
use crate::text::{clipped, columns, wrapped};

const MARGIN: f32 = 24.0;
const LEAST_WIDTH: f32 = 640.0;
const HEADING: f32 = 17.0;
const CODE: f32 = 13.0;
const CODE_ROW: f32 = 19.0;
const CODE_PADDING: f32 = 10.0;
const CODE_LINES: u32 = 60;
const CODE_COLUMNS: usize = 80;

pub struct Page {
    pub title: String,
    pub size: Vec2,
    pub paper: Color32,
    pub marks: Vec<Mark>,
}

impl Page {
    pub fn of(diagram: Diagram, query: &Query, program: &Program, palette: &Palette) -> Self {
        let mut figure = Figure::default();
        figure.show(diagram);
        let title = figure.diagram.title.clone();
        let mut page =
            Self { title: title.clone(), size: vec2(LEAST_WIDTH, 0.0), paper: palette.paper, marks: Vec::new() };
        page.add_line(title, HEADING, palette.ink, MARGIN);
        let mut corner = vec2(MARGIN, page.size.y + MARGIN);
        if let Some(function) = query.function.as_ref().filter(|_| query.tab != Tab::Calls) {
            let (marks, size) = excerpt(function, query.line, program, palette);
            page.add(marks, corner, size);
            corner.x += size.x + 1.5 * MARGIN;
        }
        page.add(figure.marks(&Emphasis::default(), palette), corner, figure.layout.size);
        let width = page.size.x - MARGIN;
        let (marks, height) = legend(query.tab, width, palette);
        page.add(marks, vec2(MARGIN, page.size.y + MARGIN), vec2(width, height));
        for line in figure.diagram.notes.iter().flat_map(|note| wrapped(note, (width / (SMALL * ADVANCE)) as usize)) {
            page.add_line(line, SMALL, palette.amber, 4.0);
        }
        page.size = (page.size + Vec2::splat(MARGIN)).ceil();
        page
    }

    fn add(&mut self, mut marks: Vec<Mark>, corner: Vec2, size: Vec2) {
        marks.iter_mut().for_each(|mark| mark.shift(corner));
        self.marks.append(&mut marks);
        self.size = self.size.max(corner + size);
    }

    fn add_line(&mut self, text: String, size: f32, colour: Color32, gap: f32) {
        let extent = text_size(&text, size);
        let mark = Mark::Text { at: pos2(0.0, size * LEADING / 2.0), text, size, colour };
        self.add(vec![mark], vec2(MARGIN, self.size.y + gap), extent);
    }
}

/// A function's source, or as much of it as fits around a line.
fn excerpt(function: &Definition, chosen: Option<u32>, program: &Program, palette: &Palette) -> (Vec<Mark>, Vec2) {
    let listing = Listing::of(program, function.at.file);
    let first = chosen.map_or(0, |line| line.saturating_sub(CODE_LINES / 2)).max(function.at.line);
    let last = function.last_line.min(first + CODE_LINES - 1);
    let digits = last.to_string().len();
    let (mut texts, mut size) = (Vec::new(), vec2(0.0, CODE_PADDING));
    let mut band = None;
    for (number, line) in (first..=last).zip(listing.lines.iter().skip(first as usize - 1)) {
        let (y, mut column) = (size.y + CODE_ROW / 2.0, 0);
        let pieces =
            line.pieces.iter().map(|(lexeme, bytes)| (line.text[bytes.clone()].to_owned(), palette.code(*lexeme)));
        for (piece, colour) in [(format!("{number:>digits$}  "), palette.faint)].into_iter().chain(pieces) {
            let Some(room @ 1..) = CODE_COLUMNS.checked_sub(column) else { break };
            let (at, text) = (pos2(CODE_PADDING + column as f32 * CODE * ADVANCE, y), clipped(&piece, room));
            column += columns(&text);
            texts.extend((!text.trim().is_empty()).then_some(Mark::Text { at, text, size: CODE, colour }));
        }
        band = band.or((chosen == Some(number)).then_some(size.y));
        size = vec2(size.x.max(column as f32 * CODE * ADVANCE), size.y + CODE_ROW);
    }
    size += vec2(2.0 * CODE_PADDING, CODE_PADDING);
    let mut marks = vec![Mark::patch(Rect::from_min_size(pos2(0.0, 0.0), size), 6.0, palette.panel)];
    let band = band.map(|top| Rect::from_min_size(pos2(0.0, top), vec2(size.x, CODE_ROW)));
    marks.extend(band.map(|rect| Mark::patch(rect, 0.0, palette.wash(palette.accent, 0.18))));
    marks.append(&mut texts);
    (marks, size)
}
