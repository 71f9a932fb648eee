//! A Julia call: from the callee and its arguments to a result, or into a method's body.

use std::rc::Rc;

use cranelift_entity::SecondaryMap;

use crate::concrete::Observer;
use crate::concrete::fault::{Answer, Upset};
use crate::concrete::interpreter::Interpreter;
use crate::concrete::value::Value;
use crate::ir::{Body, Code, Match, Mismatch, Operand, Point, PrimitiveId, Query, Resolution};
use crate::primitives::{Builtin, Failure, Meaning, Misuse};

/// A run with more calls under way than this has overflowed its stack.
const MAX_FRAMES: usize = 1 << 20;

/// What each call asked when it last ran, and the answer. Most calls ask the same every time.
#[derive(Default)]
pub struct LastDispatch(SecondaryMap<Point, Option<(Query, Rc<Resolution>)>>);

impl<O: Observer> Interpreter<'_, O> {
    /// Makes a call. Gives its result, or `None` if a method has been entered and the current frame waits for it.
    pub(in crate::concrete) fn invoke(
        &mut self,
        callee: Value,
        operands: &[Operand],
        code: &Code,
    ) -> Answer<Option<Value>> {
        self.read_arguments(operands, code)?;
        self.note_call(code);
        self.dispatch(callee, Value::Void, code)
    }

    fn dispatch(&mut self, callee: Value, keywords: Value, code: &Code) -> Answer<Option<Value>> {
        if let Value::Primitive(primitive) = callee {
            return self.primitive(primitive, code);
        }
        let keywords = Some(keywords).filter(|&given| !self.heap.items(given).is_empty());
        let resolution = self.resolution(callee, keywords, code);
        let chosen = match (&resolution.failure, resolution.matches.first()) {
            (None, Some(_)) if resolution.matches.len() > 1 => {
                let call = "a call of methods that differ only in types that it does not know in advance";
                return Err(Box::new(Upset::Missing(call.to_owned())));
            }
            (None, Some(chosen)) => chosen,
            (mismatch, _) => {
                let mismatch = mismatch.as_ref().expect("a call without a method has a mismatch");
                let failure = if *mismatch == Mismatch::TooEarly { Failure::Unbound } else { Failure::Method };
                return Err(Upset::fails(failure, code.explain(&self.query(callee, keywords, code), mismatch), None));
            }
        };
        self.observer.dispatched(self.stack.current.point, chosen.method, code);
        match &code.methods.all[chosen.method].body {
            Body::Primitive(primitive) => self.primitive(*primitive, code),
            Body::Construct(term) => {
                let ty = code.types.substitute(*term, &chosen.bindings);
                self.heap.instance(ty, self.arguments.clone(), &code.types).map(Some)
            }
            Body::Clause { .. } => self.enter_method(callee, keywords, chosen, code).map(|()| None),
        }
    }

    fn resolution(&mut self, callee: Value, keywords: Option<Value>, code: &Code) -> Rc<Resolution> {
        let point = self.stack.current.point;
        if self.stack.depth() == 0
            && code.methods.has_worlds()
            && code.entries.contains(&code.instructions[point].function)
        {
            self.method_world = code.methods.world_at(point);
        }
        if let Some((last, resolution)) = &self.last_dispatch.0[point]
            && self.asks_the_same(last, callee, keywords, code)
        {
            return resolution.clone();
        }
        let query = self.query(callee, keywords, code);
        let resolution = code.dispatch(&query);
        if resolution.is_conditional {
            return Rc::new(code.resolve(&query, &|guard| self.has_value(guard).into()));
        }
        self.last_dispatch.0[point] = Some((query, resolution.clone()));
        resolution
    }

    fn asks_the_same(&self, last: &Query, callee: Value, keywords: Option<Value>, code: &Code) -> bool {
        let type_of = |value| self.heap.type_of(value, code);
        let [last_callee, last_arguments @ ..] = &last.types[..] else { return false };
        last.world == self.method_world
            && *last_callee == type_of(callee)
            && last.keywords == keywords.map(type_of)
            && last_arguments.len() == self.arguments.len()
            && last_arguments.iter().zip(&self.arguments).all(|(&ty, &argument)| ty == type_of(argument))
    }

    fn query(&self, callee: Value, keywords: Option<Value>, code: &Code) -> Query {
        let type_of = |value| self.heap.type_of(value, code);
        let types = [callee].into_iter().chain(self.arguments.iter().copied()).map(type_of).collect();
        Query { types, repeats: false, keywords: keywords.map(type_of), world: self.method_world }
    }

    fn enter_method(&mut self, callee: Value, keywords: Option<Value>, chosen: &Match, code: &Code) -> Answer<()> {
        let method = &code.methods.all[chosen.method];
        let Body::Clause { function, clause, takes_callee, statics } = &method.body else { return Ok(()) };
        let function = &code.functions[*function];
        let clause = function.clauses[*clause];
        if clause.variadic {
            let rest = self.heap.tuple(self.arguments.split_off(clause.required), code)?;
            self.arguments.push(rest);
        }
        self.arguments.extend(method.keywords.is_some().then(|| keywords.unwrap_or(Value::Void)));
        self.arguments.extend(takes_callee.then_some(callee));
        for &var in statics {
            let value = self.heap.value_of_term(chosen.value_of(var), code)?;
            self.arguments.push(value);
        }
        if self.stack.depth() >= MAX_FRAMES {
            return Err(Box::new(Upset::Exhausted("StackOverflowError: calls nest too deeply")));
        }
        self.stack.push();
        self.stack.reuse(if let Value::Closure(closure) = callee { Some(closure) } else { None }, function.slots);
        self.enter_block(clause.block, code)
    }

    fn primitive(&mut self, primitive: PrimitiveId, code: &Code) -> Answer<Option<Value>> {
        let entry = &self.primitives[primitive];
        let Meaning::Builtin(builtin) = entry.row.meaning else {
            let quick = entry.shortcut.on(&self.arguments, &mut self.heap);
            return if quick.is_some() { Ok(quick) } else { Ok(self.compute(entry, code)?.or(Some(Value::Void))) };
        };
        if !entry.row.accepts(self.arguments.len()) {
            return Err(Upset::fails(
                Failure::Arity,
                format!("{} got too few or too many arguments", entry.row.name),
                None,
            ));
        }
        match builtin {
            Builtin::Invoke | Builtin::Splat => {
                let (callee, keywords) = (self.arguments[0], self.arguments[1]);
                self.arguments.drain(..2);
                if builtin == Builtin::Splat {
                    self.arguments = self.arguments.iter().flat_map(|&piece| self.heap.items(piece)).copied().collect();
                }
                self.dispatch(callee, keywords, code)
            }
            Builtin::Applicable => {
                let callee = self.arguments.remove(0);
                Ok(Some(self.resolution(callee, None, code).failure.is_none().into()))
            }
            Builtin::Throw => Err(self.thrown(self.arguments[0], code)),
            Builtin::Rethrow => Err(Box::new(Upset::Thrown { object: self.arguments[0], fault: self.arguments[1] })),
            _ => self.builtin(builtin, code).map(Some),
        }
    }

    /// The failure of a branch on something other than a boolean.
    #[cold]
    pub(in crate::concrete) fn not_boolean(&self, test: Value, code: &Code) -> Box<Upset> {
        Upset::misuse(Misuse::NotBoolean { actual: self.heap.type_of(test, code) }, code)
    }
}
