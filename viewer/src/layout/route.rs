//! Gives the layers their heights, and draws each edge through its slots.
//!
//! An edge is upright within a layer of boxes, and bends only in the space between two of them.

use std::collections::BTreeMap;

use egui::epaint::CubicBezierShape;
use egui::{Color32, Pos2, Rangef, Rect, Stroke, Vec2, pos2, vec2};

use super::layers::Layers;
use super::{Arrow, Layout, Pull, Route};

/// The least room in which an edge turns back.
pub const TURN: Vec2 = vec2(24.0, 6.0);
/// The space between two layers: more where edges have far to go sideways.
const GAP: Rangef = Rangef { min: 15.0, max: 60.0 };
const GAP_PER_SLANT: f32 = 0.18;
const PORT_GAP: f32 = 16.0;
/// How far a drawn curve may be from the true one.
const TOLERANCE: f32 = 0.05;

/// A point on an edge, and the way that the edge goes there.
type Knot = (Pos2, Vec2);

pub fn draw(layers: &Layers, arrows: &[Arrow]) -> Layout {
    let bands = bands(layers);
    let boxes = layers.slots[..layers.boxes].iter();
    let boxes: Vec<_> =
        boxes.map(|slot| Rect::from_center_size(pos2(slot.x, bands[slot.layer].center()), slot.size)).collect();
    let routes = layers.paths.iter().zip(ports(layers, arrows)).map(|(path, ports)| {
        let labelled = &layers.slots[path[1]];
        Route {
            points: curve(&knots(layers, &bands, path, ports)),
            label: pos2(labelled.x, bands[labelled.layer].center()),
        }
    });
    let width = layers.slots.iter().map(|slot| slot.x + slot.size.x / 2.0).fold(0.0, f32::max);
    Layout { size: vec2(width, bands.last().map_or(0.0, |band| band.max)), boxes, routes: routes.collect() }
}

impl Route {
    /// The shortest way between two boxes, over whatever is there. From a box to itself it is a loop.
    pub fn direct(from: Rect, to: Rect) -> Self {
        if from == to {
            let [start, end] = [-PORT_GAP, PORT_GAP].map(|offset| from.center_bottom() + Vec2::X * offset);
            let label = from.center_bottom() + Vec2::DOWN * GAP.min * 1.5;
            return Self { points: curve(&[(start, Vec2::DOWN), (label, Vec2::RIGHT), (end, Vec2::UP)]), label };
        }
        let way = (to.center() - from.center()).normalized();
        let (start, end) = (from.intersects_ray_from_center(way), to.intersects_ray_from_center(-way));
        Self { points: vec![start, end], label: end - way * (start.distance(end) / 2.0).min(GAP.max) }
    }
}

/// The top and bottom of each layer.
fn bands(layers: &Layers) -> Vec<Rangef> {
    let (mut bands, mut top) = (Vec::new(), 0.0);
    for row in &layers.rows {
        let slots = || row.iter().map(|&index| &layers.slots[index]);
        let height = slots().map(|slot| slot.size.y).fold(0.0, f32::max);
        let slants =
            slots().flat_map(|slot| slot.below.iter().map(|&(lower, _)| (layers.slots[lower].x - slot.x).abs()));
        bands.push(Rangef::new(top, top + height));
        top += height + GAP.clamp(slants.fold(0.0, f32::max) * GAP_PER_SLANT);
    }
    bands
}

/// For each edge, where along its two boxes it starts and ends. Those that go with the flow share the middle of a
/// side, and the rest stand to the left and right in the order in which they leave.
fn ports(layers: &Layers, arrows: &[Arrow]) -> Vec<[f32; 2]> {
    let mut ports: Vec<_> = arrows.iter().map(|arrow| [arrow.from, arrow.to].map(|end| layers.slots[end].x)).collect();
    let mut flanks = BTreeMap::<_, Vec<_>>::new();
    for (number, (arrow, path)) in arrows.iter().zip(&layers.paths).enumerate() {
        if arrow.pull != Pull::Loose && layers.slots[arrow.from].layer < layers.slots[arrow.to].layer {
            continue;
        }
        for (end, (index, next)) in [(arrow.from, path[1]), (arrow.to, path[path.len() - 2])].into_iter().enumerate() {
            let (slot, next) = (&layers.slots[index], &layers.slots[next]);
            let reach = next.x - slot.x;
            let side = (index, next.layer, reach >= 0.0);
            let is_outer_end = arrow.from == arrow.to && end == 1;
            flanks.entry(side).or_default().push((reach.abs() + f32::from(is_outer_end), number, end));
        }
    }
    for ((index, _, is_right), mut ends) in flanks {
        ends.sort_by(|one, other| one.0.total_cmp(&other.0));
        let gap = PORT_GAP.min(layers.slots[index].size.x * 0.35 / ends.len() as f32);
        for (place, (_, number, end)) in ends.into_iter().enumerate() {
            ports[number][end] += (place + 1) as f32 * if is_right { gap } else { -gap };
        }
    }
    ports
}

fn knots(layers: &Layers, bands: &[Rangef], path: &[usize], ports: [f32; 2]) -> Vec<Knot> {
    let last = path.len() - 1;
    let layer = |step: usize| layers.slots[path[step]].layer;
    let x = |step: usize| match step {
        0 => ports[0],
        _ if step == last => ports[1],
        _ => layers.slots[path[step]].x,
    };
    let mut knots = Vec::new();
    for step in 0..=last {
        let (slot, band) = (&layers.slots[path[step]], bands[layer(step)]);
        let is_downward = if step == 0 { layer(1) > layer(0) } else { layer(step) > layer(step - 1) };
        let way = if is_downward { Vec2::DOWN } else { Vec2::UP };
        let upright = |from_centre: f32| (pos2(x(step), band.center()) + way * from_centre / 2.0, way);
        if step == 0 {
            knots.extend([upright(slot.size.y), upright(band.span())]);
        } else if step == last {
            knots.extend([upright(-band.span()), upright(-slot.size.y)]);
        } else if layer(step - 1) == layer(step + 1) {
            knots.push((upright(0.0).0, if x(step + 1) < x(step - 1) { Vec2::LEFT } else { Vec2::RIGHT }));
        } else if slot.layer % 2 == 0 {
            knots.extend([upright(-band.span()), upright(band.span())]);
        } else if band.span() > 0.0 {
            // Among labels it keeps to its slot, at a slope that overshoots on neither side.
            let (before, after) = (x(step) - x(step - 1), x(step + 1) - x(step));
            let slant = if before * after > 0.0 { 2.0 * before * after / (before + after) } else { 0.0 };
            knots.push((upright(0.0).0, (way * (band.span() / 2.0 + GAP.max) + Vec2::X * slant).normalized()));
        }
    }
    knots.dedup_by(|one, other| one.0.distance(other.0) < TOLERANCE);
    knots
}

fn curve(knots: &[Knot]) -> Vec<Pos2> {
    let mut points = vec![knots[0].0];
    for pair in knots.windows(2) {
        let [(from, leaving), (to, arriving)] = [pair[0], pair[1]];
        let span = (to - from).abs();
        // A handle stays within the height of its stretch, so that the curve keeps out of the layers of boxes.
        let reach = |way: Vec2| if way.y == 0.0 { (span.x * 0.6).max(TURN.x / 3.0) } else { span.y * 0.55 };
        let controls = [from, from + leaving * reach(leaving), to - arriving * reach(arriving), to];
        let bezier = CubicBezierShape::from_points_stroke(controls, false, Color32::TRANSPARENT, Stroke::NONE);
        points.extend(bezier.flatten(Some(TOLERANCE)).into_iter().skip(1));
    }
    points.dedup_by(|one, other| one.distance(*other) < TOLERANCE);
    points
}
