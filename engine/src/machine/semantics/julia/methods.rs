//! Running the method that dispatch has chosen.
//!
//! The allocator gives the user's methods their contexts. One of Base runs in a context of its own for each call of the
//! user's and each list of argument types, whatever the allocator, as if Base were specialised and inlined there.

use smallvec::SmallVec;

use super::dispatch::Invocation;
use super::{Argument, Arguments};
use crate::alloc::{Class, ClassOf, Mark, Site};
use crate::domain::Group;
use crate::ir::{Body, Filter, FunctionId, Kinds, Match, MethodId};
use crate::machine::address::Scratch;
use crate::machine::object::Object;
use crate::machine::semantics::allocation::Entry;
use crate::machine::semantics::call::Link;
use crate::machine::semantics::{Memory, Step};
use crate::machine::state::{ContextId, EnvId};
use crate::machine::store::Operand;
use crate::machine::tables::Sieve;
use crate::types::{Role, Sort, TypeId, TypeVar};

impl<M: Memory> Step<'_, M> {
    pub(super) fn take_method(&mut self, chosen: &Match, case: Invocation) {
        let method = &self.code.methods.all[chosen.method];
        let Some((arguments, rest)) = self.fit(chosen, case) else { return };
        let taken = &mut self.tables.typing.dispatched[self.id];
        if !taken.contains(&chosen.method) {
            taken.push(chosen.method);
        }
        match method.body {
            Body::Primitive(primitive) => {
                self.julia_primitive(primitive, &arguments, false);
                if let Some(repeated) = rest {
                    self.julia_primitive(primitive, &[&arguments[..], &[repeated]].concat(), true);
                }
            }
            Body::Construct(term) => {
                let ty = self.code.types.substitute(term, &chosen.bindings);
                let object = self.construct(ty, arguments.iter().map(|argument| argument.operand));
                self.give(object.operand);
            }
            Body::Clause { .. } => self.enter_method(chosen, Invocation { arguments: &arguments, ..case }, rest),
        }
    }

    /// The arguments that a method surely gets, and one that stands for any further ones. Those of unknown type are cut
    /// down to what the signature admits. `None` if that leaves nothing of one.
    fn fit(&mut self, chosen: &Match, case: Invocation) -> Option<(Arguments, Option<Argument>)> {
        let mut arguments = Arguments::from_slice(case.arguments);
        if chosen.is_sure && !case.repeats {
            return Some((arguments, None));
        }
        let signature = self.code.types.signature(self.code.methods.all[chosen.method].signature);
        let repeated = arguments.last().copied().filter(|_| case.repeats);
        arguments
            .extend(repeated.into_iter().cycle().take(signature.required().saturating_sub(case.arguments.len() + 1)));
        for (index, argument) in arguments.iter_mut().enumerate() {
            *argument = self.admitted(*argument, signature.parameter(index + 1)?, chosen.method, index)?;
        }
        let further = repeated.zip(signature.parameter(arguments.len() + 1));
        let rest = further.and_then(|(argument, ty)| self.admitted(argument, ty, chosen.method, arguments.len()));
        Some((arguments, rest))
    }

    fn admitted(&mut self, argument: Argument, declared: TypeId, method: MethodId, index: usize) -> Option<Argument> {
        if argument.ty != TypeId::UNKNOWN || declared == TypeId::ANY {
            return Some(argument);
        }
        let address = self.scratch(Scratch::Admitted(method, index as u32));
        self.memory.copy(self.tables, argument.operand, address, Sieve::Test(Filter::Isa(declared, true)));
        let operand = Operand { span: argument.operand.span, ..self.held_at(address) };
        (!self.value(operand).is_nothing()).then_some(Argument { operand, ..argument })
    }

    fn enter_method(&mut self, chosen: &Match, case: Invocation, rest: Option<Argument>) {
        let method = &self.code.methods.all[chosen.method];
        let Body::Clause { function, clause, takes_callee, ref statics } = method.body else { return };
        let clause = self.code.functions[function].clauses[clause];
        let (required, further) = case.arguments.split_at(clause.required);
        let mut parameters = Arguments::from_slice(required);
        parameters.extend(clause.variadic.then(|| self.tuple(further, rest)));
        let absent = |step: &mut Self| Argument { ty: TypeId::NOTHING, ..step.made_of(Kinds::VOID).into() };
        parameters.extend(method.keywords.as_ref().map(|_| case.keywords.unwrap_or_else(|| absent(self))));
        parameters.extend(takes_callee.then_some(case.callee));
        let mut operands: SmallVec<[Operand; 6]> = parameters.iter().map(|parameter| parameter.operand).collect();
        operands.extend(statics.iter().map(|&var| self.static_parameter(chosen, var)));
        for closure @ (_, captured, _) in self.closures_of(case.callee, function) {
            let entries = if self.code.functions[function].in_library {
                let context = self.library_context(case.callee.ty, &parameters);
                [Entry { context, sieves: Vec::new() }].into()
            } else {
                self.entries(closure, &operands)
            };
            self.activate((function, captured), clause, &operands, entries, Link::PLAIN);
        }
    }

    /// A top-level method has one closure, which captures nothing.
    fn closures_of(&mut self, callee: Argument, function: FunctionId) -> SmallVec<[(FunctionId, EnvId, ContextId); 1]> {
        if self.code.types.sort(self.code.methods.closure_types[function]) != Some(Sort::Closure) {
            return [(function, EnvId::EMPTY, ContextId::ROOT)].into();
        }
        let value = self.value(callee.operand);
        let own = |object| match object {
            Object::Closure { function: own, env, context } if own == function => Some((function, env, context)),
            _ => None,
        };
        self.tables.objects_in(value, Group::Closure).filter_map(own).collect()
    }

    fn library_context(&mut self, callee: TypeId, parameters: &[Argument]) -> ContextId {
        let (site, user) = self.user_call();
        let constructed = self.code.types.instance(callee).map(|_| callee);
        let types = constructed.into_iter().chain(parameters.iter().map(|parameter| parameter.ty));
        let marks = types.map(|ty| Mark::Type(Class(ClassOf::Type(ty)))).chain([Mark::Library(site)]);
        let context = marks.chain(user.iter().copied()).collect();
        self.tables.states.intern_context(context)
    }

    /// The user's call that is under way, and the marks of the context in which it was made.
    pub(in crate::machine::semantics) fn user_call(&self) -> (Site, &[Mark]) {
        let context = self.tables.states.context(self.state.context);
        context.of_user().unwrap_or((Site(self.state.point), context.marks()))
    }

    /// What a variable of the signature is, as a value. One that is unknown need not even be a type.
    fn static_parameter(&mut self, chosen: &Match, var: TypeVar) -> Operand {
        let term = chosen.value_of(var);
        if term != TypeId::UNKNOWN {
            let value = self.value_of_term(term);
            return self.made(value);
        }
        let (_, some_type) = self.tables.object(Object::Type(term));
        let value = match self.code.types.role(var, self.code.methods.all[chosen.method].signature) {
            Role::Type => some_type,
            Role::Count => self.tables.values.of_kinds(Kinds::INTEGER),
            Role::Free => {
                let others = self.tables.values.of_kinds(Kinds::INTEGER | Kinds::SYMBOL | Kinds::BOOLEAN | Kinds::CHAR);
                self.tables.values.join(some_type, others)
            }
        };
        self.made(value)
    }
}
