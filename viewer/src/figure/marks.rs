//! The few things that pictures are made of, which a screen, a PNG and an SVG can all show.
//!
//! All text is in a fixed-width font, so its size is known without the font.

use egui::emath::TSTransform;
use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, Vec2, vec2};

use crate::text::columns;

/// The width of a character over the size of its font.
pub const ADVANCE: f32 = 0.602;
pub const LEADING: f32 = 1.35;
/// The length of a dash, and of the space after it.
pub const DASH: [f32; 2] = [5.0, 3.5];
/// Smaller text than this, in points, could not be read and is left out.
const LEGIBLE: f32 = 4.0;

pub enum Mark {
    Box {
        rect: Rect,
        radius: f32,
        fill: Color32,
        stroke: Stroke,
    },
    Line {
        points: Vec<Pos2>,
        stroke: Stroke,
        is_dashed: bool,
    },
    Triangle {
        points: [Pos2; 3],
        fill: Color32,
    },
    /// One line, placed by the middle of its left end.
    Text {
        at: Pos2,
        text: String,
        size: f32,
        colour: Color32,
    },
}

pub fn text_size(text: &str, size: f32) -> Vec2 {
    vec2(columns(text) as f32 * ADVANCE, LEADING) * size
}

impl Mark {
    pub fn centred(centre: Pos2, text: &str, size: f32, colour: Color32) -> Self {
        Self::Text { at: centre - vec2(text_size(text, size).x / 2.0, 0.0), text: text.to_owned(), size, colour }
    }

    pub fn patch(rect: Rect, radius: f32, fill: Color32) -> Self {
        Self::Box { rect, radius, fill, stroke: Stroke::NONE }
    }

    pub fn shift(&mut self, by: Vec2) {
        match self {
            Self::Box { rect, .. } => *rect = rect.translate(by),
            Self::Line { points, .. } => points.iter_mut().for_each(|point| *point += by),
            Self::Triangle { points, .. } => points.iter_mut().for_each(|point| *point += by),
            Self::Text { at, .. } => *at += by,
        }
    }

    pub fn paint(&self, painter: &Painter, to_screen: TSTransform) {
        if !painter.clip_rect().intersects(to_screen * self.bounds().expand(4.0)) {
            return;
        }
        let zoom = to_screen.scaling;
        let scaled = |stroke: &Stroke| Stroke::new(stroke.width * zoom.max(0.5), stroke.color);
        let placed = |points: &[Pos2]| points.iter().map(|&point| to_screen * point).collect::<Vec<_>>();
        match self {
            Self::Box { rect, radius, fill, stroke } => {
                painter.rect(to_screen * *rect, radius * zoom, *fill, scaled(stroke), StrokeKind::Middle);
            }
            Self::Line { points, stroke, is_dashed: true } => {
                let [dash, space] = DASH.map(|length| length * zoom.max(0.6));
                painter.extend(Shape::dashed_line(&placed(points), scaled(stroke), dash, space));
            }
            Self::Line { points, stroke, .. } => _ = painter.line(placed(points), scaled(stroke)),
            Self::Triangle { points, fill } => {
                _ = painter.add(Shape::convex_polygon(placed(points), *fill, Stroke::NONE))
            }
            Self::Text { text, size, colour, .. } if size * zoom >= LEGIBLE => {
                // Each size takes its own room in the atlas of glyphs, so there must be few.
                let font = FontId::monospace((size * zoom * 4.0).round() / 4.0);
                painter.text(to_screen * self.bounds().center(), Align2::CENTER_CENTER, text, font, *colour);
            }
            Self::Text { .. } => {}
        }
    }

    fn bounds(&self) -> Rect {
        match self {
            Self::Box { rect, .. } => *rect,
            Self::Line { points, .. } => Rect::from_points(points),
            Self::Triangle { points, .. } => Rect::from_points(points),
            Self::Text { at, text, size, .. } => Align2::LEFT_CENTER.anchor_size(*at, text_size(text, *size)),
        }
    }
}
