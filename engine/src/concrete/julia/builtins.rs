//! The real meanings of the builtins that give a value at once.

use std::rc::Rc;

use smallvec::SmallVec;

use crate::concrete::Observer;
use crate::concrete::call::reserve;
use crate::concrete::fault::{Answer, Upset};
use crate::concrete::heap::{InstanceId, MAX_OBJECT_BYTES};
use crate::concrete::interpreter::Interpreter;
use crate::concrete::value::Value;
use crate::ir::Code;
use crate::primitives::{self, Builtin, Failure, Misuse, Reflection};
use crate::types::{Sort, Truth, TypeId};

impl<O: Observer> Interpreter<'_, O> {
    /// The arguments are as many as the builtin's row asks for.
    pub(super) fn builtin(&mut self, builtin: Builtin, code: &Code) -> Answer {
        let argument = |index: usize| self.arguments.get(index).copied().unwrap_or(Value::Void);
        let ([first, second, third], types) = ([argument(0), argument(1), argument(2)], &code.types);
        match builtin {
            Builtin::Second => Ok(second),
            Builtin::Identical => Ok(self.heap.identical(first, second, types).into()),
            Builtin::Isa if let Value::Type(ty) = second => Ok(self.is_of_type(first, ty, code).into()),
            Builtin::ObjectId => Ok(Value::Int(self.heap.object_id(first, types))),
            Builtin::TypeAssert => self.assert_type(first, self.heap.term(second, code)?, code),
            Builtin::Defined if first == Value::UNASSIGNED => {
                Err(Upset::misuse(Misuse::UndefinedVariable { name: self.heap.term(second, code)? }, code))
            }
            Builtin::Defined => Ok(first),
            Builtin::Tuple => self.heap.tuple(self.arguments.clone(), code),
            Builtin::NamedTuple | Builtin::WithField | Builtin::WithoutField => self.named_tuple(builtin, code),
            Builtin::New => self.construct(self.heap.term(first, code)?, code),
            Builtin::GetField | Builtin::VectorGet => {
                assigned(self.heap.items(first)[self.place(first, second, code)?], code)
            }
            Builtin::IsAssigned => {
                let place = self.place(first, second, code);
                Ok(place.is_ok_and(|place| self.heap.items(first)[place] != Value::UNASSIGNED).into())
            }
            Builtin::SetField => self.set_field(first, second, third, code),
            Builtin::Vector => {
                let vector = self.heap.array(self.heap.term(first, code)?, Vec::new(), types)?;
                self.resize(vector, second, code)
            }
            Builtin::VectorOf => self.heap.array(self.heap.term(first, code)?, self.arguments[1..].to_vec(), types),
            Builtin::Vect => self.heap.array(self.heap.runtime_types(&[first], code)[0], self.arguments.clone(), types),
            Builtin::VectorLength => Ok(self.heap.items(first).len().into()),
            Builtin::VectorSet => self.set_element(first, third, second, code),
            Builtin::VectorUndefine => self.set_element(first, second, Value::UNASSIGNED, code),
            Builtin::VectorResize => self.resize(first, second, code),
            Builtin::VectorMove => self.move_elements(code),
            Builtin::VectorPush => {
                let length = Value::from(self.heap.items(first).len() + 1);
                self.resize(first, length, code)?;
                self.set_element(first, length, second, code)
            }
            Builtin::ItemType => Ok(self.item_type(first, second, code).map_or(third, Value::Type)),
            Builtin::UnknownOf => Err(Upset::fails(Failure::Raise, "an unknown value cannot be made".into(), None)),
            _ => self.reflect(builtin, code),
        }
    }

    fn reflect(&mut self, builtin: Builtin, code: &Code) -> Answer {
        let term = |(index, &value): (usize, &Value)| match index {
            0 if builtin.looks_at_value() => Ok(self.heap.type_of(value, code)),
            _ => self.heap.term(value, code),
        };
        let terms: SmallVec<[TypeId; 4]> = self.arguments.iter().enumerate().map(term).collect::<Answer<_>>()?;
        match builtin.reflect(&code.types, &terms) {
            (_, Some(misuse)) => Err(Upset::misuse(misuse, code)),
            (Some(Reflection::Type(ty)), _) => self.heap.value_of_term(ty, code),
            (Some(Reflection::Truth(truth)), _) => Ok((truth == Truth::Yes).into()),
            (Some(Reflection::Count(Some(count))), _) => Ok(count.into()),
            (Some(Reflection::Text(Some(text))), _) => Ok(self.heap.text(&text)),
            (Some(Reflection::Name(Some(name))), _) => Ok(Value::Symbol(self.heap.symbols.intern(&name))),
            _ => Err(Box::new(Upset::Exhausted("a type is too intricate to look into"))),
        }
    }

    fn assert_type(&self, value: Value, wanted: TypeId, code: &Code) -> Answer {
        if self.is_of_type(value, wanted, code) {
            return Ok(value);
        }
        Err(Upset::misuse(Misuse::WrongType { actual: self.heap.type_of(value, code), wanted }, code))
    }

    fn is_of_type(&self, value: Value, wanted: TypeId, code: &Code) -> bool {
        let actual = self.heap.type_of(value, code);
        actual == wanted || code.types.is_subtype(actual, wanted)
    }

    fn construct(&mut self, ty: TypeId, code: &Code) -> Answer {
        let mut items = self.arguments[1..].to_vec();
        let fields = code
            .types
            .fields_to_fill(ty, items.len())
            .ok_or_else(|| Upset::misuse(Misuse::NoInstances { ty }, code))?;
        for (field, &item) in fields.iter().zip(&items) {
            self.assert_type(item, field.ty, code)?;
        }
        let left_out = |ty| match ty {
            TypeId::INT => Value::Int(0),
            TypeId::FLOAT => Value::Real(0.0),
            TypeId::BOOL => Value::FALSE,
            TypeId::CHAR => Value::Char('\0'),
            _ => Value::UNASSIGNED,
        };
        items.extend(fields[items.len()..].iter().map(|field| left_out(field.ty)));
        self.heap.instance(ty, items, &code.types)
    }

    fn named_tuple(&mut self, builtin: Builtin, code: &Code) -> Answer {
        let base = self.arguments[0];
        let name =
            |value| if let Value::Symbol(symbol) = value { Some(self.heap.symbols.name(symbol).into()) } else { None };
        let given: Vec<Rc<str>> = self.arguments[1..].iter().copied().map_while(name).collect();
        let (ty, items) = (self.heap.type_of(base, code), self.heap.items(base));
        let refusal = || Upset::misuse(Misuse::NoInstances { ty }, code);
        let fields = builtin.rearrange(&code.types, ty, &given).ok_or_else(refusal)?;
        let items: Vec<_> =
            fields.iter().map(|(_, place)| place.map_or_else(|| self.arguments[2], |at| items[at])).collect();
        let names = fields.into_iter().map(|(name, _)| name).collect();
        let ty = code.types.named_tuple(names, &self.heap.runtime_types(&items, code));
        self.heap.instance(ty, items, &code.types)
    }

    /// Where in an object's items a key leads.
    #[inline]
    fn place(&self, object: Value, key: Value, code: &Code) -> Answer<usize> {
        let (owner, count) = (self.heap.type_of(object, code), self.heap.items(object).len());
        let place = match key {
            Value::Int(place) => usize::try_from(place.wrapping_sub(1)).ok(),
            Value::Symbol(name) => {
                let name = self.heap.symbols.name(name);
                code.types.fields(owner).and_then(|fields| fields.iter().position(|field| *field.name == *name))
            }
            _ => None,
        };
        place.filter(|&place| place < count).ok_or_else(|| {
            let key = self.heap.term(key, code).unwrap_or(TypeId::UNKNOWN);
            Upset::misuse(primitives::missing(&code.types, owner, key), code)
        })
    }

    fn set_field(&mut self, object: Value, key: Value, value: Value, code: &Code) -> Answer {
        let (place, owner) = (self.place(object, key, code)?, self.heap.type_of(object, code));
        let field = code.types.fields(owner).and_then(|fields| fields.get(place).cloned());
        let is_mutable = code.types.sort(owner) == Some(Sort::MutableStruct);
        let (Value::Instance(id), Some(field)) = (object, field.filter(|field| is_mutable && !field.is_const)) else {
            return Err(Upset::misuse(Misuse::Immutable { owner, key: self.heap.term(key, code)? }, code));
        };
        self.heap[id].items[place] = self.assert_type(value, field.ty, code)?;
        Ok(value)
    }

    #[inline]
    fn set_element(&mut self, vector: Value, index: Value, element: Value, code: &Code) -> Answer {
        let (id, place) = (self.vector(vector, code)?, self.place(vector, index, code)?);
        self.heap[id].items[place] = element;
        Ok(vector)
    }

    fn move_elements(&mut self, code: &Code) -> Answer {
        let [target, to, source, from, Value::Int(count @ 1..)] = self.arguments[..] else {
            return Ok(self.arguments[0]);
        };
        let stretch = |vector, start| {
            let first = self.place(vector, start, code)?;
            self.place(vector, Value::Int(count.saturating_add(first as i64)), code).map(|last| first..last + 1)
        };
        let (to, from) = (stretch(target, to)?, stretch(source, from)?);
        match (self.vector(target, code)?, self.vector(source, code)?) {
            (into, out_of) if into == out_of => self.heap[into].items.copy_within(from, to.start),
            (into, out_of) => {
                let moved = self.heap[out_of].items[from].to_vec();
                self.heap[into].items[to].copy_from_slice(&moved);
            }
        }
        Ok(target)
    }

    fn resize(&mut self, vector: Value, length: Value, code: &Code) -> Answer {
        let id = self.vector(vector, code)?;
        let length = if let Value::Int(length) = length { usize::try_from(length).unwrap_or(0) } else { 0 };
        if length > MAX_OBJECT_BYTES / size_of::<Value>() {
            reserve::<Value>(length)?;
        }
        self.heap.note_growth(length.saturating_sub(self.heap[id].items.len()) * size_of::<Value>());
        self.heap[id].items.resize(length, Value::UNASSIGNED);
        Ok(vector)
    }

    fn vector(&self, value: Value, code: &Code) -> Answer<InstanceId> {
        let Value::Array(id) = value else {
            let (actual, wanted) = (self.heap.type_of(value, code), code.types.vector(TypeId::UNKNOWN));
            return Err(Upset::misuse(Misuse::WrongType { actual, wanted }, code));
        };
        Ok(id)
    }

    fn item_type(&mut self, next: Value, iterator: Value, code: &Code) -> Option<TypeId> {
        match self.heap.items(next) {
            [] => self.observer.item_type(self.stack.current.user_call, self.heap.type_of(iterator, code)),
            items => self.heap.runtime_types(&items[..1], code).pop(),
        }
    }
}

#[inline]
fn assigned(value: Value, code: &Code) -> Answer {
    if value == Value::UNASSIGNED { Err(Upset::misuse(Misuse::UndefinedReference, code)) } else { Ok(value) }
}
