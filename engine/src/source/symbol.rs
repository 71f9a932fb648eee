//! Interned names.

use std::rc::Rc;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

/// A name in one table of [`Symbols`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Symbol(u32);
entity_impl!(Symbol, "symbol");

#[derive(Clone, Default)]
pub(crate) struct Symbols {
    names: PrimaryMap<Symbol, Rc<str>>,
    by_name: FxHashMap<Rc<str>, Symbol>,
}

impl Symbols {
    pub fn reserve(&mut self, more: usize) {
        self.names.reserve(more);
        self.by_name.reserve(more);
    }

    pub fn intern(&mut self, name: &str) -> Symbol {
        if let Some(&symbol) = self.by_name.get(name) {
            return symbol;
        }
        let name: Rc<str> = name.into();
        let symbol = self.names.push(name.clone());
        self.by_name.insert(name, symbol);
        symbol
    }

    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.by_name.get(name).copied()
    }

    /// A symbol that is spelt like `model` and equals no other.
    pub fn twin(&mut self, model: Symbol) -> Symbol {
        self.names.push(self.names[model].clone())
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        &self.names[symbol]
    }
}
