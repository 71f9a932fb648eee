//! The failures that states may run into.

use cranelift_entity::{EntityRef, entity_impl};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::state::StateId;
use super::store::Operand;
use crate::domain::ObjectId;
use crate::ir::{Kinds, PrimitiveId, RecordProcedureId};
use crate::primitives::{Failure, Hazard, Misuse};
use crate::types::TypeId;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FaultId(u32);
entity_impl!(FaultId, "fault");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fault {
    pub state: StateId,
    pub reason: Reason,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Reason {
    /// An argument, or a part of one that the primitive looks into, is not of the `wanted` kinds.
    WrongKind {
        primitive: PrimitiveId,
        culprit: Operand,
        wanted: Kinds,
        is_part: bool,
    },
    WrongRecord {
        procedure: RecordProcedureId,
        culprit: Operand,
    },
    CircularList {
        primitive: PrimitiveId,
    },
    Hazard {
        primitive: PrimitiveId,
        hazard: Hazard,
        culprit: Option<Operand>,
    },
    /// If `or_more`, the call may have further arguments.
    Arity {
        callee: ObjectId,
        given: u32,
        or_more: bool,
    },
    NotCallable {
        culprit: Operand,
    },
    /// The variable is defined, but perhaps not yet. Reports rule most of these out from the call graph.
    TooEarly,
    UnknownName,
    Raise,
    /// A Julia program throws a value of this type.
    Thrown(TypeId),
    Misuse {
        misuse: Misuse,
        culprit: Operand,
    },
    /// Dispatch fails, for the query at this index of the mismatches. If `is_early`, the function is not defined yet.
    Mismatch {
        query: u32,
        is_early: bool,
        culprit: Operand,
    },
}

#[derive(Clone, Copy, Default)]
pub struct Fate {
    /// It may end the program.
    pub uncaught: bool,
    /// It may reach a handler.
    pub handled: bool,
    /// For [`Reason::Raise`], what is raised.
    pub payload: Option<Operand>,
    /// The step at which it was found to be uncaught.
    pub step: u64,
}

#[derive(Clone, Default)]
pub struct Faults {
    all: IndexMap<Fault, Fate, FxBuildHasher>,
    /// How many are uncaught, premises aside.
    pub alarming: usize,
    /// The step that is under way.
    pub now: u64,
}

impl Reason {
    pub fn failure(self) -> Failure {
        match self {
            Self::WrongKind { .. } | Self::WrongRecord { .. } | Self::CircularList { .. } => Failure::Type,
            Self::Hazard { hazard, .. } => hazard.failure(),
            Self::Arity { .. } => Failure::Arity,
            Self::NotCallable { .. } => Failure::NotCallable,
            Self::TooEarly | Self::UnknownName => Failure::Unbound,
            Self::Raise => Failure::Raise,
            Self::Thrown(exception) => Failure::of_exception(exception),
            Self::Misuse { misuse, .. } => misuse.failure(),
            Self::Mismatch { is_early: true, .. } => Failure::Unbound,
            Self::Mismatch { .. } => Failure::Method,
        }
    }

    /// The type of what a Julia program catches.
    pub fn exception(self) -> TypeId {
        match self {
            Self::Thrown(exception) => exception,
            Self::Misuse { misuse, .. } => misuse.exception(),
            Self::Hazard { hazard: Hazard::Boundary, .. } => TypeId::STRING_INDEX_ERROR,
            _ => self.failure().exception(),
        }
    }

    /// The value at fault, if one is.
    pub fn culprit(self) -> Option<Operand> {
        match self {
            Self::WrongKind { culprit, .. } | Self::WrongRecord { culprit, .. } | Self::NotCallable { culprit } => {
                Some(culprit)
            }
            Self::Misuse { culprit, .. } | Self::Mismatch { culprit, .. } => Some(culprit),
            Self::Hazard { culprit, .. } => culprit,
            _ => None,
        }
    }

    /// Whether reports state as a premise that this does not happen, and so raise no alarm.
    pub fn is_premise(self) -> bool {
        matches!(self, Self::Hazard { hazard: Hazard::Malformed, culprit: None, .. })
    }
}

impl Faults {
    pub fn intern(&mut self, fault: Fault) -> FaultId {
        let entry = self.all.entry(fault);
        let id = FaultId::new(entry.index());
        entry.or_default();
        id
    }

    pub fn get(&self, id: FaultId) -> Fault {
        *self.all.get_index(id.index()).expect("ids come from this table").0
    }

    pub fn fate(&mut self, id: FaultId) -> &mut Fate {
        &mut self.all[id.index()]
    }

    pub fn leave_uncaught(&mut self, id: FaultId) {
        let (fault, fate) = self.all.get_index_mut(id.index()).expect("ids come from this table");
        let is_new = !std::mem::replace(&mut fate.uncaught, true);
        if is_new {
            fate.step = self.now;
            self.alarming += usize::from(!fault.reason.is_premise());
        }
    }

    pub fn all(&self) -> impl Iterator<Item = (Fault, Fate)> {
        self.all.iter().map(|(fault, fate)| (*fault, *fate))
    }
}
