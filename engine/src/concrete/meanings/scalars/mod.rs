//! The real meanings of the rows for Julia's numbers, text and streams.

pub(super) mod format;
pub(super) mod notation;
pub(super) mod numbers;
pub(super) mod patterns;
pub(super) mod streams;
pub(super) mod strings;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use crate::concrete::call::Call;
use crate::concrete::fault::{Answer, Upset};
use crate::concrete::heap::MAX_OBJECT_BYTES;
use crate::concrete::value::Value;

impl Call<'_, '_> {
    /// Any scalar, as Julia's `print` writes it. A string is not copied.
    fn plain(&self, index: usize) -> Cow<'_, str> {
        match self.arguments[index] {
            Value::Text(text) => Cow::Borrowed(&self.heap[text]),
            Value::String(_) => self.text(index).into(),
            Value::Char(c) => c.to_string().into(),
            Value::Symbol(symbol) => self.heap.symbols.name(symbol).into(),
            Value::Boolean(truth) => if truth { "true" } else { "false" }.into(),
            Value::Real(x) => notation::float_text(x).into(),
            Value::Void => "nothing".into(),
            _ => self.number(index).to_string().into(),
        }
    }

    /// The arguments from `start` on, printed one after another.
    fn joined(&self, start: usize) -> Answer<String> {
        let mut text = String::new();
        for index in start..self.arguments.len() {
            text.push_str(&self.plain(index));
            afford_bytes(text.len())?;
        }
        Ok(text)
    }

    /// A number or a truth value, to the nearest `f64`.
    fn float(&self, index: usize) -> f64 {
        match self.arguments[index] {
            Value::Real(x) => x,
            Value::Boolean(truth) => truth.into(),
            _ => self.number(index).real(),
        }
    }

    /// The offset that a byte's index stands for, kept within a sequence of `length` bytes or at its end.
    fn offset(&self, index: usize, length: usize) -> usize {
        (self.int(index).max(1) as usize - 1).min(length)
    }

    fn give_string(&mut self, text: impl Into<Box<str>>) -> Answer {
        Ok(Value::Text(self.heap.allocate(text.into())))
    }
}

fn afford_bytes(count: usize) -> Answer<()> {
    if count > MAX_OBJECT_BYTES { Err(Box::new(Upset::Exhausted("a string would be too large"))) } else { Ok(()) }
}
