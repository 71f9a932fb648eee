//! The call graph so far, around the chosen function.

use absdb_engine::inspect::{Definition, Folded};
use absdb_engine::{Machine, StateId};

use super::neighbourhood::{Skeleton, Tie};
use super::{Diagram, Key, Link, Look, Node};
use crate::layout::Flow;
use crate::query::Query;
use crate::text::{count, label, printable, some_of};

/// The most functions in one sentence.
const LISTED: usize = 12;
/// Past this many calls, their places would only be clutter.
const LABELLED_CALLS: usize = 24;

pub fn diagram(folded: &Folded, machine: &Machine, focus: Option<StateId>, query: &Query) -> Diagram {
    let diagram = functions(folded, query, |index| {
        let mut node = function_node(folded, index, focus);
        let function = &folded.functions[index];
        let place = function.at.as_ref().map(ToString::to_string);
        node.lines.extend(place.filter(|place| !function.name.ends_with(place)).as_deref().map(label));
        node
    });
    let centre = query.function.as_ref().filter(|_| diagram.is_cut);
    let around = centre.map(|function| format!(" around {}", label(&function.name))).unwrap_or_default();
    Diagram { title: format!("Calls{around}{}", so_far(machine)), ..diagram }
}

/// A node for each function, and an edge from each caller to each callee.
pub(super) fn functions(folded: &Folded, query: &Query, describe: impl Fn(usize) -> Node) -> Diagram {
    let is_shown = |index: usize| query.library || folded.functions[index].at.is_some();
    let mut skeleton = Skeleton::default();
    (0..folded.functions.len())
        .filter(|&index| is_shown(index))
        .for_each(|index| skeleton.add_node(Key::Function(index)));
    let calls: Vec<_> = folded.calls.iter().filter(|&(&(_, callee), _)| is_shown(callee)).collect();
    for &(&(caller, callee), sites) in &calls {
        let label = if calls.len() <= LABELLED_CALLS { label(&some_of(sites, 1)) } else { String::new() };
        skeleton.add_tie(Tie { label, ..Tie::new(Key::Function(caller), Key::Function(callee), Link::Call) });
    }
    let chosen = query.function.as_ref().and_then(|function| place_of(folded, function));
    let mut diagram = skeleton.around(chosen.map(Key::Function).as_slice(), query.limit(), |key| {
        let Key::Function(index) = key else { unreachable!("a call graph holds only functions") };
        describe(index)
    });
    if let (Some(function), None) = (&query.function, chosen) {
        diagram.notes.push(format!("{} has not been called.", label(&function.name)));
    }
    Diagram { flow: Flow::Right, ..diagram }
}

pub fn place_of(folded: &Folded, function: &Definition) -> Option<usize> {
    folded.functions.iter().position(|it| it.at.as_ref() == Some(&function.at) && it.name == function.name)
}

pub(super) fn so_far(machine: &Machine) -> &'static str {
    if machine.is_done() { "" } else { " so far" }
}

pub(super) fn function_node(folded: &Folded, index: usize, focus: Option<StateId>) -> Node {
    let function = &folded.functions[index];
    let look = if function.at.is_some() { Look::Function } else { Look::Library };
    let mut node = Node::new(Key::Function(index), look, label(&function.name));
    node.is_current = focus.is_some_and(|state| folded.owner(state) == index);
    node.places.extend(function.at.clone());
    let (mut callers, mut callees) = (Vec::new(), Vec::new());
    for (&(caller, callee), sites) in &folded.calls {
        if callee == index {
            callers.push(format!("{} at {}", folded.functions[caller].name, sites[0]));
            node.places.extend_from_slice(sites);
        }
        callees.extend((caller == index).then(|| folded.functions[callee].name.clone()));
    }
    node.facts.push(format!("{} in {}.", count(function.states.len(), "state"), count(function.contexts, "context")));
    for (heading, names) in [("Called by", callers), ("Calls", callees)] {
        node.facts.extend((!names.is_empty()).then(|| printable(&format!("{heading} {}.", some_of(&names, LISTED)))));
    }
    node
}
