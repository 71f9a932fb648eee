//! Code that the analysis cannot see.
//!
//! Whatever is handed to it is joined into one address. It may then call any procedure there with any arguments, and
//! read and overwrite any field of any object there. It gives back `any`, which stands for all of those too.

use super::call::{Arguments, Link};
use super::{Memory, News, Step};
use crate::domain::Group;
use crate::ir::{Atom, Filter, Kinds, Storage};
use crate::machine::address::Addr;
use crate::machine::object::{Field, Object};
use crate::machine::state::{ContextId, Env, EnvId};
use crate::machine::store::Operand;
use crate::machine::tables::Sieve;

impl<M: Memory> Step<'_, M> {
    pub(super) fn call_unknown(&mut self, arguments: &[Operand], link: Link) {
        self.escape(arguments, Kinds::all());
        let Some(function) = self.code.unknown_code else {
            let any = self.made_of(Kinds::ANY);
            return self.give(any);
        };
        let (_, closure) =
            self.tables.object(Object::Closure { function, env: EnvId::EMPTY, context: ContextId::ROOT });
        self.call(self.made(closure), Arguments::exactly(&[]), link);
    }

    pub(super) fn escape(&mut self, operands: &[Operand], kinds: Kinds) {
        for &operand in operands {
            self.memory.copy(self.tables, operand, Addr::ESCAPED, Sieve::Test(Filter::Kinds(kinds)));
        }
    }

    pub(super) fn eval(&mut self, expression: Operand) {
        if !self.tables.evals.contains(&self.id) {
            self.tables.evals.push(self.id);
        }
        for (var, info) in &self.code.vars {
            let is_users =
                info.binder.is_some_and(|binder| !self.code.sources.in_library(self.code.binders[binder].span));
            if info.storage == Storage::Global
                && is_users
                && let Some(global) = self.tables.address(&Env::default(), Atom::Global(var))
            {
                self.expose(global);
            }
        }
        self.call_unknown(&[expression], Link::PLAIN);
    }

    pub(super) fn call_escaped(&mut self) {
        let escaped = self.expose_escaped_objects();
        let any = self.made_of(Kinds::ANY);
        if self.code.features.julia {
            self.call_escaped_methods(escaped.all);
            return self.give(any);
        }
        let [closures, operators] = [Group::Closure, Group::Operator].map(|group| escaped.objects(self.tables, group));
        for procedure in self.tables.values.members(closures).into_iter().chain(self.tables.values.members(operators)) {
            let Object::Closure { function, .. } = self.tables.objects.get(procedure) else {
                // What any other operator can do to escaped objects, unknown code can do by itself.
                if let Object::Continuation(kont) = self.tables.objects.get(procedure) {
                    self.throw(kont, any);
                }
                continue;
            };
            for &clause in &self.code.functions[function].clauses {
                let operands = vec![any; clause.required + 1];
                self.enter(procedure, clause, Arguments::exactly(&operands[1..]), Link::PLAIN);
                if clause.variadic {
                    let arguments = Arguments { repeats: true, ..Arguments::exactly(&operands) };
                    self.enter(procedure, clause, arguments, Link::PLAIN);
                }
            }
        }
        self.give(any);
    }

    /// Returns what has escaped.
    pub(super) fn expose_escaped_objects(&mut self) -> News {
        let escaped = self.memory.read_news(self.tables, Addr::ESCAPED);
        let relinked = self.tables.values.of_kinds(Kinds::TRUE);
        self.memory.store(self.tables, self.made(relinked), escaped.all, Field::Relinked);
        for group in [Group::Pair, Group::Vector, Group::Record, Group::Values] {
            let new = escaped.objects(self.tables, group);
            for object in self.tables.values.members(new) {
                if self.code.features.julia {
                    self.expose_instance(object);
                } else {
                    self.tables.objects.contents(object).for_each(|field| self.expose(field));
                }
            }
        }
        escaped
    }

    /// Lets unknown code read and write an address.
    fn expose(&mut self, address: Addr) {
        let any = self.made_of(Kinds::ANY);
        self.copy(self.held_at(address), Addr::ESCAPED);
        self.copy(any, address);
    }
}
