//! From instructions to nodes and rules.
//!
//! What an instruction does is not restated here. The encoder runs the machine's own semantics on made-up values, in
//! tables of its own, and records the effects. It adds only the conditions under which they happen. No rule may give
//! more than the semantics would; what the rules leave out, the host makes good.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::gate::Gate;
use super::layout::{Landing, Layout};
use super::recorder::{Record, Recorder};
use super::rules::{Effect, Node, Row, Rule};
use super::token::Spot;
use crate::alloc::Allocator;
use crate::domain::{Domain, Value};
use crate::ir::{Atom, BinderId, Code, Kinds, Op, Point, PrimitiveId};
use crate::machine::Kont;
use crate::machine::address::Addr;
use crate::machine::object::Object;
use crate::machine::semantics::{Part, Policy, Step};
use crate::machine::state::Activation;
use crate::machine::store::{Operand, Source};
use crate::machine::tables::Tables;

pub struct Encoder {
    pub layout: Layout,
    pub tables: Tables,
    pub allocator: Rc<dyn Allocator>,
    /// States that the host must run, each once a node is reached.
    pub deferred: Vec<(Node, Spot)>,
    /// Calls of variables: the node that asks for further links, the call, and the row of its callee.
    pub open_calls: Vec<(Node, Spot, Row)>,
    pub(super) code: Rc<Code>,
    /// The calls and columns that have rules of their own.
    pub(super) links: FxHashSet<(Spot, u32)>,
    /// The procedures that a variable is defined as, where they need such rules.
    pub(super) definitions: FxHashMap<BinderId, Vec<Object>>,
    /// By primitive and number of arguments.
    pub(super) scalar_tables: FxHashMap<(PrimitiveId, usize), u32>,
    block_heads: FxHashSet<Point>,
    /// How many of the layout's spots, and of its columns, have been encoded.
    done: (usize, usize),
}

pub fn policy(allocator: &dyn Allocator) -> Policy<'_> {
    Policy { allocator, monovariant: true, kont: Kont::P4f }
}

impl Encoder {
    pub fn new(code: Rc<Code>, allocator: Rc<dyn Allocator>) -> Self {
        let mut encoder = Self {
            layout: Layout::new(),
            tables: Tables::new(code.clone(), Domain::Kinds),
            allocator,
            deferred: Vec::new(),
            open_calls: Vec::new(),
            links: FxHashSet::default(),
            definitions: super::calls::definitions(&code),
            scalar_tables: FxHashMap::default(),
            block_heads: code.blocks.values().map(|block| block.start).collect(),
            done: (0, 0),
            code: code.clone(),
        };
        for &function in code.entries.iter().chain(&code.open_entry) {
            let activation = Activation { function, entry: None, caller: None };
            let point = code.blocks[code.functions[function].clauses[0].block].start;
            let layout = &mut encoder.layout;
            let no_handler = Effect::Add { row: layout.handler_row(activation), word: 0, bits: Kinds::FALSE.bits() };
            let start = Effect::Reach(layout.node(Spot { point, activation }));
            layout.always([no_handler, start]);
        }
        encoder.catch_up();
        encoder
    }

    /// Encodes every state and procedure that has been mentioned, and publishes the result.
    pub fn catch_up(&mut self) {
        loop {
            if let Some((&spot, &node)) = self.layout.spots.get_index(self.done.0) {
                self.done.0 += 1;
                self.instruction(node, spot);
            } else if let Some((&token, &column)) = self.layout.columns.get_index(self.done.1) {
                self.done.1 += 1;
                let object = token.object(&mut self.tables);
                self.procedure(object, column);
            } else {
                return self.layout.publish(&mut self.tables);
            }
        }
    }

    fn instruction(&mut self, at: Node, spot: Spot) {
        let code = self.code.clone();
        match code.instructions[spot.point].op {
            Op::Call { callee, .. } => self.application(at, spot, callee.atom),
            Op::Branch { .. } => {
                let test = self.operands(spot)[0];
                for (sample, kinds) in [(Kinds::FALSE, Kinds::FALSE), (Kinds::TRUE, !Kinds::FALSE)] {
                    let (side, sample) = (self.test(at, test, Gate::kinds(kinds)), self.tables.values.of_kinds(sample));
                    self.record(side, spot, Part::Whole, &|_| sample);
                }
            }
            Op::Check { source: Atom::Local(_) | Atom::Captured(..) | Atom::Global(_), .. } => {
                let mut at = at;
                for row in self.probe(spot, Part::Whole, &|_| Value::NOTHING).reads {
                    at = self.test(at, row, Gate::kinds(Kinds::all()));
                }
                let sample = self.tables.values.of_kinds(Kinds::TRUE);
                self.record(at, spot, Part::Whole, &|_| sample);
            }
            Op::Exit => {
                let row = self.layout.returned_row(spot.activation);
                self.layout.on(at, [Effect::Add { row, word: 0, bits: Kinds::TRUE.bits() }]);
            }
            _ => self.record(at, spot, Part::Whole, &|_| Value::NOTHING),
        }
    }

    /// A node that is reached once `at` is and something in `row` passes a gate.
    pub(super) fn test(&mut self, at: Node, row: Row, gate: Gate) -> Node {
        let (node, sieve) = (self.layout.new_node(), self.layout.sieve(gate));
        self.layout.on(at, [Effect::Watch(row, Rule::Test { node, sieve })]);
        node
    }

    /// Leaves the state to the host if `row` comes to hold an object of these kinds from unknown code.
    pub(super) fn defer_if_unknown(&mut self, at: Node, spot: Spot, row: Row, kinds: Kinds) {
        if self.code.unknown_code.is_some() {
            let node = self.test(at, row, Gate::Unknown(kinds));
            self.deferred.push((node, spot));
        }
    }

    /// Lets `at` go on past a call. Returns the row for its result, if it is used.
    pub(super) fn give(&mut self, at: Node, spot: Spot) -> Option<Row> {
        // 0-CFA has no other use for this address, so the one flow from it shows where the result goes.
        let marker = Operand { source: Source::Address(Addr::SHARED), span: self.code.instructions[spot.point].span };
        let marker_row = self.layout.row(&self.tables, Addr::SHARED);
        let mut record = self.probe(spot, Part::Give(marker), &|_| Value::NOTHING);
        let mut result = None;
        record.effects.retain(|effect| match *effect {
            Effect::Watch(from, Rule::Flow { to }) if from == marker_row => result.replace(to).is_some(),
            _ => true,
        });
        self.attach(at, spot, record);
        result
    }

    pub(super) fn give_kinds(&mut self, at: Node, spot: Spot, kinds: Kinds) {
        let result = self.give(at, spot);
        self.layout.on(at, result.map(|row| Effect::Add { row, word: 0, bits: kinds.bits() }));
    }

    /// Gives a call a node of its own to go on from, as it needs if there are several ways to get there.
    pub(super) fn landing(&mut self, spot: Spot) -> Landing {
        self.layout.landings.get(&spot).copied().unwrap_or_else(|| {
            let resume = self.layout.new_node();
            let landing = Landing { result: self.give(resume, spot), resume };
            self.layout.landings.insert(spot, landing);
            landing
        })
    }

    pub(super) fn operands(&mut self, spot: Spot) -> Vec<Row> {
        let operands = self.raw_operands(spot);
        operands.into_iter().map(|operand| self.layout.operand_row(&mut self.tables, operand)).collect()
    }

    pub(super) fn raw_operands(&mut self, spot: Spot) -> Vec<Operand> {
        let state = spot.state(&mut self.tables);
        let mut recorder = Recorder::new(&mut self.layout, &|_| Value::NOTHING);
        Step::new(&self.code, policy(&*self.allocator), &mut self.tables, &mut recorder, state).all_operands()
    }

    /// Makes the effects of `at` those that part of a state has when the rows hold `answer`.
    pub(super) fn record(&mut self, at: Node, spot: Spot, part: Part, answer: &dyn Fn(Row) -> Value) {
        let record = self.probe(spot, part, answer);
        self.attach(at, spot, record);
    }

    pub(super) fn probe(&mut self, spot: Spot, part: Part, answer: &dyn Fn(Row) -> Value) -> Record {
        let state = spot.state(&mut self.tables);
        let mut recorder = Recorder::new(&mut self.layout, answer);
        Step::new(&self.code, policy(&*self.allocator), &mut self.tables, &mut recorder, state).perform(part);
        recorder.record
    }

    /// An instruction that only the one before it leads to shares that one's node, so a straight run takes one round.
    fn attach(&mut self, at: Node, spot: Spot, record: Record) {
        self.layout.on(at, record.effects);
        for next in record.successors {
            let next = Spot::of(&self.tables, next);
            let is_join =
                self.block_heads.contains(&next.point) || matches!(self.code.instructions[next.point].op, Op::Exit);
            if next.point == spot.point.next() && !is_join {
                self.layout.spots.entry(next).or_insert(at);
            }
            let node = self.layout.node(next);
            self.layout.on(at, (node != at).then_some(Effect::Reach(node)));
        }
    }
}
