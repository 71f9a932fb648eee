//! Writes syntax trees as bytes, in the format that `julia/base/decode.rs` describes and reads.

use std::collections::HashMap;

use crate::syntax::{Expr, Form, Head};

#[derive(Default)]
pub struct Encoder {
    bytes: Vec<u8>,
    words: Vec<String>,
    word_numbers: HashMap<String, usize>,
    heads: Vec<Head>,
}

impl Encoder {
    /// Adds a tree, and returns where it starts.
    pub fn item(&mut self, item: &Expr) -> usize {
        let start = self.bytes.len();
        self.expr(item, item.span.start);
        start
    }

    /// Adds lists of words, and returns where they start.
    pub fn lists(&mut self, lists: &[Vec<&str>]) -> usize {
        let start = self.bytes.len();
        self.number(lists.len() as u64);
        for list in lists {
            self.number(list.len() as u64);
            list.iter().for_each(|word| self.text(word));
        }
        start
    }

    /// The number of a word.
    pub fn word(&mut self, word: &str) -> usize {
        *self.word_numbers.entry(word.to_owned()).or_insert_with(|| {
            self.words.push(word.to_owned());
            self.words.len() - 1
        })
    }

    /// The tables that the bytes refer to, as Rust.
    pub fn tables(&self) -> String {
        let mut bounds = vec![0];
        for word in &self.words {
            bounds.push(bounds[bounds.len() - 1] + word.len());
        }
        let heads: String = self.heads.iter().map(|head| format!("super::syntax::Head::{head:?}, ")).collect();
        format!(
            "static WORDS: &str = {:?};\nstatic WORD_BOUNDS: &[u32] = &{bounds:?};\n\
             static HEADS: &[super::syntax::Head] = &[{heads}];\n",
            self.words.concat()
        )
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    fn expr(&mut self, expr: &Expr, origin: u32) {
        self.number((expr.span.start - origin).into());
        self.number((expr.span.end - expr.span.start).into());
        match &expr.form {
            Form::Name(name) => self.tag(b'n').text(name),
            Form::Quoted(name) => self.tag(b'q').text(name),
            Form::Text(text) => self.tag(b't').text(text),
            Form::Bool(value) => self.tag(b'b').number((*value).into()),
            Form::Int(value) => self.tag(b'i').number(value.cast_unsigned()),
            Form::Float(value) => self.tag(b'f').number(value.to_bits()),
            Form::Char(value) => self.tag(b'c').number((*value).into()),
            Form::Wide { type_name, digits } => {
                self.tag(b'w').text(type_name);
                self.text(digits);
            }
            Form::Node(head, arguments) => {
                let number = self.heads.iter().position(|known| known == head).unwrap_or_else(|| {
                    self.heads.push(*head);
                    self.heads.len() - 1
                });
                self.tag(b'(').number(number as u64);
                self.number(arguments.len() as u64);
                arguments.iter().for_each(|argument| self.expr(argument, origin));
            }
        }
    }

    fn tag(&mut self, tag: u8) -> &mut Self {
        self.bytes.push(tag);
        self
    }

    fn text(&mut self, text: &str) {
        let word = self.word(text);
        self.number(word as u64);
    }

    fn number(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.bytes.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.bytes.push(value as u8);
    }
}
