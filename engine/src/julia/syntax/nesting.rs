//! Estimates from the tokens how deep the parser will recurse, so that what is too deep never gets to it.
//!
//! Each open bracket or block is a level, and so is each operator that may still wait for its operand there.

use super::tokens::Kind;

#[derive(Default)]
pub struct Nesting {
    /// The levels around the current one.
    outer: Vec<Level>,
    level: Level,
    /// Whether the last token completes an operand.
    pub after_operand: bool,
    /// Whether it is an operator with an operand before it.
    pub after_infix: bool,
    after_type_keyword: bool,
    /// Whether a line break here would not end the statement.
    awaits_operand: bool,
    has_stray_closer: bool,
}

#[derive(Clone, Copy, Default)]
struct Level {
    enclosure: Enclosure,
    /// Whether `begin` and `end` are indices.
    in_index: bool,
    /// The depth at which it starts.
    base: usize,
    /// The operators that reach over commas, as the `=` in `a = b, c = d`.
    loose: usize,
    /// The operators since the last comma.
    tight: usize,
    /// `tight` at the last `+` and the last `*`, while the next would only add an argument to the same call.
    sum: Option<usize>,
    product: Option<usize>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Enclosure {
    #[default]
    Block,
    Round,
    Square,
}

const BLOCK_OPENERS: [&str; 12] =
    ["function", "macro", "if", "for", "while", "begin", "let", "do", "try", "quote", "struct", "module"];

impl Nesting {
    /// Takes the next token, whose text is `word`.
    pub fn take(&mut self, kind: Kind, word: &str, is_spaced: bool) {
        if kind == Kind::Comment || (kind == Kind::Newline && self.awaits_operand) {
            return;
        }
        self.after_infix = kind == Kind::Operator && self.after_operand;
        match word {
            "type" if self.after_type_keyword => self.open(Enclosure::Block, false),
            _ => self.significant(kind, word, is_spaced),
        }
        self.awaits_operand = matches!(kind, Kind::Operator | Kind::Comma) && !self.after_operand;
        self.after_type_keyword = matches!(word, "abstract" | "primitive");
    }

    /// Whether the text stops inside a bracket or a block, or after an operator.
    pub fn is_unfinished(&self) -> bool {
        (self.awaits_operand || !self.is_at_top()) && !self.has_stray_closer
    }

    pub fn is_at_top(&self) -> bool {
        self.outer.is_empty()
    }

    pub fn is_in_brackets(&self) -> bool {
        self.level.enclosure != Enclosure::Block
    }

    pub fn is_in_index(&self) -> bool {
        self.level.in_index
    }

    pub fn depth(&self) -> usize {
        self.level.base + self.level.loose + self.level.tight
    }

    fn significant(&mut self, kind: Kind, word: &str, is_spaced: bool) {
        let starts_item = self.after_operand && is_spaced && self.level.enclosure == Enclosure::Square;
        match kind {
            Kind::Keyword => self.keyword(word),
            Kind::Name if matches!(word, "in" | "isa") && self.after_operand => self.operator(word),
            Kind::Operator => self.operator(word),
            Kind::Macro => self.prefix(),
            Kind::Comma if self.level.enclosure == Enclosure::Block => self.end_item(),
            Kind::Newline if self.level.enclosure == Enclosure::Round => {}
            Kind::Comma | Kind::Semicolon | Kind::Newline => self.end_statement(),
            Kind::Close => self.close(self.level.enclosure != Enclosure::Block),
            Kind::Open => {
                let in_index = self.level.in_index || (word == "[" && self.after_operand && !is_spaced);
                if starts_item {
                    self.end_item();
                } else if self.after_operand && word != "$(" {
                    self.level.tight += 1;
                }
                self.open(if word == "[" { Enclosure::Square } else { Enclosure::Round }, in_index);
            }
            _ => {
                if starts_item {
                    self.end_item();
                }
                self.after_operand = true;
            }
        }
    }

    fn keyword(&mut self, word: &str) {
        let enclosure = self.level.enclosure;
        match word {
            "begin" | "end" if self.level.in_index => self.after_operand = true,
            "end" => self.close(enclosure == Enclosure::Block),
            "break" | "continue" | "mutable" => self.after_operand = true,
            "for" | "if" if enclosure != Enclosure::Block && self.after_operand => self.prefix(),
            "elseif" | "else" | "catch" | "finally" => self.end_statement(),
            _ if BLOCK_OPENERS.contains(&word) || word == "baremodule" => {
                self.level.tight += usize::from(word == "do");
                self.open(Enclosure::Block, false);
            }
            _ => self.prefix(),
        }
    }

    fn operator(&mut self, word: &str) {
        let level = &mut self.level;
        match word {
            "+" if self.after_operand => {
                level.tight = *level.sum.get_or_insert(level.tight + 1);
                level.product = None;
            }
            "*" if self.after_operand => level.tight = *level.product.get_or_insert(level.tight + 1),
            "=" => level.loose += 1,
            _ => {
                level.tight += 1;
                level.product = None;
                level.sum = level.sum.filter(|_| matches!(word, "/" | "^" | "."));
            }
        }
        self.after_operand &= matches!(word, "'" | "...");
    }

    /// Something that takes all that follows as its operand.
    fn prefix(&mut self) {
        self.level.loose += 1;
        self.after_operand = false;
    }

    fn end_item(&mut self) {
        self.level = Level { tight: 0, sum: None, product: None, ..self.level };
        self.after_operand = false;
    }

    fn end_statement(&mut self) {
        self.end_item();
        self.level.loose = 0;
    }

    fn open(&mut self, enclosure: Enclosure, in_index: bool) {
        self.outer.push(self.level);
        self.level = Level { enclosure, in_index, base: self.depth() + 1, ..Level::default() };
        self.after_operand = false;
    }

    fn close(&mut self, fits: bool) {
        match self.outer.pop_if(|_| fits) {
            Some(outer) => self.level = outer,
            None => self.has_stray_closer = true,
        }
        self.after_operand = true;
    }
}
