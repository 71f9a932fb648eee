//! The rows for characters, strings, symbols and bytevectors.

use super::Hazard::{Index, Value, Within};
use super::{MAX_LENGTH, Primitive, gives, is};
use crate::ir::Kinds as K;

const fn char_ordering(name: &'static str) -> Primitive {
    gives(name, &[K::CHAR], K::BOOLEAN).rest(K::CHAR).pure()
}

const fn string_ordering(name: &'static str) -> Primitive {
    gives(name, &[K::STRING], K::BOOLEAN).rest(K::STRING).pure()
}

const fn on_char(name: &'static str, result: K) -> Primitive {
    gives(name, &[K::CHAR], result).pure()
}

/// An operation whose last two parameters are an optional start and end.
const fn ranged(name: &'static str, parameters: &'static [K], result: K) -> Primitive {
    gives(name, parameters, result).optional(2).unless(&[Index])
}

const INT: K = K::INTEGER;
const SIZE: super::Hazard = Within(0, 0, MAX_LENGTH);

pub const ROWS: &[Primitive] = &[
    is("char?", K::CHAR),
    char_ordering("char=?"),
    char_ordering("char<?"),
    char_ordering("char>?"),
    char_ordering("char<=?"),
    char_ordering("char>=?"),
    char_ordering("char-ci=?"),
    char_ordering("char-ci<?"),
    char_ordering("char-ci>?"),
    char_ordering("char-ci<=?"),
    char_ordering("char-ci>=?"),
    on_char("char-alphabetic?", K::BOOLEAN),
    on_char("char-numeric?", K::BOOLEAN),
    on_char("char-whitespace?", K::BOOLEAN),
    on_char("char-upper-case?", K::BOOLEAN),
    on_char("char-lower-case?", K::BOOLEAN),
    on_char("char-upcase", K::CHAR),
    on_char("char-downcase", K::CHAR),
    on_char("char-foldcase", K::CHAR),
    on_char("digit-value", INT.union(K::FALSE)),
    on_char("char->integer", INT),
    gives("integer->char", &[INT], K::CHAR).unless(&[Value("a number that is no character")]).pure(),
    is("string?", K::STRING),
    string_ordering("string=?"),
    string_ordering("string<?"),
    string_ordering("string>?"),
    string_ordering("string<=?"),
    string_ordering("string>=?"),
    string_ordering("string-ci=?"),
    string_ordering("string-ci<?"),
    string_ordering("string-ci>?"),
    string_ordering("string-ci<=?"),
    string_ordering("string-ci>=?"),
    gives("string", &[], K::STRING).rest(K::CHAR).pure(),
    gives("make-string", &[INT, K::CHAR], K::STRING).optional(1).unless(&[SIZE]),
    gives("string-length", &[K::STRING], INT).pure(),
    gives("string-ref", &[K::STRING, INT], K::CHAR).unless(&[Index]).pure(),
    gives("string-set!", &[K::STRING, INT, K::CHAR], K::VOID).unless(&[Index]),
    gives("substring", &[K::STRING, INT, INT], K::STRING).optional(1).unless(&[Index]).pure(),
    gives("string-append", &[], K::STRING).rest(K::STRING).pure(),
    gives("string-upcase", &[K::STRING], K::STRING).pure(),
    gives("string-downcase", &[K::STRING], K::STRING).pure(),
    gives("string-foldcase", &[K::STRING], K::STRING).pure(),
    ranged("string-copy", &[K::STRING, INT, INT], K::STRING).pure(),
    ranged("string-copy!", &[K::STRING, INT, K::STRING, INT, INT], K::VOID),
    ranged("string-fill!", &[K::STRING, K::CHAR, INT, INT], K::VOID),
    is("symbol?", K::SYMBOL),
    gives("symbol=?", &[K::SYMBOL, K::SYMBOL], K::BOOLEAN).rest(K::SYMBOL),
    gives("symbol->string", &[K::SYMBOL], K::STRING),
    gives("string->symbol", &[K::STRING], K::SYMBOL),
    is("bytevector?", K::BYTEVECTOR),
    gives("bytevector", &[], K::BYTEVECTOR).rest(INT).unless(&[Value("a number that is no byte")]),
    gives("make-bytevector", &[INT, INT], K::BYTEVECTOR).optional(1).unless(&[SIZE, Within(1, -128, 255)]),
    gives("bytevector-length", &[K::BYTEVECTOR], INT),
    gives("bytevector-u8-ref", &[K::BYTEVECTOR, INT], INT).unless(&[Index]),
    gives("bytevector-u8-set!", &[K::BYTEVECTOR, INT, INT], K::VOID).unless(&[Index, Within(2, 0, 255)]),
    gives("bytevector-append", &[], K::BYTEVECTOR).rest(K::BYTEVECTOR),
    ranged("bytevector-copy", &[K::BYTEVECTOR, INT, INT], K::BYTEVECTOR),
    ranged("bytevector-copy!", &[K::BYTEVECTOR, INT, K::BYTEVECTOR, INT, INT], K::VOID),
    ranged("utf8->string", &[K::BYTEVECTOR, INT, INT], K::STRING).unless(&[Index, Value("bytes that are not UTF-8")]),
    ranged("string->utf8", &[K::STRING, INT, INT], K::BYTEVECTOR),
];
