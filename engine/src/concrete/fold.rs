//! Working out a call on literals ahead of time, by the primitive's real meaning.

use smallvec::SmallVec;

use super::call::{Call, World};
use super::fault::{Category, Complaint, Upset};
use super::heap::Heap;
use super::host::MemoryHost;
use super::meanings;
use super::shortcut::Shortcut;
use super::value::Value;
use crate::ir::{Code, Literal, PrimitiveId};
use crate::primitives::{self, Failure};
use crate::source::{Sources, Symbols};

/// The largest number and the longest string that are worked with.
const MAX_BITS: u64 = 256;
const MAX_CHARS: usize = 64;
const MAX_TEXT_BYTES: usize = 4096;

/// What a pure primitive really does with these arguments. `None` if it is not pure, or if an argument or the result
/// is large, or the result is a symbol or no literal at all.
pub(crate) fn fold(primitive: PrimitiveId, literals: &[&Literal]) -> Option<Result<Literal, Failure>> {
    let row = primitives::row(primitive);
    // A prefix lets a short text spell a huge exact number.
    let may_explode = || matches!(literals, [Literal::String(text), ..] if text.contains('#'));
    // The pure rows that Scheme keeps to its library take no strings, so such a row is Julia's. It may take a long one,
    // such as a pattern to check, and it may print a symbol, whose name is not at hand.
    let is_julia = row.name.starts_with('%');
    let is_fit = |literal: &&Literal| match literal {
        Literal::String(text) if is_julia => text.len() <= MAX_TEXT_BYTES,
        Literal::Symbol(_) => row.name != "%concatenate",
        _ => is_small(literal),
    };
    if !row.pure || !literals.iter().all(is_fit) || row.name == "string->number" && may_explode() {
        return None;
    }
    let mut heap = Heap::default();
    let arguments: SmallVec<[Value; 4]> = literals
        .iter()
        .map(|literal| match literal {
            // No other pure primitive looks at a symbol's name.
            Literal::Symbol(symbol) => Value::Symbol(*symbol),
            Literal::String(text) if is_julia => heap.text(text),
            other => heap.literal(other, &Symbols::default()),
        })
        .collect();
    let answer = Shortcut::of(row).on(&arguments, &mut heap).map(Ok).or_else(|| {
        let (mut host, code) = (MemoryHost::default(), Code::new(Sources::new("")));
        let mut world = World { max_bits: 2 * MAX_BITS, ..World::new(&mut host, &mut heap) };
        let mut call = Call { row, arguments: &arguments, heap: &mut heap, world: &mut world, code: &code };
        meanings::of(row).map(|meaning| call.check().and_then(|()| meaning(&mut call)))
    });
    match answer?.map_err(|upset| *upset) {
        Ok(Value::Symbol(_)) => None,
        Ok(value) => heap.as_literal(value).filter(is_small).map(Ok),
        // The kind of failure alone would not say which exception it is.
        Err(Upset::Fails(Complaint { category: Category::Exception(_), .. })) => None,
        Err(Upset::Fails(complaint)) => Some(Err(complaint.failure)),
        Err(_) => None,
    }
}

fn is_small(literal: &Literal) -> bool {
    match literal {
        Literal::Number(number) => number.bits() <= MAX_BITS,
        Literal::String(text) => text.chars().nth(MAX_CHARS).is_none(),
        _ => true,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Number;

    fn int(n: i64) -> Literal {
        Literal::Number(Number::Int(n))
    }

    fn folded(name: &str, arguments: &[Literal]) -> Option<Result<Literal, Failure>> {
        fold(primitives::find(name).unwrap(), &Vec::from_iter(arguments))
    }

    #[test]
    fn gives_real_results_and_failures() {
        assert_eq!(folded("+", &[int(1), int(2), int(3)]), Some(Ok(int(6))));
        assert_eq!(folded("/", &[int(1), int(0)]), Some(Err(Failure::Division)));
        assert_eq!(folded("string-ref", &[Literal::String("ab".into()), int(2)]), Some(Err(Failure::Bounds)));
        assert_eq!(folded("abs", &[Literal::Null]), Some(Err(Failure::Type)));
    }

    #[test]
    fn declines_what_is_large_or_impure() {
        assert_eq!(folded("expt", &[int(7), int(10_000_000)]), None);
        assert_eq!(folded("arithmetic-shift", &[int(1), int(300)]), None);
        assert_eq!(folded("random", &[int(5)]), None);
    }
}
