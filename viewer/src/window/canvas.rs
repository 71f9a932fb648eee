//! The figure on the screen, with its map and its legend.

use egui::emath::TSTransform;
use egui::{
    Align2, CursorIcon, Pos2, Rect, Response, RichText, Role, Sense, Stroke, StrokeKind, Ui, Vec2, WidgetInfo, vec2,
};

use super::actions::Action;
use super::app::App;
use super::style::palette;
use crate::figure::Emphasis;
use crate::figure::legend::legend;
use crate::query::MAX_NODES;
use crate::text::count;

const MAP: Vec2 = vec2(170.0, 130.0);
const MAP_MARGIN: f32 = 14.0;

impl App<'_> {
    pub fn canvas(&mut self, ui: &mut Ui) {
        let (area, ground) = ui.allocate_exact_size(ui.available_size(), Sense::CLICK | Sense::DRAG);
        ground.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Picture"));
        if self.figure.diagram.nodes.is_empty() {
            let reason = self.figure.diagram.notes.first().cloned().unwrap_or_default();
            ui.put(area.shrink(MAP_MARGIN), egui::Label::new(RichText::new(reason).heading().weak()));
            return;
        }
        self.steer(ui, &ground);
        let to_screen = self.camera.aim(self.figure.layout.size, area);
        let chosen = self.chosen.and_then(|key| self.figure.diagram.find(key));
        let emphasis = Emphasis {
            chosen,
            hovered: self.sense_nodes(ui, area, to_screen),
            kin: chosen.map(|node| self.figure.diagram.lineage(node)).unwrap_or_default(),
            found: self.search.matches(&self.figure.diagram),
        };
        let painter = ui.painter_at(area);
        self.figure.marks(&emphasis, palette(ui)).iter().for_each(|mark| mark.paint(&painter, to_screen));
        let in_view = to_screen.inverse() * area;
        if !in_view.contains_rect(Rect::from_min_size(Pos2::ZERO, self.figure.layout.size)) {
            self.map(ui, area, in_view, &emphasis);
        }
    }

    pub fn legend(&mut self, ui: &mut Ui) {
        let (diagram, palette) = (&self.figure.diagram, palette(ui));
        let fields = count(diagram.latent.len(), "field edge");
        let latent = diagram
            .latent
            .first()
            .map(|_| format!("{fields} are too many to draw at once. Point at a node for its own."));
        if !diagram.nodes.is_empty() && (latent.is_some() || !diagram.notes.is_empty()) {
            ui.horizontal_wrapped(|ui| {
                diagram.notes.iter().chain(&latent).for_each(|note| _ = ui.colored_label(palette.amber, note));
                if diagram.is_cut && self.query.limit() < MAX_NODES && ui.button("Show more").clicked() {
                    self.actions.push(Action::MoreNodes);
                }
            });
        }
        let (marks, height) = legend(self.query.tab, ui.available_width(), palette);
        let (_, area) = ui.allocate_space(vec2(ui.available_width(), height));
        marks.iter().for_each(|mark| mark.paint(ui.painter(), TSTransform::from_translation(area.min.to_vec2())));
    }

    fn steer(&mut self, ui: &Ui, ground: &Response) {
        if ground.clicked() && self.chosen.take().is_some() {
            ui.request_repaint();
        }
        if ground.dragged() {
            ui.set_cursor_icon(CursorIcon::Grabbing);
            self.camera.pan(ground.drag_delta());
        }
        let Some(pointer) = ui.pointer_hover_pos().filter(|_| ground.contains_pointer()) else { return };
        let (zoom, scroll) = ui.input(|input| (input.zoom_delta(), input.smooth_scroll_delta()));
        if zoom != 1.0 {
            self.camera.zoom_about(zoom, pointer - ground.rect.center());
        } else if scroll != Vec2::ZERO {
            self.camera.pan(scroll);
        }
    }

    /// Makes each node in view a widget, and gives the one under the pointer.
    fn sense_nodes(&mut self, ui: &Ui, area: Rect, to_screen: TSTransform) -> Option<usize> {
        let mut hovered = None;
        for (index, (node, &rect)) in self.figure.diagram.nodes.iter().zip(&self.figure.layout.boxes).enumerate() {
            let rect = (to_screen * rect).intersect(area);
            if !rect.is_positive() {
                continue;
            }
            let response =
                ui.interact(rect, egui::Id::unique(node.key), Sense::CLICK).on_hover_cursor(CursorIcon::PointingHand);
            let is_chosen = self.chosen == Some(node.key);
            response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_chosen, node.text("; ")));
            if response.double_clicked() {
                self.actions.push(Action::Open(node.key));
            } else if response.clicked() {
                self.actions.push(Action::Choose(node.key));
            }
            hovered = hovered.or(response.hovered().then_some(index));
            if to_screen.scaling < 0.6 {
                response.on_hover_text(RichText::new(node.text("\n")).monospace());
            }
        }
        hovered
    }

    /// The whole figure in small, with the part that is in view. A click goes there.
    fn map(&mut self, ui: &Ui, area: Rect, in_view: Rect, emphasis: &Emphasis) {
        let (layout, palette) = (&self.figure.layout, palette(ui));
        let scale = (MAP / layout.size).min_elem();
        let inside = Align2::RIGHT_BOTTOM.align_size_within_rect(layout.size * scale, area.shrink(MAP_MARGIN));
        let (to_map, frame) = (TSTransform::new(inside.min.to_vec2(), scale), inside.expand(5.0));
        let painter = ui.painter_at(frame);
        painter.rect(frame, 4.0, palette.panel, Stroke::new(1.0, palette.rule), StrokeKind::Inside);
        for (index, (node, &rect)) in self.figure.diagram.nodes.iter().zip(&layout.boxes).enumerate() {
            let usual = palette.wash(palette.node(node.look), if node.is_faded { 0.25 } else { 0.7 });
            let stands_out = emphasis.chosen == Some(index) || emphasis.found.contains(&index);
            let rect = (to_map * rect).expand(if stands_out { 1.5 } else { 0.2 });
            painter.rect_filled(rect, 0.0, if stands_out { palette.accent } else { usual });
        }
        painter.rect_stroke(
            (to_map * in_view).intersect(frame),
            2.0,
            Stroke::new(1.5, palette.accent),
            StrokeKind::Inside,
        );
        let response = ui.interact(frame, egui::Id::unique("map"), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Map"));
        if let Some(pointer) = response.interact_pointer_pos() {
            self.camera.look_at(to_map.inverse() * pointer);
            ui.request_repaint();
        }
    }
}
