//! What primitives and record procedures do to objects and to control, so that no client knows one by name.
//!
//! An operand is given by its place among the call's arguments, from 0.

use smallvec::{SmallVec, smallvec};

use crate::domain::{Group, Value};
use crate::ir::{Atom, Code, Kinds, Op, Operand, Point, PrimitiveId, RecordProcedureId, Role};
use crate::machine::object::{Field, Object};
use crate::machine::{Machine, StateId};
use crate::primitives::{self, Control, Meaning};

#[derive(Clone, PartialEq, Eq)]
pub enum Operation {
    /// Gives a value that has no fields, and keeps no operand.
    Compute,
    /// Gives an operand itself.
    Copy(usize),
    /// Gives a new object, whose fields hold these operands.
    Allocate(Vec<(Field, usize)>),
    /// May give any number of new objects that hold one another and the operands, such as a list.
    Build,
    /// Follows fields from an operand, and gives what it finds.
    Load { object: usize, path: SmallVec<[Field; 2]> },
    /// Writes one operand to a field of another. If it gives an operand too, a `Copy` comes with it.
    Store { object: usize, field: Field, value: usize },
    /// Writes elements of one vector to another.
    Transfer { target: usize, source: usize },
    /// Calls a procedure with arguments taken from the operands or from within them. If that is a primitive, the result
    /// may be a new object, or anything within the operands. If it `writes`, any field within them may change.
    Spread { writes: bool },
    /// Hands the operands to unknown code, which does not run yet.
    Escape,
    /// Runs unknown code, which gets the operands.
    Unknown,
    /// Hands the operands to a handler.
    Raise,
    /// Gives the continuation of the function that it is in.
    Capture,
    /// Hands the operands to a continuation.
    Resume,
}

impl Operation {
    /// Whether it enters functions other than the call's own callee.
    pub fn passes_control(&self) -> bool {
        matches!(self, Self::Spread { .. } | Self::Unknown | Self::Raise)
    }
}

/// Tells `found` each thing that a state may do on the spot.
pub fn perform(machine: &Machine, state: StateId, found: &mut dyn FnMut(Operation)) {
    let tables = &machine.tables;
    let Op::Call { callee, arguments, .. } = &tables.code.instructions[tables.states.all[state].point].op else {
        return;
    };
    let mut site = Site { machine, state, arguments, found };
    if tables.code.features.julia {
        return site.dispatch(callee.atom);
    }
    if let Some(primitive) = tables.code.primitive(callee.atom) {
        return site.primitive(primitive);
    }
    let callee = machine.peek(state, callee.atom);
    if tables.values.vague(callee).contains(Kinds::PROCEDURE) {
        (site.found)(Operation::Unknown);
    }
    for operator in tables.objects_in(callee, Group::Operator) {
        match operator {
            Object::Primitive(primitive) => site.primitive(primitive),
            Object::RecordProcedure(procedure) => site.record_procedure(procedure),
            _ => (site.found)(Operation::Resume),
        }
    }
}

/// Whether an instruction calls a procedure under another exception handler.
pub fn sets_handler(code: &Code, point: Point) -> bool {
    let Op::Call { callee, .. } = code.instructions[point].op else { return false };
    let meaning = code.primitive(callee.atom).map(|primitive| primitives::row(primitive).meaning);
    matches!(meaning, Some(Meaning::Control(Control::WithHandler)))
}

/// One state at a call.
pub(super) struct Site<'a> {
    pub machine: &'a Machine,
    pub state: StateId,
    pub arguments: &'a [Operand],
    pub found: &'a mut dyn FnMut(Operation),
}

impl Site<'_> {
    pub fn primitive(&mut self, primitive: PrimitiveId) {
        let (row, count) = (primitives::row(primitive), self.arguments.len());
        if !row.accepts(count) {
            return;
        }
        let operation = match row.meaning {
            Meaning::Path => {
                let path = row.path().map(|takes_car| if takes_car { Field::Car } else { Field::Cdr });
                Operation::Load { object: 0, path: path.collect() }
            }
            Meaning::Cons => Operation::Allocate(vec![(Field::Car, 0), (Field::Cdr, 1)]),
            Meaning::SetCar => Operation::Store { object: 0, field: Field::Car, value: 1 },
            Meaning::SetCdr => Operation::Store { object: 0, field: Field::Cdr, value: 1 },
            Meaning::Identity => Operation::Copy(0),
            Meaning::Values if count == 1 => Operation::Copy(0),
            Meaning::List if count == 0 => Operation::Compute,
            Meaning::List | Meaning::Read | Meaning::Values => Operation::Build,
            Meaning::Vector => {
                Operation::Allocate((0..count).map(|index| (Field::Element(Some(index as u32)), index)).collect())
            }
            Meaning::MakeVector | Meaning::BlankVector => {
                Operation::Allocate((1..count).map(|fill| (Field::Element(None), fill)).collect())
            }
            Meaning::VectorRef => Operation::Load { object: 0, path: smallvec![self.element(1)] },
            Meaning::VectorSet => Operation::Store { object: 0, field: self.element(1), value: 2 },
            Meaning::Control(control) => self.control(control),
            Meaning::Builtin(builtin) => return self.builtin(builtin),
            _ => Operation::Compute,
        };
        (self.found)(operation);
    }

    fn control(&mut self, control: Control) -> Operation {
        match control {
            Control::Apply | Control::ApplyValues => self.spread(0),
            Control::WithHandler => self.spread(1),
            Control::Continuation => Operation::Capture,
            Control::Handler | Control::Fault => Operation::Compute,
            Control::Signal => Operation::Raise,
            Control::Escape(_) => Operation::Escape,
            Control::Eval | Control::CallEscaped => Operation::Unknown,
        }
    }

    fn spread(&mut self, callee: usize) -> Operation {
        let (tables, callee) = (&self.machine.tables, self.value(callee));
        let mut is_unknown = tables.values.vague(callee).contains(Kinds::PROCEDURE);
        let mut writes = false;
        for operator in tables.objects_in(callee, Group::Operator) {
            match operator {
                Object::Primitive(primitive) => {
                    let row = primitives::row(primitive);
                    // What `apply` does when it is itself applied is not followed.
                    is_unknown |= matches!(row.meaning, Meaning::Control(_));
                    writes |= row.has_effects();
                }
                Object::RecordProcedure(procedure) => {
                    writes |= matches!(tables.code.record_procedures[procedure].role, Role::Set(_));
                }
                _ => (self.found)(Operation::Resume),
            }
        }
        if is_unknown {
            (self.found)(Operation::Unknown);
        }
        Operation::Spread { writes }
    }

    fn record_procedure(&mut self, procedure: RecordProcedureId) {
        let procedure = &self.machine.tables.code.record_procedures[procedure];
        let slot = |index| Field::Slot(procedure.record_type, index);
        if procedure.role.arity() == self.arguments.len() {
            (self.found)(match procedure.role {
                Role::Construct(ref filled) => Operation::Allocate(filled.iter().copied().map(slot).zip(0..).collect()),
                Role::Test => Operation::Compute,
                Role::Get(index) => Operation::Load { object: 0, path: smallvec![slot(index)] },
                Role::Set(index) => Operation::Store { object: 0, field: slot(index), value: 1 },
            });
        }
    }

    /// Only a constant index picks one element, so that all contexts agree on it.
    fn element(&self, index: usize) -> Field {
        let is_constant = matches!(self.arguments[index].atom, Atom::Constant(_));
        let index = self.machine.tables.values.sole_integer(self.value(index)).filter(|_| is_constant);
        Field::Element(index.and_then(|index| u32::try_from(index).ok()))
    }

    pub fn value(&self, operand: usize) -> Value {
        self.machine.peek(self.state, self.arguments[operand].atom)
    }
}
