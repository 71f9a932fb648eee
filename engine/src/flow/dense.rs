//! The plain solver, which keeps every name's fact at the head of every chain of nodes. It is the sparse map's oracle.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::graph::{Graph, Node};
use super::problem::{Facts, Problem};

/// A name that is missing has the default fact.
pub struct State<P: Problem>(FxHashMap<P::Name, P::Fact>);

/// Solves a problem, and shows `seen` the facts on the way into each node, each time that it runs. The last are final.
pub fn solve<P: Problem>(problem: &mut P, graph: &Graph, mut seen: impl FnMut(Node, &mut State<P>)) {
    let order = graph.reverse_postorder();
    let ranks: FxHashMap<Node, usize> = order.iter().copied().zip(0..).collect();
    let mut heads = FxHashMap::from_iter([(Node::ROOT, State(FxHashMap::default()))]);
    let mut agenda = BTreeSet::from([0]);
    while let Some(rank) = agenda.pop_first() {
        let mut node = order[rank];
        let mut state = State(heads[&node].0.clone());
        loop {
            seen(node, &mut state);
            if !problem.transfer(node, &mut state) {
                break;
            }
            let is_head = |next: &&Node| graph.predecessors(**next).len() > 1;
            let onward = graph.successors(node).iter().find(|next| !is_head(next));
            for &next in graph.successors(node).iter().filter(|&next| Some(next) != onward) {
                let grew = match heads.get_mut(&next) {
                    Some(head) => head.take_in(problem, &state),
                    None => heads.insert(next, State(state.0.clone())).is_none(),
                };
                agenda.extend(grew.then(|| ranks[&next]));
            }
            let Some(&next) = onward else { break };
            node = next;
        }
    }
}

impl<P: Problem> State<P> {
    /// Returns whether it grew.
    fn take_in(&mut self, problem: &mut P, other: &Self) -> bool {
        for &name in other.0.keys() {
            self.0.entry(name).or_default();
        }
        let mut grew = false;
        for (name, fact) in &mut self.0 {
            let joined = problem.join(fact, &other.0.get(name).cloned().unwrap_or_default());
            grew |= std::mem::replace(fact, joined) != *fact;
        }
        grew
    }
}

impl<P: Problem> Facts<P> for State<P> {
    fn get(&mut self, name: P::Name) -> P::Fact {
        self.0.get(&name).cloned().unwrap_or_default()
    }

    fn set(&mut self, name: P::Name, fact: P::Fact) {
        self.0.insert(name, fact);
    }
}
