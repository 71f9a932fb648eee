//! The program's constants. Equal ones share an id.

use rustc_hash::FxHashMap;

use crate::ir::{Code, Constant, ConstantId, Literal, PrimitiveId};
use crate::primitives;
use crate::types::TypeId;

#[derive(Default)]
pub struct Constants {
    ids: FxHashMap<Key, ConstantId>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Literal(Literal),
    Primitive(PrimitiveId),
    Type(TypeId),
    Instance(TypeId),
    Undefined,
}

impl Key {
    pub const NOTHING: Self = Self::Literal(Literal::Void);

    /// A primitive that the front end itself relies on.
    pub fn primitive(name: &str) -> Self {
        Self::Primitive(primitives::find(name).expect("the front end names only rows of the table"))
    }
}

impl Constants {
    pub fn id(&mut self, code: &mut Code, key: Key) -> ConstantId {
        *self.ids.entry(key).or_insert_with_key(|key| {
            code.constants.push(match key.clone() {
                Key::Literal(literal) => Constant::Literal(literal),
                Key::Primitive(primitive) => Constant::Primitive(primitive),
                Key::Type(ty) => Constant::Type(ty),
                Key::Instance(ty) => Constant::Instance(ty),
                Key::Undefined => Constant::Undefined,
            })
        })
    }
}
