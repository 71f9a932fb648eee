//! The state graph so far. A function is one node until it is unfolded.
//!
//! Once any is unfolded, the picture holds its states and the folded functions that they touch.

use std::collections::{BTreeMap, BTreeSet};

use absdb_engine::inspect::{Folded, Passage};
use absdb_engine::{Machine, StateId};

use super::calls::{function_node, functions, place_of, so_far};
use super::neighbourhood::{Skeleton, Tie};
use super::{Diagram, Key, Link, Look, Node};
use crate::query::Query;
use crate::text::{clipped, count, form_at, label, printable, some_of};

/// The most columns of a value in a sentence.
const VALUE_COLUMNS: usize = 80;
const INSTRUCTION_COLUMNS: usize = 36;

pub fn diagram(folded: &Folded, machine: &Machine, focus: Option<StateId>, query: &Query) -> Diagram {
    let folded_node = |index: usize| {
        let (mut node, function) = (function_node(folded, index, focus), &folded.functions[index]);
        node.lines.push(count(function.states.len(), "state"));
        node.lines.extend((function.contexts > 1).then(|| count(function.contexts, "context")));
        node
    };
    let open = unfolded(folded, query);
    let Some(&first) = open.first() else {
        return Diagram {
            title: format!("States{}, by function", so_far(machine)),
            ..functions(folded, query, folded_node)
        };
    };
    let in_view = query.anchor.into_iter().chain(focus).find(|&state| open.contains(&folded.owner(state)));
    let centre = Key::State(in_view.unwrap_or(folded.functions[first].states[0]));
    let diagram = skeleton(folded, &open).around(&[centre], query.limit(), |key| match key {
        Key::State(state) => {
            Node { is_current: focus == Some(state), ..state_node(machine, folded, state, open.len() > 1) }
        }
        Key::Function(index) => folded_node(index),
        Key::Object(_) => unreachable!("a state graph holds no objects"),
    });
    let names: Vec<_> = open.iter().map(|&index| label(&folded.functions[index].name)).collect();
    Diagram { title: format!("States of {}{}", some_of(&names, 2), so_far(machine)), ..diagram }
}

/// The functions whose states are shown.
pub fn unfolded(folded: &Folded, query: &Query) -> BTreeSet<usize> {
    match &query.unfolded {
        Some(chosen) => chosen.range(..folded.functions.len()).copied().collect(),
        None => query.function.iter().filter_map(|function| place_of(folded, function)).collect(),
    }
}

/// The variables that a state can see, with their values.
pub fn locals(machine: &Machine, state: StateId) -> Vec<String> {
    let locals = machine.locals(state).into_iter();
    locals.map(|local| clipped(&format!("{} = {}", local.name, local.value.text), VALUE_COLUMNS)).collect()
}

fn skeleton(folded: &Folded, open: &BTreeSet<usize>) -> Skeleton {
    let is_open = |state: StateId| open.contains(&folded.owner(state));
    let key = |state: StateId| if is_open(state) { Key::State(state) } else { Key::Function(folded.owner(state)) };
    let passages = || folded.transitions.iter().filter(|&&(from, to, _)| is_open(from) || is_open(to));
    let resumes = folded.transitions.iter().filter(|(.., passage)| *passage == Passage::Resume);
    let resumed: BTreeSet<_> = resumes.map(|&(_, to, _)| to).collect();
    let mut links = BTreeMap::new();
    for &(from, to, passage) in passages() {
        let link = match passage {
            Passage::Call => Link::Call,
            Passage::Resume => Link::Resume,
            // The call and the edge past it say as much.
            Passage::Return if !(is_open(from) && is_open(to)) && resumed.contains(&to) => continue,
            Passage::Return => Link::Return,
            _ => Link::Next,
        };
        links.entry((key(from), key(to))).or_insert(link);
    }
    let mut skeleton = Skeleton::default();
    open.iter()
        .flat_map(|&index| &folded.functions[index].states)
        .for_each(|&state| skeleton.add_node(Key::State(state)));
    links.into_iter().for_each(|((from, to), link)| skeleton.add_tie(Tie::new(from, to, link)));
    skeleton
}

fn state_node(machine: &Machine, folded: &Folded, id: StateId, names_function: bool) -> Node {
    let state = machine.state(id);
    let title = match form_at(&state.at, machine.program()) {
        _ if state.returning => "exit",
        "" => &state.instruction,
        form => form,
    };
    let mut node = Node::new(Key::State(id), if state.visited { Look::State } else { Look::Waiting }, label(title));
    let function = if names_function { format!("{} ", state.function) } else { String::new() };
    node.lines.push(clipped(&format!("{function}{} · {}", state.user_at, state.instruction), INSTRUCTION_COLUMNS));
    node.facts.push(printable(&format!("In {}: {}", state.function, state.instruction)));
    if !state.context.is_empty() {
        let has_rivals = folded.functions[folded.owner(id)].contexts > 1;
        node.lines.extend(has_rivals.then(|| label(&format!("[{}]", state.context))));
        node.facts.push(printable(&format!("Context: {}", state.context)));
    }
    node.places.push(state.user_at);
    node
}
