//! Constants. Equal literals share one, except strings: each string in the text is an object of its own.

use super::Lowerer;
use crate::ir::{Atom, Constant, ConstantId, Literal, Operand, PrimitiveId, RecordProcedureId};
use crate::number::Number;
use crate::primitives::{self, Control, Meaning};
use crate::scheme::syntax::{Datum, Syntax};
use crate::source::{Error, Span};

impl Lowerer<'_, '_> {
    pub(super) fn literal(&mut self, literal: Literal) -> ConstantId {
        let constants = &mut self.code.constants;
        match literal {
            Literal::String(_) => constants.push(Constant::Literal(literal)),
            _ => *self
                .layout
                .literals
                .entry(literal)
                .or_insert_with_key(|it| constants.push(Constant::Literal(it.clone()))),
        }
    }

    pub(super) fn literal_operand(&mut self, literal: Literal, span: Span) -> Operand {
        Operand { atom: Atom::Constant(self.literal(literal)), span }
    }

    pub(super) fn datum(&mut self, syntax: &Syntax) -> ConstantId {
        match syntax.datum.literal() {
            Some(Literal::Symbol(symbol)) => self.literal(Literal::Symbol(self.tree.spelling(symbol))),
            Some(literal) => self.literal(literal),
            None => self.deeper(|this| this.compound(syntax)),
        }
    }

    pub(super) fn record_procedure(&mut self, procedure: RecordProcedureId) -> ConstantId {
        self.code.constants.push(Constant::RecordProcedure(procedure))
    }

    /// The constant for a primitive. Making it notes the features that the primitive brings in.
    pub(super) fn primitive(&mut self, id: PrimitiveId) -> ConstantId {
        *self.layout.primitives[id].get_or_insert_with(|| {
            let (row, features) = (primitives::row(id), &mut self.code.features);
            features.string_mutation |= matches!(row.name, "string-set!" | "string-fill!" | "string-copy!");
            features.closes_ports |= matches!(row.meaning, Meaning::Close);
            features.handlers |= matches!(row.meaning, Meaning::Control(Control::WithHandler));
            features.continuations |= matches!(row.meaning, Meaning::Control(Control::Continuation));
            self.layout.has_unknown_code |= matches!(row.meaning, Meaning::Control(Control::Eval));
            self.code.constants.push(Constant::Primitive(id))
        })
    }

    /// Tables of inexact numbers seldom repeat one, so those are not worth looking up.
    fn quoted_part(&mut self, syntax: &Syntax) -> ConstantId {
        match syntax.datum {
            Datum::Real(x) => self.code.constants.push(Constant::Literal(Literal::Number(Number::Real(x)))),
            _ => self.datum(syntax),
        }
    }

    fn compound(&mut self, syntax: &Syntax) -> ConstantId {
        let constant = match syntax.datum {
            Datum::Vector(items) => Constant::Vector(items.iter().map(|item| self.quoted_part(item)).collect()),
            Datum::Bytevector(bytes) => Constant::Bytevector(bytes.into()),
            Datum::Labelled(label, inner) => return self.labelled(label, inner),
            Datum::Reference(label) => match self.data_labels.get(&label) {
                Some(&constant) => return constant,
                None => {
                    self.error.get_or_insert_with(|| Error::new(syntax.span, "this label is not on any quoted datum"));
                    Constant::Literal(Literal::Void)
                }
            },
            _ => {
                let (items, tail) = syntax.split_tail();
                let elements: Vec<_> = items.iter().map(|item| self.quoted_part(item)).collect();
                let tail = tail.unwrap_or(Syntax { datum: Datum::List(&[]), ..*syntax });
                let tail = self.datum(&tail);
                return elements
                    .iter()
                    .rfold(tail, |rest, &first| self.code.constants.push(Constant::Pair(first, rest)));
            }
        };
        self.code.constants.push(constant)
    }

    /// A datum may hold its own label, so its id is taken before its parts are made.
    fn labelled(&mut self, label: u32, inner: &Syntax) -> ConstantId {
        if !matches!(inner.datum, Datum::List([_, ..]) | Datum::Dotted(_) | Datum::Vector(_) | Datum::Labelled(..)) {
            let constant = self.datum(inner);
            self.data_labels.insert(label, constant);
            return constant;
        }
        let id = self.code.constants.push(Constant::Literal(Literal::Void));
        self.data_labels.insert(label, id);
        let made = self.datum(inner);
        self.code.constants[id] = self.code.constants[made].clone();
        id
    }
}
