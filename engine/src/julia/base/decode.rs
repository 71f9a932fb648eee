//! Reads the bytes that the build script wrote.
//!
//! A number is in LEB128, and a name or a text is the number of a word. An expression is its start within its item, its
//! length, a tag, and its contents. A list is its length and its elements.

use std::cell::RefCell;
use std::rc::Rc;

use super::{HEADS, WORD_BOUNDS, word};
use crate::julia::syntax::{Expr, Form};
use crate::source::Span;

static BYTES: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/base.bin"));

thread_local! {
    /// The words that have been read as names, by number. Most come up many times.
    static NAMES: RefCell<Vec<Option<Rc<str>>>> = RefCell::new(vec![None; WORD_BOUNDS.len()]);
}

#[derive(Clone)]
pub struct Decoder {
    at: usize,
}

impl Decoder {
    pub fn at(offset: u32) -> Self {
        Self { at: offset as usize }
    }

    /// `origin` is where the item starts in the text.
    pub fn expr(&mut self, origin: u32) -> Expr {
        let start = origin + self.number() as u32;
        let span = Span { start, end: start + self.number() as u32 };
        let form = match self.byte() {
            b'n' => Form::Name(self.name()),
            b'q' => Form::Quoted(self.name()),
            b't' => Form::Text(self.word().into()),
            b'b' => Form::Bool(self.number() == 1),
            b'i' => Form::Int(self.number().cast_signed()),
            b'f' => Form::Float(f64::from_bits(self.number())),
            b'c' => Form::Char(char::from_u32(self.number() as u32).expect("a character was written")),
            b'w' => Form::Wide { type_name: self.word().into(), digits: self.word().into() },
            _ => Form::Node(
                HEADS[self.number() as usize],
                (0..self.number() as usize).map(|_| self.expr(origin)).collect(),
            ),
        };
        Expr { form, span }
    }

    pub fn lists(mut self) -> impl Iterator<Item = impl Iterator<Item = &'static str> + Clone> {
        (0..self.number()).map(move |_| {
            let length = self.number();
            let mut list = self.clone();
            for _ in 0..length {
                self.number();
            }
            (0..length).map(move |_| list.word())
        })
    }

    fn name(&mut self) -> Rc<str> {
        let number = self.number() as u32;
        NAMES.with_borrow_mut(|names| names[number as usize].get_or_insert_with(|| word(number).into()).clone())
    }

    fn word(&mut self) -> &'static str {
        word(self.number() as u32)
    }

    fn number(&mut self) -> u64 {
        let (mut value, mut shift) = (0, 0);
        loop {
            let byte = self.byte();
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return value;
            }
            shift += 7;
        }
    }

    fn byte(&mut self) -> u8 {
        self.at += 1;
        BYTES[self.at - 1]
    }
}
