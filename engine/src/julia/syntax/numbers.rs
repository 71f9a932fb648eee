//! Literals other than strings. The digits of an integer decide its type.

use fatou_parser::syntax::SyntaxKind::*;
use fatou_parser::syntax::SyntaxNode;
use num_bigint::BigUint;

use super::convert::{Converted, Converter, tokens};
use super::strings::character;
use super::{Expr, Form, Head};
use crate::source::Error;

impl Converter<'_> {
    pub fn literal(&mut self, node: &SyntaxNode) -> Converted {
        let span = self.span(node);
        let token = tokens(node).last().ok_or_else(|| self.invalid(node))?;
        let is_negative = tokens(node).any(|sign| matches!(sign.text(), "-" | "−"));
        let sign = if is_negative { "-" } else { "" };
        let digits = token.text().replace('_', "").replace('−', "-");
        let form = match token.kind() {
            TRUE_KW => Some(Form::Bool(true)),
            FALSE_KW => Some(Form::Bool(false)),
            CHAR => Some(Form::Char(character(token.text(), span)?)),
            INTEGER => Some(signed(&format!("{sign}{digits}"))),
            FLOAT32 => Some(wide("Float32", &format!("{sign}{}", digits.replace('f', "e")))),
            FLOAT => float(&digits).map(|size| Form::Float(if is_negative { -size } else { size })),
            BIN_INT | OCT_INT | HEX_INT => unsigned(&digits).map(|form| match is_negative {
                true => Form::Node(Head::Call, vec![Expr::named("-", span), Expr { form, span }]),
                false => form,
            }),
            ERROR_INVALID_NUMBER | ERROR_HEX_FLOAT_NO_P => None,
            _ => return Err(self.unexpected(&token)),
        };
        let form = form.ok_or_else(|| Error::new(span, format!("`{}` is not a valid number", token.text())))?;
        Ok(Expr { form, span })
    }
}

fn wide(type_name: &str, digits: &str) -> Form {
    Form::Wide { type_name: type_name.into(), digits: digits.into() }
}

fn signed(digits: &str) -> Form {
    let wider = || wide(if digits.parse::<i128>().is_ok() { "Int128" } else { "BigInt" }, digits);
    digits.parse().map_or_else(|_| wider(), Form::Int)
}

/// Leading zeros count towards the width.
fn unsigned(literal: &str) -> Option<Form> {
    let (prefix, digits) = literal.split_at_checked(2)?;
    let bits_per_digit = match prefix {
        "0b" => 1,
        "0o" => 3,
        _ => 4,
    };
    let value = BigUint::parse_bytes(digits.as_bytes(), 1 << bits_per_digit)?;
    let bits = value.bits().max(bits_per_digit * (digits.len() as u64 - 1) + 1);
    let width = bits.next_power_of_two().max(8);
    let type_name = if width > 128 { "BigInt".to_owned() } else { format!("UInt{width}") };
    Some(wide(&type_name, &value.to_string()))
}

fn float(literal: &str) -> Option<f64> {
    let Some(hexadecimal) = literal.strip_prefix("0x") else { return literal.parse().ok() };
    let (mantissa, exponent) = hexadecimal.split_once(['p', 'P'])?;
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let mantissa = u128::from_str_radix(&format!("{whole}{fraction}"), 16).ok()? as f64;
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(4 * fraction.len() as i32)?;
    // In two steps, because the power alone may be out of range.
    Some(mantissa * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2)).filter(|value| value.is_finite())
}
