//! One call of a primitive, as its real meaning sees it.
//!
//! The number of arguments, their kinds and their fixed bounds are checked here, from the primitive's row. So a meaning
//! takes its arguments apart without looking, and reports only what the row cannot express.

use std::ops::Range;

use super::fault::{Answer, Upset};
use super::heap::{BytevectorId, Heap, MAX_OBJECT_BYTES, PairId, PortId, StringId, VectorId};
use super::host::Host;
use super::meanings::Patterns;
use super::port::{Port, Sink, Supply};
use super::print::Style;
use super::value::{Generation, Value};
use crate::ir::{Code, Kinds};
use crate::number::{MAX_BITS, Number};
use crate::primitives::{Failure, Hazard, Primitive};
use crate::source::Symbol;

/// All that a primitive can change, besides the heap.
pub(super) struct World<'h> {
    pub host: &'h mut dyn Host,
    /// The current ports.
    pub input: PortId,
    pub output: PortId,
    pub errors: PortId,
    /// Seeded alike in every run.
    pub random: fastrand::Rng,
    pub last_generation: Generation,
    /// The size of the largest exact number that may be computed.
    pub max_bits: u64,
    pub patterns: Patterns,
}

pub(super) struct Call<'a, 'h> {
    pub row: &'static Primitive,
    pub arguments: &'a [Value],
    pub heap: &'a mut Heap,
    pub world: &'a mut World<'h>,
    pub code: &'a Code,
}

impl<'h> World<'h> {
    pub fn new(host: &'h mut dyn Host, heap: &mut Heap) -> Self {
        Self {
            host,
            input: heap.allocate(Port::input(Kinds::TEXT_IN, Supply::Stdin)),
            output: heap.allocate(Port::output(Kinds::TEXT_OUT, Sink::Stdout)),
            errors: heap.allocate(Port::output(Kinds::TEXT_OUT, Sink::Stderr)),
            random: fastrand::Rng::with_seed(1),
            last_generation: 0,
            max_bits: MAX_BITS,
            patterns: Patterns::default(),
        }
    }
}

/// Defines the method that takes an argument of one kind apart.
macro_rules! accessors {
    ($($name:ident: $variant:ident -> $inside:ty;)*) => {$(
        pub fn $name(&self, index: usize) -> $inside {
            match self.arguments[index] {
                Value::$variant(inside) => inside,
                _ => unreachable!("the row of {} admits another kind of argument", self.row.name),
            }
        }
    )*};
}

impl Call<'_, '_> {
    accessors! {
        real: Real -> f64;
        char: Char -> char;
        symbol: Symbol -> Symbol;
        pair: Pair -> PairId;
        string: String -> StringId;
        vector: Vector -> VectorId;
        bytevector: Bytevector -> BytevectorId;
        port: Port -> PortId;
    }

    /// Holds the arguments to the row.
    pub fn check(&self) -> Answer<()> {
        let (row, count) = (self.row, self.arguments.len());
        if !row.accepts(count) {
            return Err(Upset::arity(
                row.name,
                row.required,
                row.rest.is_none().then_some(row.parameters.len()),
                count,
            ));
        }
        for (index, &argument) in self.arguments.iter().enumerate() {
            if !row.parameter(index).contains(self.heap.kind(argument)) {
                return Err(self.needs(Failure::Type, &row.parameter(index).wanted(), index));
            }
        }
        for hazard in row.hazards {
            if let Hazard::Within(index, low, high) = *hazard
                && self.arguments.get(index).is_some_and(|&argument| self.heap.kind(argument) == Kinds::INTEGER)
                && !self.number(index).is_within(low, high)
            {
                let end = if high == i64::MAX { "on".to_owned() } else { format!("to {high}") };
                return Err(self.needs(Failure::Bounds, &format!("an integer from {low} {end}"), index));
            }
        }
        Ok(())
    }

    /// The failure of a call whose argument at `index` is not what was `wanted`.
    pub fn needs(&self, failure: Failure, wanted: &str, index: usize) -> Box<Upset> {
        Upset::fails(failure, format!("{} needs {wanted}, but got", self.row.name), Some(self.arguments[index]))
    }

    /// An optional argument, taken apart by `accessor`.
    pub fn optional<T>(&self, index: usize, accessor: fn(&Self, usize) -> T) -> Option<T> {
        (index < self.arguments.len()).then(|| accessor(self, index))
    }

    /// Every argument, taken apart by `accessor`.
    pub fn each<'c, T>(&'c self, accessor: fn(&'c Self, usize) -> T) -> impl Iterator<Item = T> + Clone {
        (0..self.arguments.len()).map(move |index| accessor(self, index))
    }

    /// Whether each argument is `related` to the next.
    pub fn chain(&self, related: impl Fn(usize, usize) -> bool) -> Answer {
        Ok((1..self.arguments.len()).all(|index| related(index - 1, index)).into())
    }

    pub fn number(&self, index: usize) -> Number {
        match self.arguments[index] {
            Value::Int(n) => Number::Int(n),
            Value::Number(number) => self.heap[number].clone(),
            _ => Number::Real(self.real(index)),
        }
    }

    /// An exact integer, or the nearest that fits 64 bits.
    pub fn int(&self, index: usize) -> i64 {
        if let Value::Int(n) = self.arguments[index] { n } else { self.number(index).real() as i64 }
    }

    pub fn chars(&self, index: usize) -> &[char] {
        &self.heap[self.string(index)]
    }

    pub fn text(&self, index: usize) -> String {
        match self.arguments[index] {
            Value::Text(text) => self.heap[text].to_string(),
            _ => self.chars(index).iter().collect(),
        }
    }

    pub fn bytes(&self, index: usize) -> &[u8] {
        &self.heap[self.bytevector(index)]
    }

    /// The whole text of an argument. Shared parts can make it far larger than the value.
    pub fn printed(&self, index: usize, style: Style) -> Answer<String> {
        const LIMIT: usize = MAX_OBJECT_BYTES / 8;
        let text = self.heap.print(self.arguments[index], self.code, style, LIMIT);
        if text.len() > LIMIT { Err(Box::new(Upset::Exhausted("a value is too large to print"))) } else { Ok(text) }
    }

    /// The argument at `index`, which must be within `allowed`.
    pub fn index(&self, index: usize, allowed: Range<usize>) -> Answer<usize> {
        usize::try_from(self.int(index)).ok().filter(|n| allowed.contains(n)).ok_or_else(|| {
            let wanted = match allowed.clone().next_back() {
                Some(last) => format!("an index from {} to {last}", allowed.start),
                None => "an index, and there is none that fits".to_owned(),
            };
            self.needs(Failure::Bounds, &wanted, index)
        })
    }

    /// The part of a sequence of `length` elements that an optional start at `index`, and end after it, pick out.
    pub fn range(&self, index: usize, length: usize) -> Answer<Range<usize>> {
        let given = |index| index < self.arguments.len();
        let start = if given(index) { self.index(index, 0..length + 1)? } else { 0 };
        Ok(start..if given(index + 1) { self.index(index + 1, start..length + 1)? } else { length })
    }

    /// Copies of `fill`, as many as the first argument says.
    pub fn filled<T: Clone>(&self, fill: T) -> Answer<Vec<T>> {
        let mut items = reserve(self.int(0) as usize)?;
        items.resize(self.int(0) as usize, fill);
        Ok(items)
    }

    /// Refuses to compute an exact number of this size, if it is too large.
    pub fn afford(&self, bits: u64) -> Answer<()> {
        if bits > self.world.max_bits { Err(Upset::too_large_a_number()) } else { Ok(()) }
    }

    pub fn give_number(&mut self, number: Number) -> Answer {
        Ok(self.heap.number(number))
    }

    pub fn give_text(&mut self, text: &str) -> Answer {
        Ok(self.heap.string(text))
    }

    pub fn give_chars(&mut self, chars: Vec<char>) -> Answer {
        Ok(Value::String(self.heap.allocate(chars)))
    }

    pub fn give_bytes(&mut self, bytes: Vec<u8>) -> Answer {
        Ok(Value::Bytevector(self.heap.allocate(bytes)))
    }

    pub fn give_port(&mut self, port: Port) -> Answer {
        Ok(Value::Port(self.heap.allocate(port)))
    }

    pub fn give_vector(&mut self, items: Vec<Value>) -> Answer {
        Ok(Value::Vector(self.heap.allocate(items)))
    }
}

/// Room for an object's elements, unless it would be too large.
pub(super) fn reserve<T>(length: usize) -> Answer<Vec<T>> {
    let mut items = Vec::new();
    if length > MAX_OBJECT_BYTES / size_of::<T>() || items.try_reserve_exact(length).is_err() {
        return Err(Box::new(Upset::Exhausted("an object would be too large")));
    }
    Ok(items)
}
