//! A flow problem: names, a lattice of facts about each, and what each node of a graph does to them.
//!
//! A backward problem is a forward one on the reversed graph.

use std::hash::Hash;

use super::graph::Node;

pub trait Problem {
    type Name: Copy + Eq + Hash;
    /// The default is what holds of every name at the root.
    type Fact: Clone + Default + PartialEq;

    fn join(&mut self, a: &Self::Fact, b: &Self::Fact) -> Self::Fact;

    /// Runs a node, and returns whether control gets past it.
    ///
    /// Which names it reads and defines may depend on what it reads. If it is monotone the solution is the least one.
    fn transfer(&mut self, node: Node, facts: &mut impl Facts<Self>) -> bool;

    /// Replaces a summary that keeps growing. A lattice with infinite chains must cut them short here.
    fn widen(&mut self, fact: Self::Fact) -> Self::Fact {
        fact
    }

    /// Whether anything asks about a name once paths have merged at `head`. Saying no saves a summary.
    fn outlives(&self, _name: Self::Name, _head: Node) -> bool {
        true
    }
}

/// The facts at the node that is running. A read sees what the node has already set.
pub trait Facts<P: Problem + ?Sized> {
    fn get(&mut self, name: P::Name) -> P::Fact;

    fn set(&mut self, name: P::Name, fact: P::Fact);
}
