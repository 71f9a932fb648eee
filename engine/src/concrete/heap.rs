//! The objects of a real run, in one arena for each type, and a mark-and-sweep collector.
//!
//! Allocation never collects. The interpreter calls [`Heap::collect`] between instructions, when it can name every
//! root, so a primitive may hold values anywhere while it works.

use std::ops::{Index, IndexMut};

use cranelift_entity::{EntityRef, entity_impl};

use super::fault::Fault;
use super::julia::Instance;
use super::port::Port;
use super::stack::Segment;
use super::value::{Closure, Pair, Record, Value};
use crate::ir::{Kinds, Literal};
use crate::number::Number;
use crate::source::Symbols;

/// The size of the largest object.
pub(super) const MAX_OBJECT_BYTES: usize = 1 << 30;

/// How many bytes may be allocated between collections, however little is live.
const LEAST_ALLOWANCE: usize = 4 << 20;

/// What an open port counts for. It is large so that forgotten files are closed before the system runs out of them.
const PORT_BYTES: usize = 32 << 10;

/// Declares each arena with its id, the type of its objects, and how many bytes one of them owns elsewhere.
macro_rules! arenas {
    ($($arena:ident: $id:ident => $object:ty, $owned:expr;)*) => {
        #[derive(Default)]
        pub(crate) struct Heap {
            $($arena: Arena<$object>,)*
            /// The run's own names. They are numbered apart from the program's, which `eval` adds to.
            pub symbols: Symbols,
            /// Bytes allocated since the last collection, and bytes that survived it.
            fresh: usize,
            live: usize,
        }

        impl Heap {
            /// Frees what is not marked, and returns the bytes that the arenas still take.
            fn sweep(&mut self) -> usize {
                0 $(+ self.$arena.sweep())*
            }
        }

        $(
            #[derive(Clone, Copy, PartialEq, Eq, Hash)]
            pub(crate) struct $id(u32);
            entity_impl!($id);

            impl Object for $object {
                type Id = $id;

                fn arena(heap: &mut Heap) -> &mut Arena<Self> {
                    &mut heap.$arena
                }

                fn bytes(&self) -> usize {
                    let owned: fn(&Self) -> usize = $owned;
                    size_of::<Self>() + owned(self)
                }
            }

            impl Index<$id> for Heap {
                type Output = $object;

                fn index(&self, id: $id) -> &$object {
                    self.$arena.objects[id.index()].as_ref().expect("a reachable object is never freed")
                }
            }

            impl IndexMut<$id> for Heap {
                fn index_mut(&mut self, id: $id) -> &mut $object {
                    self.$arena.objects[id.index()].as_mut().expect("a reachable object is never freed")
                }
            }
        )*
    };
}

arenas! {
    pairs: PairId => Pair, |_| 0;
    cells: CellId => Value, |_| 0;
    numbers: NumberId => Number, |number| number.bits() as usize / 8;
    strings: StringId => Vec<char>, |text| size_of_val(&text[..]);
    texts: TextId => Box<str>, |text| text.len();
    vectors: VectorId => Vec<Value>, |items| size_of_val(&items[..]);
    bytevectors: BytevectorId => Vec<u8>, Vec::len;
    closures: ClosureId => Closure, |closure| size_of_val(&closure.captures[..]);
    records: RecordId => Record, |record| size_of_val(&record.fields[..]);
    instances: InstanceId => Instance, |instance| size_of_val(&instance.items[..]);
    segments: SegmentId => Segment, Segment::owned_bytes;
    faults: FaultId => Fault, |fault| fault.message.len();
    ports: PortId => Port, |_| PORT_BYTES;
}

/// A type that has an arena.
pub(crate) trait Object: Sized {
    type Id: EntityRef;

    fn arena(heap: &mut Heap) -> &mut Arena<Self>;

    fn bytes(&self) -> usize;
}

pub(crate) struct Arena<T> {
    objects: Vec<Option<T>>,
    marks: Vec<bool>,
    free: Vec<u32>,
}

impl Heap {
    #[inline]
    pub fn allocate<T: Object>(&mut self, object: T) -> T::Id {
        self.fresh += object.bytes();
        let arena = T::arena(self);
        if let Some(index) = arena.free.pop() {
            arena.objects[index as usize] = Some(object);
            return T::Id::new(index as usize);
        }
        arena.objects.push(Some(object));
        arena.marks.push(false);
        T::Id::new(arena.objects.len() - 1)
    }

    /// Counts what an object has grown by towards the next collection.
    pub fn note_growth(&mut self, bytes: usize) {
        self.fresh += bytes;
    }

    #[inline]
    pub fn cons(&mut self, car: Value, cdr: Value) -> Value {
        Value::Pair(self.allocate(Pair { car, cdr }))
    }

    pub fn list(&mut self, items: &[Value], tail: Value) -> Value {
        items.iter().rfold(tail, |rest, &item| self.cons(item, rest))
    }

    pub fn string(&mut self, text: &str) -> Value {
        Value::String(self.allocate(text.chars().collect::<Vec<_>>()))
    }

    pub fn text(&mut self, text: &str) -> Value {
        Value::Text(self.allocate(Box::<str>::from(text)))
    }

    pub fn number(&mut self, number: Number) -> Value {
        match number {
            Number::Int(n) => Value::Int(n),
            Number::Real(x) => Value::Real(x),
            boxed => Value::Number(self.allocate(boxed)),
        }
    }

    /// Hands `visit` each element of a list, and tells whether the list is proper. It ends on a cyclic one too.
    pub fn walk(&self, mut list: Value, mut visit: impl FnMut(Value)) -> bool {
        let (mut landmark, mut steps) = (None, 0_usize);
        while let Value::Pair(pair) = list {
            if landmark == Some(pair) {
                return false;
            }
            steps += 1;
            if steps.is_power_of_two() {
                landmark = Some(pair);
            }
            visit(self[pair].car);
            list = self[pair].cdr;
        }
        list == Value::Null
    }

    /// What `(values item ...)` returns.
    pub fn values(&mut self, items: &[Value]) -> Value {
        if let [one] = items { *one } else { Value::Values(self.allocate(items.to_vec())) }
    }

    /// The value of a literal whose symbol, if it is one, belongs to `symbols`.
    pub fn literal(&mut self, literal: &Literal, symbols: &Symbols) -> Value {
        match literal {
            Literal::Void => Value::Void,
            Literal::Null => Value::Null,
            Literal::Boolean(truth) => Value::Boolean(*truth),
            Literal::Char(c) => Value::Char(*c),
            Literal::Symbol(symbol) => Value::Symbol(self.symbols.intern(symbols.name(*symbol))),
            Literal::String(text) => self.string(text),
            Literal::Number(number) => self.number(number.clone()),
        }
    }

    /// The literal that a value is, if it is one. A symbol belongs to [`Heap::symbols`].
    pub fn as_literal(&self, value: Value) -> Option<Literal> {
        Some(match value {
            Value::Void => Literal::Void,
            Value::Null => Literal::Null,
            Value::Boolean(truth) => Literal::Boolean(truth),
            Value::Char(c) => Literal::Char(c),
            Value::Symbol(symbol) => Literal::Symbol(symbol),
            Value::String(text) => Literal::String(String::from_iter(&self[text]).into()),
            Value::Text(text) => Literal::String((*self[text]).into()),
            Value::Int(n) => Literal::Number(Number::Int(n)),
            Value::Real(x) => Literal::Number(Number::Real(x)),
            Value::Number(number) => Literal::Number(self[number].clone()),
            _ => return None,
        })
    }

    /// The one kind that a value has.
    #[inline]
    pub fn kind(&self, value: Value) -> Kinds {
        match value {
            Value::Void => Kinds::VOID,
            Value::Null => Kinds::NULL,
            Value::Eof => Kinds::EOF,
            Value::Boolean(true) => Kinds::TRUE,
            Value::Boolean(false) => Kinds::FALSE,
            Value::Int(_) => Kinds::INTEGER,
            Value::Real(_) => Kinds::REAL,
            Value::Number(number) => Literal::kind_of_number(&self[number]),
            Value::Char(_) => Kinds::CHAR,
            Value::Symbol(_) => Kinds::SYMBOL,
            Value::Pair(_) => Kinds::PAIR,
            Value::String(_) | Value::Text(_) => Kinds::STRING,
            Value::Vector(_) | Value::Array(_) => Kinds::VECTOR,
            Value::Bytevector(_) => Kinds::BYTEVECTOR,
            Value::Record(_) | Value::Instance(_) => Kinds::RECORD,
            Value::Port(port) => self[port].kind,
            Value::Values(_) => Kinds::VALUES,
            Value::Undefined | Value::Fault(_) | Value::Cell(_) => Kinds::CONTROL,
            Value::Primitive(_)
            | Value::Singleton(_)
            | Value::Type(_)
            | Value::Closure(_)
            | Value::Library { .. }
            | Value::RecordProcedure(..)
            | Value::Continuation(_) => Kinds::PROCEDURE,
        }
    }

    /// Whether a value that has parts, or can be changed, has not been freed. Its place may be taken again later.
    pub fn has(&self, value: Value) -> bool {
        match value {
            Value::Pair(id) => self.pairs.has(id),
            Value::Cell(id) => self.cells.has(id),
            Value::String(id) => self.strings.has(id),
            Value::Vector(id) | Value::Values(id) => self.vectors.has(id),
            Value::Bytevector(id) => self.bytevectors.has(id),
            Value::Closure(id) => self.closures.has(id),
            Value::Record(id) => self.records.has(id),
            Value::Instance(id) | Value::Array(id) => self.instances.has(id),
            _ => false,
        }
    }

    /// Whether enough has been allocated to pay for a collection.
    #[inline]
    pub fn is_due(&self) -> bool {
        self.fresh > self.live + LEAST_ALLOWANCE
    }

    /// Frees every object that `roots` do not reach.
    pub fn collect(&mut self, roots: impl Iterator<Item = Value>) {
        let mut pending = Vec::new();
        let mut root_bytes = 0;
        for root in roots {
            root_bytes += size_of::<Value>();
            self.mark(root, &mut pending);
            while let Some(value) = pending.pop() {
                self.mark(value, &mut pending);
            }
        }
        (self.fresh, self.live) = (0, root_bytes + self.sweep());
    }

    /// Marks an object, and if it was unmarked adds its parts to `pending`.
    fn mark(&mut self, value: Value, pending: &mut Vec<Value>) {
        match value {
            Value::Pair(id) => pending.extend(self.pairs.mark(id).into_iter().flat_map(|pair| [pair.cdr, pair.car])),
            Value::Cell(id) => pending.extend(self.cells.mark(id)),
            Value::Vector(id) | Value::Values(id) => pending.extend(self.vectors.mark(id).into_iter().flatten()),
            Value::Closure(id) => pending.extend(self.closures.mark(id).into_iter().flat_map(|it| &it.captures)),
            Value::Record(id) => pending.extend(self.records.mark(id).into_iter().flat_map(|it| &it.fields)),
            Value::Instance(id) | Value::Array(id) => {
                pending.extend(self.instances.mark(id).into_iter().flat_map(|it| &it.items))
            }
            Value::Continuation(rest) => {
                pending.extend(self.segments.mark(rest.segment).into_iter().flat_map(Segment::values));
            }
            Value::Number(id) => _ = self.numbers.mark(id),
            Value::String(id) => _ = self.strings.mark(id),
            Value::Text(id) => _ = self.texts.mark(id),
            Value::Bytevector(id) => _ = self.bytevectors.mark(id),
            Value::Fault(id) => _ = self.faults.mark(id),
            Value::Port(id) => _ = self.ports.mark(id),
            _ => {}
        }
    }
}

impl<T> Default for Arena<T> {
    fn default() -> Self {
        Self { objects: Vec::new(), marks: Vec::new(), free: Vec::new() }
    }
}

impl<T: Object> Arena<T> {
    fn has(&self, id: T::Id) -> bool {
        self.objects[id.index()].is_some()
    }

    /// Marks an object, and returns it if it was unmarked.
    fn mark(&mut self, id: T::Id) -> Option<&T> {
        let marked = std::mem::replace(&mut self.marks[id.index()], true);
        self.objects[id.index()].as_ref().filter(|_| !marked)
    }

    /// A free place counts for a little, so that sweeping a large arena that is mostly empty is paid for too.
    fn sweep(&mut self) -> usize {
        let mut bytes = 0;
        self.free.clear();
        for (index, (object, mark)) in self.objects.iter_mut().zip(&mut self.marks).enumerate().rev() {
            if std::mem::take(mark) {
                bytes += object.as_ref().map_or(0, T::bytes);
            } else {
                *object = None;
                self.free.push(index as u32);
            }
        }
        bytes + self.free.len() * size_of::<T>() / 4
    }
}
