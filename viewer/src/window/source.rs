//! The source, with the chosen line, the machine's place, the breakpoints and the marks of the chosen node.
//!
//! A frame costs only the lines that are in view.

use std::ops::Range;

use absdb_engine::shape::NodeKind;
use absdb_engine::{Position, Program};
use egui::text::LayoutJob;
use egui::{
    Align2, Color32, ComboBox, CursorIcon, FontId, Frame, Pos2, Rect, Role, ScrollArea, Sense, Shape, Stroke,
    TextFormat, Ui, WidgetInfo, vec2,
};

use super::actions::Action;
use super::app::App;
use super::style::palette;
use crate::diagram::{Key, trees};
use crate::figure::marks::ADVANCE;
use crate::figure::palette::Palette;
use crate::listing::{Line, Listing};
use crate::query::has_line;
use crate::text::{byte_in, clipped, printable};

const FONT: f32 = 13.0;
const ROW: f32 = 19.0;
/// The room on each side of a line's number: for a breakpoint, and for the machine's arrow.
const GUTTER_MARGIN: f32 = 18.0;

pub struct SourcePane {
    listing: Listing,
    /// The line that the next frame must bring into view.
    target: Option<u32>,
    in_view: Range<usize>,
}

/// What the chosen node stands for in the source.
#[derive(Default)]
pub struct Highlights {
    pub places: Vec<Position>,
    pub aliases: Vec<String>,
}

impl SourcePane {
    pub fn new(program: &Program) -> Self {
        Self { listing: Listing::of(program, 0), target: None, in_view: 0..0 }
    }

    pub fn file(&self) -> usize {
        self.listing.file
    }

    /// A place in the library is passed over.
    pub fn reveal(&mut self, program: &Program, file: usize, line: u32) {
        if program.paths().nth(file).is_none() {
            return;
        }
        if file != self.file() {
            (self.listing, self.in_view) = (Listing::of(program, file), 0..0);
        }
        self.target = Some(line);
    }
}

impl App<'_> {
    pub fn source_pane(&mut self, ui: &mut Ui) {
        Frame::new().inner_margin(egui::Margin::symmetric(10, 6)).show(ui, |ui| self.file_list(ui));
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut area = ScrollArea::both().auto_shrink(false);
        let Range { start, end } = self.source.in_view;
        let well_in_view = if start == 0 { 1 } else { start + 3 }..end.saturating_sub(3);
        if let Some(line) = self.source.target.take().filter(|&line| !well_in_view.contains(&(line as usize))) {
            area = area.vertical_scroll_offset((line as f32 * ROW - ui.available_height() * 0.3).max(0.0));
            ui.request_repaint();
        }
        let highlights = self.highlights();
        area.show_rows(ui, ROW, self.source.listing.lines.len(), |ui, rows| {
            self.source.in_view = rows.clone();
            rows.for_each(|index| self.row(ui, index as u32 + 1, &highlights));
        });
    }

    pub fn highlights(&self) -> Highlights {
        let Some(node) = self.chosen_node() else { return Highlights::default() };
        let mut aliases = Vec::new();
        if let (Key::Object(index), Some(shape)) = (node.key, self.shape()) {
            let object = &shape.forest.nodes[index];
            aliases.clone_from(&object.variables);
            if object.kind == NodeKind::Context {
                aliases.extend(trees::possible_aliases(shape, object, self.query.line));
            }
        }
        Highlights { places: node.places.clone(), aliases }
    }

    fn file_list(&mut self, ui: &mut Ui) {
        let program = self.driver.session().program();
        let paths: Vec<_> = program.paths().map(|path| clipped(path, 200)).collect();
        let mut file = self.source.file();
        if let [only] = &paths[..] {
            ui.add(egui::Label::new(egui::RichText::new(only).weak()).truncate());
        } else if !paths.is_empty() {
            let list = ComboBox::from_id_salt("file").width(ui.available_width()).truncate();
            let response = list.show_index(ui, &mut file, paths.len(), |index| &paths[index]);
            response.widget_info(|| WidgetInfo::labeled(Role::ComboBox, true, "File"));
        }
        if file != self.source.file() {
            self.source.reveal(program, file, 1);
        }
    }

    fn row(&mut self, ui: &mut Ui, number: u32, highlights: &Highlights) {
        let palette = palette(ui);
        let text = ui.painter().layout_job(self.styled(number, highlights, palette));
        let digits = self.source.listing.lines.len().to_string().len();
        let gutter_width = digits as f32 * FONT * ADVANCE + 2.0 * GUTTER_MARGIN;
        let (_, row) = ui.allocate_space(vec2(ui.available_width().max(gutter_width + text.size().x + 12.0), ROW));
        let (gutter, code) = row.split_left_right_at_x(row.left() + gutter_width);
        let is_chosen = self.chosen_line() == Some(number);
        let line = ui.interact(code, egui::Id::unique(("line", number)), Sense::CLICK);
        line.widget_info(|| WidgetInfo::selected(Role::Button, true, is_chosen, format!("Line {number}")));
        self.actions.extend(line.clicked().then_some(Action::Line(number)));
        let fill = match (is_chosen, line.hovered(), self.is_in_function(number)) {
            (true, ..) => palette.wash(palette.accent, 0.17),
            (_, true, _) => palette.wash(palette.accent, 0.07),
            (.., true) => palette.paper,
            _ => palette.panel,
        };
        ui.painter().rect_filled(row.with_max_x(row.right().max(ui.clip_rect().right())), 0.0, fill);
        ui.painter().galley(code.left_center() - vec2(0.0, text.size().y / 2.0), text, palette.ink);
        self.gutter(ui, gutter, number);
    }

    fn gutter(&mut self, ui: &Ui, area: Rect, number: u32) {
        let (palette, painter) = (palette(ui), ui.painter());
        let is_set = !self.breakpoints_on(number).is_empty();
        let response = ui
            .interact(area, egui::Id::unique(("gutter", number)), Sense::CLICK)
            .on_hover_cursor(CursorIcon::PointingHand);
        response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, is_set, format!("Break at {number}")));
        self.actions.extend(response.clicked().then_some(Action::ToggleBreakpoint(number)));
        if is_set || response.hovered() {
            let colour = if is_set { palette.red } else { palette.wash(palette.red, 0.35) };
            painter.circle_filled(area.left_center() + vec2(GUTTER_MARGIN / 2.0, 0.0), 4.5, colour);
        }
        let end = area.right_center() - vec2(GUTTER_MARGIN, 0.0);
        painter.text(end, Align2::RIGHT_CENTER, number, FontId::monospace(FONT), palette.wash(palette.faint, 0.8));
        if self.driver.stop.at.as_ref().is_some_and(|at| (at.file, at.line) == (self.source.file(), number)) {
            let arrow: Vec<Pos2> = [vec2(5.0, -5.5), vec2(14.0, 0.0), vec2(5.0, 5.5)].map(|corner| end + corner).into();
            painter.add(Shape::convex_polygon(arrow, palette.amber, Stroke::NONE));
        }
    }

    fn is_in_function(&self, line: u32) -> bool {
        self.query.function.as_ref().is_some_and(|function| has_line(function, self.source.file(), line))
    }

    /// A line in its colours, and after it the lifetimes of what it allocates.
    fn styled(&self, number: u32, highlights: &Highlights, palette: &Palette) -> LayoutJob {
        let (file, line) = (self.source.file(), &self.source.listing.lines[number as usize - 1]);
        let is_here = |at: &&Position| (at.file, at.line) == (file, number);
        let bytes = |at: &Position| byte_in(&line.text, at)..byte_in(&line.text, at) + at.length as usize;
        let forms: Vec<_> = highlights.places.iter().filter(is_here).map(bytes).collect();
        let next = self.driver.stop.at.as_ref().filter(is_here).map(bytes);
        let mentions = self.outline.mentions(file, number, 0..line.text.len()).filter(|_| self.is_in_function(number));
        let aliases: Vec<_> = mentions.filter(|it| highlights.aliases.contains(&it.name)).map(|it| it.bytes).collect();
        let mut job = formatted(line, palette, |byte, format| {
            if aliases.iter().any(|range| range.contains(&byte)) {
                format.background = palette.wash(palette.accent, 0.38);
            } else if forms.iter().any(|range| range.contains(&byte)) {
                format.background = palette.wash(palette.green, 0.28);
            }
            if next.as_ref().is_some_and(|range| range.contains(&byte)) {
                format.underline = Stroke::new(1.5, palette.amber);
            }
        });
        let sites = self.shape().into_iter().flat_map(|shape| &shape.sites).filter(|site| is_here(&&site.at));
        for site in sites.take(3) {
            let colour: Color32 = if site.escapes { palette.amber } else { palette.green };
            job.append(
                &format!("◂ {}", trees::lifetime(site)),
                14.0,
                TextFormat::simple(FontId::monospace(FONT - 2.0), colour),
            );
        }
        job
    }
}

/// `adjust` may change the format of the character at each byte.
fn formatted(line: &Line, palette: &Palette, adjust: impl Fn(usize, &mut TextFormat)) -> LayoutJob {
    let mut characters = Vec::new();
    for (lexeme, bytes) in &line.pieces {
        for (offset, character) in line.text[bytes.clone()].char_indices() {
            let mut format = TextFormat::simple(FontId::monospace(FONT), palette.code(*lexeme));
            adjust(bytes.start + offset, &mut format);
            characters.push((character, format));
        }
    }
    let mut job = LayoutJob::default();
    for run in characters.chunk_by(|one, other| one.1 == other.1) {
        job.append(&printable(&run.iter().map(|(character, _)| character).collect::<String>()), 0.0, run[0].1.clone());
    }
    job
}
