//! The builtins that compute with types: abstract values go in as terms, and the shared meaning answers.

use smallvec::{SmallVec, smallvec};

use super::{Argument, combinations};
use crate::domain::Value;
use crate::ir::{Constant, Kinds, Literal};
use crate::machine::object::{Object, Shape};
use crate::machine::semantics::{Memory, Step};
use crate::number::Number;
use crate::primitives::{Builtin, Misuse, Reflection};
use crate::types::{DeclId, Parameter, Type, TypeId};

type Terms = SmallVec<[TypeId; 4]>;

impl<M: Memory> Step<'_, M> {
    pub(super) fn reflect(&mut self, builtin: Builtin, arguments: &[Argument]) {
        let (mut choices, mut has_any) = (SmallVec::new(), false);
        for (index, &argument) in arguments.iter().enumerate() {
            let value = self.value(argument.operand);
            has_any |= self.tables.is_any(value);
            let as_value = index == 0 && builtin.looks_at_value();
            choices.push(if as_value { Terms::from_slice(&self.tables.classes(value)) } else { self.terms(argument) });
        }
        let mut result = Value::NOTHING;
        for terms in combinations(choices, |_| smallvec![TypeId::UNKNOWN]) {
            let (answer, misuse) = builtin.reflect(&self.code.types, &terms);
            if let Some(misuse) = misuse.filter(|_| !has_any) {
                self.misuse(misuse, arguments[0]);
            }
            let value = match answer {
                None => continue,
                Some(Reflection::Type(_) | Reflection::Types(_)) if has_any => self.tables.values.of_kinds(Kinds::ANY),
                Some(Reflection::Type(ty)) if !builtin.looks_at_value() => {
                    let ty = self.widened(ty);
                    self.value_of_term(ty)
                }
                Some(answer) => self.value_of_reflection(answer),
            };
            result = self.tables.values.join(result, value);
        }
        self.give_value(result);
    }

    /// Each type, or parameter of a type, that an argument may be. It fails on what is neither.
    pub(super) fn terms(&mut self, argument: Argument) -> Terms {
        if let Some(Constant::Literal(literal)) = argument.constant.map(|constant| &self.code.constants[constant])
            && let Some(term) = self.term_of(literal)
        {
            return smallvec![term];
        }
        let mut terms = Terms::new();
        for class in self.split_by_type(argument) {
            let value = self.value(class.operand);
            let listed = self.tables.values.enumerate(value);
            let listed = listed.and_then(|all| all.into_iter().map(|it| self.term_of(it)).collect::<Option<Terms>>());
            match (self.code.types.instance(class.ty), listed, class.ty) {
                (Some(ty), ..) => terms.push(ty),
                (_, Some(listed), _) => terms.extend(listed),
                (.., TypeId::UNKNOWN | TypeId::INT | TypeId::SYMBOL | TypeId::CHAR) => terms.push(TypeId::UNKNOWN),
                _ if self.code.types.head(class.ty) == Some(DeclId::TUPLE) => terms.extend(self.names_in(value)),
                (.., actual) => self.misuse(Misuse::NotAType { actual }, argument),
            }
        }
        terms
    }

    /// The value that a type, or a parameter of one, is.
    pub(super) fn value_of_term(&mut self, term: TypeId) -> Value {
        match self.code.types.get(term) {
            Type::Value(Parameter::Int(n)) => self.tables.values.of_literal(&Literal::Number(Number::Int(n))),
            Type::Value(Parameter::Bool(truth)) => self.tables.values.of_literal(&Literal::Boolean(truth)),
            Type::Value(Parameter::Char(c)) => self.tables.values.of_literal(&Literal::Char(c)),
            Type::Value(Parameter::Symbol(name)) => self.symbol(&name),
            Type::Value(Parameter::Names(names)) => {
                let element = |name: &std::rc::Rc<str>| {
                    let symbol = self.symbol(name);
                    Argument { ty: TypeId::SYMBOL, ..self.made(symbol).into() }
                };
                let elements: Vec<_> = names.iter().map(element).collect();
                let tuple = self.tuple(&elements, None);
                self.value(tuple.operand)
            }
            _ => self.tables.object(Object::Type(term)).1,
        }
    }

    fn value_of_reflection(&mut self, answer: Reflection) -> Value {
        let kinds = match answer {
            Reflection::Type(ty) => return self.value_of_term(ty),
            Reflection::Types(types) => {
                return types.into_iter().fold(Value::NOTHING, |all, ty| {
                    let one = self.value_of_term(ty);
                    self.tables.values.join(all, one)
                });
            }
            Reflection::Count(Some(count)) => return self.integer(count),
            Reflection::Name(Some(name)) => return self.symbol(&name),
            Reflection::Text(Some(text)) => return self.tables.values.of_literal(&Literal::String(text.into())),
            Reflection::Truth(truth) => [(true, Kinds::TRUE), (false, Kinds::FALSE)]
                .into_iter()
                .filter_map(|(answer, kind)| truth.may_be(answer).then_some(kind))
                .collect(),
            Reflection::Count(None) => Kinds::INTEGER,
            Reflection::Name(None) => Kinds::SYMBOL,
            Reflection::Text(None) => Kinds::STRING,
        };
        self.tables.values.of_kinds(kinds)
    }

    /// A name that the program's text never spells has no literal.
    fn symbol(&mut self, name: &str) -> Value {
        match self.code.symbols.find(name) {
            Some(symbol) => self.tables.values.of_literal(&Literal::Symbol(symbol)),
            None => self.tables.values.of_kinds(Kinds::SYMBOL),
        }
    }

    fn term_of(&self, literal: &Literal) -> Option<TypeId> {
        let parameter = match *literal {
            Literal::Number(Number::Int(n)) => Parameter::Int(n),
            Literal::Boolean(truth) => Parameter::Bool(truth),
            Literal::Char(c) => Parameter::Char(c),
            Literal::Symbol(symbol) => Parameter::Symbol(self.code.symbols.name(symbol).into()),
            _ => return None,
        };
        Some(self.code.types.intern(Type::Value(parameter)))
    }

    /// Tuples of symbols, as the names of a named tuple.
    fn names_in(&mut self, tuples: Value) -> Terms {
        let mut terms = Terms::new();
        for tuple in self.tables.julia_objects(tuples) {
            let is_closed = matches!(self.tables.objects.get(tuple).shape(), Some(Shape::Instance { .. }));
            let fields = self.tables.objects.contents(tuple);
            let name = |field| {
                let value = self.memory.read(self.tables, field);
                match self.tables.values.enumerate(value)?[..] {
                    [&Literal::Symbol(symbol)] => Some(self.code.symbols.name(symbol).into()),
                    _ => None,
                }
            };
            let names: Option<_> = fields.map(name).collect();
            let names = names.filter(|_| is_closed).map(|names| Type::Value(Parameter::Names(names)));
            terms.push(self.code.types.intern(names.unwrap_or(Type::Unknown)));
        }
        terms
    }
}
