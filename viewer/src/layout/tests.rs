//! The promises of the layout, on random graphs.

use egui::{Rect, Vec2, vec2};
use fastrand::Rng;

use super::{Arrow, Flow, Problem, Pull};

fn random_boxes(rng: &mut Rng) -> Vec<Vec2> {
    (0..rng.usize(1..24)).map(|_| vec2(rng.u8(40..220).into(), rng.u8(24..70).into())).collect()
}

fn random_graph(rng: &mut Rng) -> Problem {
    let boxes = random_boxes(rng);
    let arrow = |rng: &mut Rng| Arrow {
        from: rng.usize(..boxes.len()),
        to: rng.usize(..boxes.len()),
        label: if rng.bool() { vec2(rng.u8(10..90).into(), 14.0) } else { Vec2::ZERO },
        pull: [Pull::Loose, Pull::Firm, Pull::Spine][rng.usize(..3)],
    };
    let arrows = (0..rng.usize(..2 * boxes.len())).map(|_| arrow(rng)).collect();
    Problem { flow: if rng.bool() { Flow::Down } else { Flow::Right }, boxes, arrows }
}

#[test]
fn nothing_overlaps_and_edges_join_their_boxes() {
    for seed in 0..200 {
        let problem = random_graph(&mut Rng::with_seed(seed));
        let layout = problem.solve();
        let labelled = problem.arrows.iter().zip(&layout.routes).filter(|(arrow, _)| arrow.label != Vec2::ZERO);
        let labels = labelled.map(|(arrow, route)| Rect::from_center_size(route.label, arrow.label));
        let solids: Vec<_> = layout.boxes.iter().copied().chain(labels).collect();
        let whole = Rect::from_min_size(egui::Pos2::ZERO, layout.size).expand(0.1);
        for (index, one) in solids.iter().enumerate() {
            assert!(whole.contains_rect(*one), "seed {seed}: {one} is outside");
            assert!(solids[..index].iter().all(|other| !one.intersects(*other)), "seed {seed}: {one} overlaps");
        }
        for (arrow, route) in problem.arrows.iter().zip(&layout.routes) {
            for (end, point) in [(arrow.from, route.points[0]), (arrow.to, route.points[route.points.len() - 1])] {
                assert!(layout.boxes[end].signed_distance_to_pos(point).abs() < 0.1, "seed {seed}: a loose end");
            }
            let samples =
                route.points.windows(2).flat_map(|pair| [0.0, 0.25, 0.5, 0.75].map(|at| pair[0].lerp(pair[1], at)));
            for point in samples {
                assert!(
                    layout.boxes.iter().all(|it| !it.shrink(0.5).contains(point)),
                    "seed {seed}: {point} is in a box"
                );
            }
        }
    }
}

#[test]
fn the_edges_of_a_forest_point_down_and_do_not_cross_whatever_its_fields() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let boxes = random_boxes(rng);
        let arrow = |from, to, pull| Arrow { from, to, label: Vec2::ZERO, pull };
        let children = (1..boxes.len()).filter(|child| child % 7 != 0);
        let tree: Vec<_> = children.map(|child| arrow(rng.usize(..child), child, Pull::Spine)).collect();
        let fields = (0..8).map(|_| arrow(rng.usize(..boxes.len()), rng.usize(..boxes.len()), Pull::Loose));
        let arrows = tree.iter().copied().chain(fields).collect();
        let layout = Problem { flow: Flow::Down, boxes, arrows }.solve();
        let ends = |arrow: &Arrow| [arrow.from, arrow.to].map(|end| layout.boxes[end].center());
        for [parent, child] in tree.iter().map(ends) {
            assert!(parent.y < child.y, "seed {seed}");
            let is_level = |[one, other]: &[egui::Pos2; 2]| (one.y - parent.y).abs() + (other.y - child.y).abs() < 0.1;
            for [other_parent, other_child] in tree.iter().map(ends).filter(is_level) {
                assert!((parent.x - other_parent.x) * (child.x - other_child.x) >= 0.0, "seed {seed}: a crossing");
            }
        }
    }
}
