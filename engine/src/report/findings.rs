//! What flow analysis has to point out in one function: unreachable code, dead stores, and exceptions that leave it.
//!
//! A macro, a loop or a `finally` can make several copies of a form, and a finding must hold of them all.

use std::collections::{BTreeMap, BTreeSet};

use super::flow::{DeadStore, Throw};
use crate::flow::analysis::Solved;
use crate::flow::liveness::Liveness;
use crate::flow::thrown::{Exception, Thrown};
use crate::ir::{Code, FunctionId, Op, Point};
use crate::source::{Position, Span};

/// The first form of each stretch of the text that no run comes to.
///
/// A form counts if no part of it is reached, which leaves out what merely waits for a form that never returns.
pub fn unreachable(code: &Code, solved: &Solved) -> Vec<Position> {
    let function = solved.cfg.function;
    let (mut reached, mut unreached) = (BTreeSet::new(), BTreeSet::new());
    for point in written_points(code, function) {
        let spans = if solved.node(point).is_some() { &mut reached } else { &mut unreached };
        spans.insert(code.instructions[point].span);
    }
    unreached.extend(code.omitted.iter().filter(|(owner, _)| *owner == function).map(|(_, span)| *span));
    let is_any_reached = |start, end| reached.range(Span { start, end: 0 }..).next().is_some_and(|it| it.start < end);
    unreached.retain(|&span| code.functions[function].span.contains(span) && !is_any_reached(span.start, span.end));

    let (mut firsts, mut previous) = (Vec::new(), None::<Span>);
    for span in unreached {
        if previous.is_none_or(|previous| is_any_reached(previous.start, span.start)) {
            firsts.push(code.sources.position(span));
        }
        previous = Some(span);
    }
    firsts
}

/// It leaves out the names that start with `_`, and the variable of a `for`, which has to be there.
pub fn dead_stores(code: &Code, solved: &Solved, liveness: &Liveness) -> Vec<DeadStore> {
    let (cfg, function) = (&solved.cfg, &code.functions[solved.cfg.function]);
    let mut stores = BTreeMap::<(Span, &str), bool>::new();
    for edge in cfg.graph.nodes().filter(|&edge| solved.is_passed(edge)) {
        for (step, is_dead) in liveness.stores(code, cfg, edge) {
            let name = code.var_name(step.var).unwrap_or_default();
            *stores.entry((step.span(code, cfg.stage(edge)), name)).or_insert(true) &= is_dead;
        }
    }
    // The head of a `for` is both the test that ends the loop and the store to its variable.
    let instructions = function.points().map(|point| &code.instructions[point]);
    let tests: BTreeSet<Span> =
        instructions.filter(|it| matches!(it.op, Op::Branch { .. })).map(|it| it.span).collect();
    stores.retain(|&(span, name), is_dead| {
        *is_dead && function.span.contains(span) && !name.starts_with('_') && !tests.contains(&span)
    });
    stores.into_keys().map(|(span, name)| DeadStore { at: code.sources.position(span), name: name.into() }).collect()
}

pub fn throws(code: &Code, solved: &Solved, thrown: &Thrown) -> Vec<Throw> {
    let mut throws = BTreeSet::new();
    for point in written_points(code, solved.cfg.function).filter(|&point| solved.node(point).is_some()) {
        for Exception { kind, ty, .. } in thrown.at(point) {
            let at = code.sources.position(code.instructions[point].span);
            throws.insert(Throw { at, kind, exception: ty.map(|ty| code.types.text(ty)) });
        }
    }
    throws.into_iter().collect()
}

/// A function's instructions that stand for something in the user's text.
pub fn written_points(code: &Code, function: FunctionId) -> impl Iterator<Item = Point> {
    let function = &code.functions[function];
    function.points().filter(move |&point| {
        let instruction = &code.instructions[point];
        let is_implied = instruction.span == function.span && !matches!(instruction.op, Op::Call { .. });
        point != function.exit && !is_implied && !code.sources.in_library(instruction.span)
    })
}
