//! A function's alias forest as plain data, for drawing.
//!
//! It leaves out the nodes that only pass an object from one temporary to another.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_entity::SecondaryMap;
use serde::Serialize;

use super::analysis::Analysis;
use super::forest::{Forest, Node, NodeId};
use super::heap::Heap;
use super::language::{Field, Variable};
use super::report::NodeKind;
use super::sets::{Slot, Slots};
use crate::ir::{FunctionId, Point};
use crate::source::Position;

/// The objects of one function. Each tree follows the objects of one origin as variables come to point to them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct AliasForest {
    /// The nodes, which the rest refer to by their places here. A parent may come after its child.
    pub nodes: Vec<ForestNode>,
    /// The fields.
    pub edges: Vec<FieldEdge>,
}

/// An object, from one instruction until its variables or its fields next change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ForestNode {
    /// What the object was before.
    pub parent: Option<usize>,
    /// What it stands for.
    pub kind: NodeKind,
    /// The live variables that point to it, sorted. Globals and captured cells are nodes with edges instead.
    pub variables: Vec<String>,
    /// The variables that may point to it at some of its lines, but have too many possible objects to name any. Sorted.
    pub loose_variables: Vec<String>,
    /// The instruction that makes it so.
    pub at: Position,
    /// Where the object is made. There may be several places for a summary, and there is none for a context node.
    pub sites: Vec<Position>,
    /// The most objects from the same place that are younger and live, if there is a bound.
    pub generation: Option<u32>,
    /// For a context node, how the function got to it, such as `p.next`.
    pub path: Option<String>,
    /// The lines just before which it may be a live object.
    pub lines: Vec<u32>,
}

/// A field of one node, which may hold another.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FieldEdge {
    /// The node that has the field.
    pub from: usize,
    /// The node that it may hold.
    pub to: usize,
    /// Its name: `[]` for the elements of an array, and `*` for any field.
    pub field: String,
    /// The write that made the edge may have been to another place, so it replaced nothing.
    pub weak: bool,
    /// The lines just before which it may hold. There are none if it holds only when the function returns.
    pub lines: Vec<u32>,
}

/// Gathers a forest from the heaps at a function's lines.
struct Drawing<'a> {
    analysis: &'a Analysis<'a>,
    function: FunctionId,
    /// The node that stands for each: itself, or an ancestor that looks the same.
    stand_ins: SecondaryMap<NodeId, Option<NodeId>>,
    lines: BTreeMap<NodeId, BTreeSet<u32>>,
    loose: BTreeMap<NodeId, BTreeSet<&'a str>>,
    edges: BTreeMap<(NodeId, NodeId, Field, bool), BTreeSet<u32>>,
}

impl Analysis<'_> {
    /// `lines` has the first instruction of each line.
    pub(super) fn forest(&self, function: FunctionId, lines: &BTreeMap<u32, Point>) -> AliasForest {
        let mut drawing = Drawing::new(self, function);
        for (&line, &point) in lines {
            if let Some(heap) = self.heap_before(point) {
                drawing.add(Some(line), &heap);
            }
        }
        drawing.finish()
    }
}

impl<'a> Drawing<'a> {
    fn new(analysis: &'a Analysis<'a>, function: FunctionId) -> Self {
        let (stand_ins, lines, loose, edges) = Default::default();
        let mut drawing = Self { analysis, function, stand_ins, lines, loose, edges };
        for (id, node) in drawing.forest().into_iter().flat_map(Forest::nodes) {
            let likeness = node.parent.filter(|&parent| drawing.looks_like(node, parent));
            drawing.stand_ins[id] = likeness.map_or(Some(id), |parent| drawing.stand_ins[parent]);
            if drawing.is_allocation(node) {
                drawing.lines.entry(id).or_default();
            }
        }
        drawing
    }

    fn finish(mut self) -> AliasForest {
        let Some(solution) = &self.analysis[self.function].solution else { return AliasForest::default() };
        solution.summary.returned.iter().for_each(|heap| self.add(None, heap));
        let places: BTreeMap<NodeId, usize> = self.lines.keys().copied().zip(0..).collect();
        let forest = &solution.memory;
        let allocations = places.iter().rev().filter(|(id, _)| self.is_allocation(forest.node(**id)));
        let allocations: BTreeMap<_, _> =
            allocations.map(|(&id, &place)| (&forest.node(id).object.origin, place)).collect();
        let nodes = self.lines.iter().map(|(&id, lines)| {
            let node = forest.node(id);
            let mut ancestors = std::iter::successors(node.parent, |&id| forest.node(id).parent);
            // An object that has come round a loop is dominated by nothing that it was before.
            let allocation = || allocations.get(&node.object.origin).filter(|_| self.is_merge(node));
            let parent = ancestors.find_map(|id| places.get(&id)).or_else(allocation).copied();
            self.node(id, node, parent, lines)
        });
        let edges = self.edges.iter().map(|(&(from, to, field, weak), lines)| FieldEdge {
            from: places[&from],
            to: places[&to],
            field: self.analysis.survey.field_name(field),
            weak,
            lines: lines.iter().copied().collect(),
        });
        AliasForest { nodes: nodes.collect(), edges: edges.collect() }
    }

    fn forest(&self) -> Option<&'a Forest> {
        self.analysis[self.function].solution.as_ref().map(|solution| &solution.memory)
    }

    fn add(&mut self, line: Option<u32>, heap: &Heap) {
        let shown = |slot: Slot| heap.entry(slot).lineage.and_then(|id| self.stand_ins[id]);
        for (slot, from) in heap.slots().into_iter().filter_map(|slot| Some((slot, shown(slot)?))) {
            self.lines.entry(from).or_default().extend(line);
            let loose = heap.loose.iter().filter(|(_, nodes)| nodes.contains(slot));
            let names = loose.filter_map(|(variable, _)| self.analysis.survey.name(variable.var()?));
            self.loose.entry(from).or_default().extend(names);
            for (field, weak, targets) in fields(heap, slot) {
                for to in targets.into_iter().filter_map(shown) {
                    self.edges.entry((from, to, field, weak)).or_default().extend(line);
                }
            }
        }
    }

    fn node(&self, id: NodeId, node: &Node, parent: Option<usize>, lines: &BTreeSet<u32>) -> ForestNode {
        let (analysis, object) = (self.analysis, &node.object);
        let shapes = analysis.describe(self.function, &object.origin, object.generation, &[]);
        let is_lost = object.origin.site().is_some_and(|site| analysis.lost.contains(&site.at));
        let kind = if object.is_context() {
            NodeKind::Context
        } else if !object.is_singular() {
            NodeKind::Summary
        } else if self.is_merge(node) {
            NodeKind::Phi
        } else if self.is_allocation(node) {
            NodeKind::Allocation
        } else {
            NodeKind::Variables
        };
        ForestNode {
            parent,
            kind,
            variables: self.names(node).into_iter().map(str::to_owned).collect(),
            loose_variables: self.loose.get(&id).into_iter().flatten().map(|&name| name.to_owned()).collect(),
            at: analysis.position(analysis[self.function].lowered.plan.steps[node.step].point),
            sites: shapes.iter().filter(|_| !object.is_context()).map(|shape| shape.site.clone()).collect(),
            generation: object.generation.bound().filter(|_| !is_lost),
            path: shapes.into_iter().next().and_then(|shape| shape.path),
            lines: lines.iter().copied().collect(),
        }
    }

    fn names(&self, node: &Node) -> BTreeSet<&'a str> {
        node.object
            .variables
            .iter()
            .filter_map(Variable::var)
            .filter_map(|var| self.analysis.survey.name(var))
            .collect()
    }

    fn is_merge(&self, node: &Node) -> bool {
        self.analysis[self.function].lowered.plan.steps[node.step].is_merge
    }

    fn is_allocation(&self, node: &Node) -> bool {
        node.parent.is_none() && !self.is_merge(node) && node.object.origin.site().is_some_and(|site| site.is_counted)
    }

    fn looks_like(&self, node: &Node, parent: NodeId) -> bool {
        let Some(parent) = self.forest().map(|forest| forest.node(parent)) else { return false };
        let (one, other) = (&node.object, &parent.object);
        let is_same_object = one.origin == other.origin
            && one.generation == other.generation
            && one.is_singular() == other.is_singular();
        is_same_object && one.links == other.links && one.blur == other.blur && self.names(node) == self.names(parent)
    }
}

/// The edges that leave a node: each field, whether the edge is weak, and what it may hold.
fn fields(heap: &Heap, slot: Slot) -> Vec<(Field, bool, Slots)> {
    let object = &heap[slot];
    let own = object
        .links
        .iter()
        .map(|link| (link.field, !link.field.is_single() || !object.is_singular(), link.value.nodes));
    let mut edges: Vec<_> = own.chain([(Field::Any, true, object.blur.nodes)]).collect();
    if object.may_be_shared() {
        let written = heap.objects().filter(|other| other.may_be_shared()).flat_map(|other| &other.links);
        for field in written.map(|link| link.field).collect::<BTreeSet<_>>() {
            edges.push((field, true, heap.weak_edges(slot, field).nodes - object.written(field).nodes));
        }
    }
    edges
}
