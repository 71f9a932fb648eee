//! Names for states and objects that hold none of the numbers of any one [`Tables`].

use crate::ir::Point;
use crate::machine::StateId;
use crate::machine::fault::{Fault, Reason};
use crate::machine::object::Object;
use crate::machine::state::{Activation, ContextId, EnvId, State};
use crate::machine::tables::Tables;

/// A state of 0-CFA.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Spot {
    pub point: Point,
    pub activation: Activation,
}

/// An abstract object.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Token {
    Continuation(Activation),
    /// The origin of what a state raises.
    Raise(Spot),
    /// The origin of any other failure does hold a number. It is the machine's, since only the host makes these.
    Plain(Object),
}

impl Spot {
    pub fn of(tables: &Tables, state: StateId) -> Self {
        let State { point, kont, .. } = tables.states.all[state];
        Self { point, activation: tables.states.activation(kont) }
    }

    pub fn state(self, tables: &mut Tables) -> StateId {
        let kont = tables.states.intern_kont(self.activation, &mut tables.addresses);
        tables.states.intern(State { point: self.point, env: EnvId::EMPTY, context: ContextId::ROOT, kont })
    }
}

impl Token {
    pub fn of(tables: &Tables, object: Object) -> Self {
        match object {
            Object::Continuation(kont) => Self::Continuation(tables.states.activation(kont)),
            Object::Fault(id) if tables.faults.get(id).reason == Reason::Raise => {
                Self::Raise(Spot::of(tables, tables.faults.get(id).state))
            }
            other => Self::Plain(other),
        }
    }

    pub fn object(self, tables: &mut Tables) -> Object {
        match self {
            Self::Continuation(activation) => {
                Object::Continuation(tables.states.intern_kont(activation, &mut tables.addresses))
            }
            Self::Raise(spot) => {
                let state = spot.state(tables);
                Object::Fault(tables.faults.intern(Fault { state, reason: Reason::Raise }))
            }
            Self::Plain(object) => object,
        }
    }
}
