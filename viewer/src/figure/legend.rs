//! The key to a tab's nodes and edges, drawn by the code that draws them.

use egui::{Rect, Stroke, Vec2, pos2, vec2};

use super::marks::{Mark, text_size};
use super::palette::Palette;
use super::{SMALL, draw_edge, draw_outline};
use crate::Tab;
use crate::diagram::{Link, Look};

const SAMPLE: Vec2 = vec2(24.0, 13.0);
const ROW: f32 = 24.0;
const TEXT_GAP: f32 = 10.0;
const ENTRY_GAP: f32 = 18.0;

/// The marks, in rows no wider than `width`, and their height.
pub fn legend(tab: Tab, width: f32, palette: &Palette) -> (Vec<Mark>, f32) {
    let (looks, links): (&[Look], &[Link]) = match tab {
        Tab::Trees => (
            &[Look::Allocation, Look::Variables, Look::Phi, Look::Summary, Look::Context],
            &[Link::Becomes, Link::Strong, Link::Weak],
        ),
        Tab::Calls => (&[Look::Function, Look::Library], &[Link::Call]),
        Tab::States => (
            &[Look::State, Look::Waiting, Look::Function, Look::Library],
            &[Link::Next, Link::Call, Link::Resume, Link::Return],
        ),
    };
    let (mut marks, mut next) = (Vec::new(), pos2(2.0, ROW / 2.0));
    let mut entry = |marks: &mut Vec<Mark>, meaning: &str| {
        let length = SAMPLE.x + TEXT_GAP + text_size(meaning, SMALL).x;
        if next.x + length > width {
            next = pos2(2.0, next.y + ROW);
        }
        let sample = Rect::from_center_size(next + vec2(SAMPLE.x / 2.0, 0.0), SAMPLE);
        let at = sample.right_center() + vec2(TEXT_GAP, 0.0);
        marks.push(Mark::Text { at, text: meaning.to_owned(), size: SMALL, colour: palette.faint });
        next.x += length + ENTRY_GAP;
        sample
    };
    for &look in looks {
        let sample = entry(&mut marks, look.meaning());
        draw_outline(&mut marks, look, sample, 1.0, palette);
    }
    for &link in links {
        let sample = entry(&mut marks, link.meaning());
        draw_edge(
            &mut marks,
            &[sample.left_center(), sample.right_center()],
            link,
            Stroke::new(1.3, palette.edge(link)),
        );
    }
    (marks, next.y + ROW / 2.0)
}
