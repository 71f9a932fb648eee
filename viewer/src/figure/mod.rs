//! A diagram with its layout, and how each kind of node and edge is drawn.

pub mod legend;
pub mod marks;
pub mod palette;

use std::collections::BTreeSet;

use egui::{Color32, Pos2, Rect, Stroke, Vec2, pos2, vec2};

use self::marks::{LEADING, Mark, text_size};
use self::palette::Palette;
use crate::diagram::{Diagram, Edge, Link, Look, Node};
use crate::layout::{Arrow, Layout, Problem, Pull, Route};

const TITLE: f32 = 14.0;
pub const SMALL: f32 = 11.5;
const PADDING: Vec2 = vec2(11.0, 6.0);
const ARROW_HEAD: Vec2 = vec2(8.0, 3.6);
/// How much of its colour is left to what is faded.
const FADE: f32 = 0.36;

#[derive(Default)]
pub struct Figure {
    pub diagram: Diagram,
    pub layout: Layout,
    problem: Problem,
}

/// The nodes that stand out, by their places in the diagram.
#[derive(Default)]
pub struct Emphasis {
    pub chosen: Option<usize>,
    pub hovered: Option<usize>,
    /// The same object as the chosen one.
    pub kin: Vec<usize>,
    pub found: Vec<usize>,
}

impl Figure {
    /// Returns whether the layout has changed.
    pub fn show(&mut self, diagram: Diagram) -> bool {
        let boxes = diagram.nodes.iter().map(node_size).collect();
        let problem = Problem { flow: diagram.flow, boxes, arrows: arrows(&diagram) };
        let is_new = problem != self.problem;
        if is_new {
            (self.layout, self.problem) = (problem.solve(), problem);
        }
        self.diagram = diagram;
        is_new
    }

    pub fn marks(&self, emphasis: &Emphasis, palette: &Palette) -> Vec<Mark> {
        let mut marks = Vec::new();
        let in_hand = emphasis.hovered.or(emphasis.chosen);
        let is_bold = |edge: &Edge| [Some(edge.from), Some(edge.to)].contains(&in_hand);
        let mut edges: Vec<_> = self.diagram.edges.iter().zip(&self.layout.routes).collect();
        edges.sort_by_key(|(edge, _)| (is_bold(edge), !edge.is_faded));
        let strength = |edge: &Edge| match edge.is_faded {
            true if edge.link == Link::Becomes || is_bold(edge) => FADE,
            true => FADE / 2.5,
            false if in_hand.is_some() && !is_bold(edge) => 0.45,
            false => 1.0,
        };
        for (edge, route) in &edges {
            let colour = palette.wash(palette.edge(edge.link), strength(edge));
            draw_edge(&mut marks, &route.points, edge.link, Stroke::new(if is_bold(edge) { 2.2 } else { 1.3 }, colour));
        }
        for (edge, route) in edges.iter().filter(|(edge, _)| !edge.label.is_empty()) {
            draw_label(&mut marks, edge, route, palette.wash(palette.edge(edge.link), strength(edge)), palette);
        }
        for (index, (node, &rect)) in self.diagram.nodes.iter().zip(&self.layout.boxes).enumerate() {
            let is_chosen = emphasis.chosen == Some(index);
            let halos = [
                (emphasis.found.contains(&index), 8.0, palette.wash(palette.amber, 0.5)),
                (is_chosen, 5.0, palette.accent),
                (!is_chosen && emphasis.kin.contains(&index), 5.0, palette.wash(palette.accent, 0.3)),
            ];
            for (_, width, colour) in halos.into_iter().filter(|&(is_on, ..)| is_on) {
                marks.push(Mark::patch(rect.expand(width), radius(node.look, rect) + width, colour));
            }
            draw_node(&mut marks, node, rect, in_hand == Some(index), palette);
        }
        for edge in self.diagram.latent.iter().filter(|edge| Some(edge.from) == in_hand) {
            let route = Route::direct(self.layout.boxes[edge.from], self.layout.boxes[edge.to]);
            draw_edge(&mut marks, &route.points, edge.link, Stroke::new(1.6, palette.edge(edge.link)));
            draw_label(&mut marks, edge, &route, palette.edge(edge.link), palette);
        }
        marks
    }
}

fn node_size(node: &Node) -> Vec2 {
    let lines = node.lines.iter().map(|line| text_size(line, SMALL));
    let text = lines.fold(text_size(&node.title, TITLE), |all, line| vec2(all.x.max(line.x), all.y + line.y));
    let round_ends = if node.look == Look::Phi { 14.0 } else { 0.0 };
    (text + 2.0 * PADDING + vec2(round_ends, 0.0)).round()
}

fn label_size(label: &str) -> Vec2 {
    if label.is_empty() { Vec2::ZERO } else { text_size(label, SMALL) + vec2(6.0, 0.0) }
}

/// A field has no say in where a node of a tree goes.
fn arrows(diagram: &Diagram) -> Vec<Arrow> {
    let descents = diagram.edges.iter().filter(|edge| edge.link == Link::Becomes);
    let in_trees: BTreeSet<_> = descents.flat_map(|edge| [edge.from, edge.to]).collect();
    let arrow = |edge: &Edge| {
        let pull = match edge.link {
            Link::Becomes | Link::Next | Link::Resume => Pull::Spine,
            Link::Strong | Link::Weak if in_trees.contains(&edge.to) => Pull::Loose,
            Link::Strong | Link::Weak | Link::Call => Pull::Firm,
            Link::Return => Pull::Loose,
        };
        Arrow { from: edge.from, to: edge.to, label: label_size(&edge.label), pull }
    };
    diagram.edges.iter().map(arrow).collect()
}

fn radius(look: Look, rect: Rect) -> f32 {
    match look {
        Look::Phi => rect.height() / 2.0,
        Look::Context | Look::Waiting | Look::Library => 0.0,
        _ => 5.0_f32.min(rect.height() / 5.0),
    }
}

fn draw_node(marks: &mut Vec<Mark>, node: &Node, rect: Rect, is_in_hand: bool, palette: &Palette) {
    let strength = if node.is_faded { FADE } else { 1.0 };
    if node.is_current {
        let tip = rect.left_center() - vec2(2.0, 0.0);
        marks.push(Mark::Triangle {
            points: [tip, tip + vec2(-12.0, 8.0), tip + vec2(-12.0, -8.0)],
            fill: palette.amber,
        });
    }
    draw_outline(marks, node.look, rect, strength, palette);
    let mut top = rect.top() + PADDING.y;
    let lines = node.lines.iter().map(|line| (line, SMALL, palette.faint.lerp_to_gamma(palette.ink, 0.3)));
    for (text, size, colour) in [(&node.title, TITLE, palette.ink)].into_iter().chain(lines) {
        let centre = pos2(rect.center().x, top + size * LEADING / 2.0);
        marks.push(Mark::centred(
            centre,
            text,
            size,
            palette.wash(colour, if node.is_faded && !is_in_hand { 0.55 } else { 1.0 }),
        ));
        top += size * LEADING;
    }
}

fn draw_outline(marks: &mut Vec<Mark>, look: Look, rect: Rect, strength: f32, palette: &Palette) {
    let (colour, radius) = (palette.node(look), radius(look, rect));
    let fill = palette.wash(colour, 0.15 * strength * strength);
    let stroke = Stroke::new(if look == Look::Allocation { 2.6 } else { 1.3 }, palette.wash(colour, strength));
    if look == Look::Summary {
        let behind = [6.0, 3.0].map(|depth| rect.translate(vec2(depth, -depth)));
        marks.extend(behind.map(|rect| Mark::Box { rect, radius, fill, stroke }));
    }
    if matches!(look, Look::Context | Look::Waiting | Look::Library) {
        let points = vec![rect.left_top(), rect.right_top(), rect.right_bottom(), rect.left_bottom(), rect.left_top()];
        marks.extend([Mark::patch(rect, radius, fill), Mark::Line { points, stroke, is_dashed: true }]);
    } else {
        marks.push(Mark::Box { rect, radius, fill, stroke });
    }
}

fn draw_edge(marks: &mut Vec<Mark>, points: &[Pos2], link: Link, stroke: Stroke) {
    let is_dashed = matches!(link, Link::Weak | Link::Resume | Link::Return);
    let mut points = points.to_vec();
    if let (Some(&tip), true) = (points.last(), link != Link::Becomes) {
        while points.len() > 1 && points.pop_if(|point| point.distance(tip) < ARROW_HEAD.x).is_some() {}
        let way = (tip - points[points.len() - 1]).normalized();
        let (base, wing) = (tip - way * ARROW_HEAD.x, way.rot90() * ARROW_HEAD.y);
        marks.push(Mark::Triangle { points: [tip, base - wing, base + wing], fill: stroke.color });
        points.push(base);
    }
    marks.push(Mark::Line { points, stroke, is_dashed });
}

fn draw_label(marks: &mut Vec<Mark>, edge: &Edge, route: &Route, colour: Color32, palette: &Palette) {
    marks.push(Mark::patch(Rect::from_center_size(route.label, label_size(&edge.label)), 3.0, palette.paper));
    marks.push(Mark::centred(route.label, &edge.label, SMALL, colour));
}
