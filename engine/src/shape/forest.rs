//! The alias forest: the heaps of one function, stored sparsely along its dominator tree.
//!
//! A step keeps only the objects that differ from those of its immediate dominator. Each is a node, whose parent is what
//! the object was before. So where paths merge, the nodes sum up all that happens between the dominator and there.

use std::ops::Range;
use std::rc::Rc;

use cranelift_entity::{EntityRef, entity_impl};

use super::heap::{Entry, Heap};
use super::object::Object;
use super::sets::{Slot, Slots};

/// Where the heap after each step is kept. Steps are recorded in order, each after its dominators.
pub trait Memory: Default {
    /// Takes the next step's heap, or `None` if control does not get there.
    fn record(&mut self, dominator: usize, heap: Option<&mut Heap>);

    fn materialize(&self, step: usize) -> Option<Heap>;

    /// Readies a heap for a step that only `dominator`, and what dominates that, are sure to come before.
    fn restrict(&self, heap: &mut Heap, dominator: usize);

    /// Forgets a step and all later ones.
    fn rewind(&mut self, step: usize);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);
entity_impl!(NodeId);

pub struct Node {
    pub parent: Option<NodeId>,
    pub step: usize,
    pub object: Rc<Object>,
    slot: Slot,
}

#[derive(Default)]
pub struct Forest {
    nodes: Vec<Node>,
    steps: Vec<Record>,
}

struct Record {
    nodes: Range<usize>,
    /// The nearest dominator that has nodes.
    above: Option<usize>,
    /// The slots in use, and the heap without its nodes. `None` if control does not get here.
    outline: Option<(Slots, Heap)>,
}

impl Forest {
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    /// Parents come before their children.
    pub fn nodes(&self) -> impl Iterator<Item = (NodeId, &Node)> {
        self.nodes.iter().enumerate().map(|(index, node)| (NodeId::new(index), node))
    }
}

impl Memory for Forest {
    fn record(&mut self, dominator: usize, heap: Option<&mut Heap>) {
        let (step, first) = (self.steps.len(), self.nodes.len());
        let above =
            self.steps.get(dominator).and_then(|it| if it.nodes.is_empty() { it.above } else { Some(dominator) });
        let outline = heap.map(|heap| {
            for slot in heap.slots() {
                let entry = heap.entry_mut(slot);
                let before = entry.lineage.map(|id| self.node(id));
                if !before.is_some_and(|node| node.slot == slot && node.object == entry.object) {
                    let parent = entry.lineage.replace(NodeId::new(self.nodes.len()));
                    self.nodes.push(Node { parent, step, object: entry.object.clone(), slot });
                }
            }
            (heap.slots(), heap.without_nodes())
        });
        self.steps.push(Record { nodes: first..self.nodes.len(), above, outline });
    }

    /// Walks up the dominator tree until it has met each object.
    fn materialize(&self, step: usize) -> Option<Heap> {
        let (wanted, outline) = self.steps[step].outline.as_ref()?;
        let mut heap = outline.clone();
        let mut spine = std::iter::successors(Some(step), |&step| self.steps[step].above);
        while heap.slots() != *wanted {
            let step = spine.next().expect("an object is recorded at a step or at a dominator");
            for index in self.steps[step].nodes.clone() {
                let node = &self.nodes[index];
                if (*wanted - heap.slots()).contains(node.slot) {
                    heap.put(node.slot, Entry { object: node.object.clone(), lineage: Some(NodeId::new(index)) });
                }
            }
        }
        Some(heap)
    }

    /// Climbs from each object to what it was at the dominator.
    fn restrict(&self, heap: &mut Heap, dominator: usize) {
        for slot in heap.slots() {
            let lineage = &mut heap.entry_mut(slot).lineage;
            let mut ancestors = std::iter::successors(*lineage, |&id| self.node(id).parent);
            *lineage = ancestors.find(|&id| self.node(id).step <= dominator);
        }
    }

    fn rewind(&mut self, step: usize) {
        self.nodes.truncate(self.steps[step].nodes.start);
        self.steps.truncate(step);
    }
}
