//! Places for boxes, and routes for the edges between them, in layers.
//!
//! Boxes take the even layers and labels the odd ones. An edge has a slot of its own in each layer that it crosses,
//! so no two boxes or labels overlap and no edge runs through a box. Each pass runs a fixed number of times, nothing
//! recurses, and the result depends only on the input.

mod layers;
mod order;
mod route;
mod spread;
#[cfg(test)]
mod tests;

use egui::{Pos2, Rect, Vec2, vec2};

use self::layers::Layers;

/// The space between unconnected parts.
const PART_GAP: f32 = 36.0;
/// The room that a picture usually has, which the parts are packed to suit.
const SCREEN: Vec2 = vec2(800.0, 610.0);

/// The way in which most edges point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Flow {
    #[default]
    Down,
    Right,
    /// Whichever lets the whole be shown larger.
    Either,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Problem {
    pub flow: Flow,
    pub boxes: Vec<Vec2>,
    pub arrows: Vec<Arrow>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arrow {
    pub from: usize,
    pub to: usize,
    /// Zero if it has none.
    pub label: Vec2,
    pub pull: Pull,
}

/// How much say an edge has in the layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pull {
    /// It goes where the others leave its ends.
    Loose,
    /// It points with the flow, unless it closes a cycle.
    Firm,
    /// It is also kept straight and uncrossed, at the others' expense.
    Spine,
}

#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// All lies between the origin and this.
    pub size: Vec2,
    pub boxes: Vec<Rect>,
    pub routes: Vec<Route>,
}

#[derive(Clone, Debug, Default)]
pub struct Route {
    /// From the border of one box to that of the other.
    pub points: Vec<Pos2>,
    /// The centre of its label.
    pub label: Pos2,
}

/// A connected part of a problem, and the numbers that its boxes and arrows have in the whole.
#[derive(Default)]
struct Part {
    problem: Problem,
    boxes: Vec<usize>,
    arrows: Vec<usize>,
}

impl Problem {
    pub fn solve(&self) -> Layout {
        if self.flow != Flow::Either {
            return self.solve_parts();
        }
        let [down, right] = [Flow::Down, Flow::Right].map(|flow| Self { flow, ..self.clone() }.solve_parts());
        if extent(down.size) <= extent(right.size).max(SCREEN.x) { down } else { right }
    }

    fn solve_parts(&self) -> Layout {
        let parts = self.parts();
        let layouts: Vec<_> = parts.iter().map(|part| part.problem.solve_connected()).collect();
        let (corners, size) = pack(&layouts.iter().map(|layout| layout.size).collect::<Vec<_>>());
        let boxes = vec![Rect::ZERO; self.boxes.len()];
        let mut whole = Layout { size, boxes, routes: vec![Route::default(); self.arrows.len()] };
        for ((part, mut layout), corner) in parts.iter().zip(layouts).zip(corners) {
            layout.move_points(|point| point + corner);
            part.boxes.iter().zip(layout.boxes).for_each(|(&index, rect)| whole.boxes[index] = rect);
            part.arrows.iter().zip(layout.routes).for_each(|(&index, route)| whole.routes[index] = route);
        }
        whole
    }

    /// The passes know only a downward flow, so any other is turned on the way in and out.
    fn solve_connected(&self) -> Layout {
        let turn = |size: Vec2| if self.flow == Flow::Right { size.yx() } else { size };
        let boxes: Vec<_> = self.boxes.iter().map(|&size| turn(size)).collect();
        let arrows: Vec<_> = self.arrows.iter().map(|&arrow| Arrow { label: turn(arrow.label), ..arrow }).collect();
        let mut layers = Layers::new(&boxes, &arrows);
        order::untangle(&mut layers);
        spread::spread(&mut layers);
        let mut layout = route::draw(&layers, &arrows);
        layout.move_points(|point| turn(point.to_vec2()).to_pos2());
        Layout { size: turn(layout.size), ..layout }
    }

    fn parts(&self) -> Vec<Part> {
        let mut sets = petgraph::unionfind::UnionFind::new(self.boxes.len());
        for arrow in &self.arrows {
            sets.union(arrow.from, arrow.to);
        }
        let (mut parts, mut part_of_set) = (Vec::<Part>::new(), vec![None; self.boxes.len()]);
        let mut places = Vec::new();
        for (index, &size) in self.boxes.iter().enumerate() {
            let number = *part_of_set[sets.find(index)].get_or_insert(parts.len());
            parts.resize_with(parts.len().max(number + 1), Part::default);
            let part = &mut parts[number];
            places.push((number, part.boxes.len()));
            part.boxes.push(index);
            part.problem.boxes.push(size);
            part.problem.flow = self.flow;
        }
        for (index, &arrow) in self.arrows.iter().enumerate() {
            let ((number, from), (_, to)) = (places[arrow.from], places[arrow.to]);
            parts[number].arrows.push(index);
            parts[number].problem.arrows.push(Arrow { from, to, ..arrow });
        }
        parts
    }
}

impl Layout {
    fn move_points(&mut self, moved: impl Fn(Pos2) -> Pos2) {
        for rect in &mut self.boxes {
            *rect = Rect::from_two_pos(moved(rect.min), moved(rect.max));
        }
        for route in &mut self.routes {
            route.points.iter_mut().chain([&mut route.label]).for_each(|point| *point = moved(*point));
        }
    }
}

/// Sets parts in rows, in order, at whichever width lets the whole be shown largest. Gives their corners and its size.
fn pack(sizes: &[Vec2]) -> (Vec<Vec2>, Vec2) {
    let in_rows = |width: f32| {
        let (mut corners, mut next, mut whole) = (Vec::new(), Vec2::ZERO, Vec2::ZERO);
        for &size in sizes {
            if next.x > 0.0 && next.x + size.x > width {
                next = vec2(0.0, whole.y + PART_GAP);
            }
            corners.push(next);
            whole = whole.max(next + size);
            next.x += size.x + PART_GAP;
        }
        (corners, whole)
    };
    let in_one_row: f32 = sizes.iter().map(|size| size.x + PART_GAP).sum();
    let widths = (0..32).map(|narrowing| in_one_row * 0.85_f32.powi(narrowing));
    widths.map(in_rows).min_by(|one, other| extent(one.1).total_cmp(&extent(other.1))).unwrap_or_default()
}

/// How wide a screen of the usual shape must be to hold something.
fn extent(size: Vec2) -> f32 {
    (size / SCREEN).max_elem() * SCREEN.x
}
