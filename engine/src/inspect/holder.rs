//! What the user would call an address.

use crate::domain::ObjectId;
use crate::ir::Op;
use crate::machine::address::{Addr, Place};
use crate::machine::object::{Object, Shape};
use crate::source::Span;
use crate::{Machine, StateId};

impl Machine {
    /// The name of a variable, a field or a function's result. The machine's own addresses have none.
    pub(super) fn holder(&self, address: Addr) -> Option<String> {
        match self.place_of(address) {
            Place::Shared => Some("the shared address".to_owned()),
            Place::Field(object, index) => self.field_name(object, index),
            Place::Result(kont, _) => {
                let function = self.tables.states.function(kont);
                let is_users = !self.tables.code.functions[function].in_library;
                is_users.then(|| format!("the result of {}", self.title(function)))
            }
            _ => self.binder_at(address).map(|(_, name)| name),
        }
    }

    /// The place and name of the user's variable that an address is a binding of.
    pub(super) fn binder_at(&self, address: Addr) -> Option<(Span, String)> {
        let code = &self.tables.code;
        let Place::Variable(var, _) = self.place_of(address) else { return None };
        let binder = code.vars[var].binder.filter(|_| self.is_binding_of(var, None))?;
        Some((code.binders[binder].span, code.var_name(var)?.to_owned()))
    }

    /// The call that gets its value at `address` when a function's `exit` runs.
    pub(super) fn receiver(&self, exit: StateId, address: Addr) -> Option<StateId> {
        self.callers(self.state_of(exit).kont).find(|&caller| match self.place_of(address) {
            Place::Variable(var, _) => self.op_of(caller).result() == Some(var),
            Place::Result(kont, _) => self.state_of(caller).kont == kont && !self.op_of(caller).falls_through(),
            _ => true,
        })
    }

    pub(super) fn place_of(&self, address: Addr) -> Place {
        self.tables.addresses.place(address)
    }

    pub(super) fn op_of(&self, state: StateId) -> &Op {
        &self.tables.code.instructions[self.state_of(state).point].op
    }

    fn field_name(&self, object: ObjectId, index: u32) -> Option<String> {
        let code = &self.tables.code;
        let Object::Data { shape, .. } = self.tables.objects.get(object) else { return None };
        Some(match (shape, index) {
            (Shape::Pair, 0) => "the car of a pair".to_owned(),
            (Shape::Pair, 1) => "the cdr of a pair".to_owned(),
            (Shape::Pair, _) => return None,
            (Shape::Tuple(_), _) => format!("element {index} of a vector"),
            (Shape::Instance { ty, .. }, _) => match &*code.types.fields(ty)?.get(index as usize)?.name {
                "" => format!("element {} of a tuple", index + 1),
                field => format!("the field {field} of {}", code.types.text(ty)),
            },
            (Shape::Array(ty), 0) => format!("an element of a {}", code.types.text(ty)),
            (Shape::Vector, 0) => "an element of a vector".to_owned(),
            (Shape::Vector | Shape::Array(_), _) => "the length of a vector".to_owned(),
            (Shape::Values { .. }, _) => format!("value {} of several", index + 1),
            (Shape::Record { record_type, .. }, _) => {
                let record = &code.record_types[record_type];
                let [field, name] = [record.fields[index as usize], record.name].map(|it| code.symbols.name(it));
                format!("the field {field} of {name}")
            }
        })
    }
}
