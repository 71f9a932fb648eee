//! The rows for Julia's numbers, text and streams. Its Base also uses those of Scheme's rows that mean the same.
//!
//! A row has a hazard only where Julia itself can fail. The others are total, so that Base's own loops raise no alarm.
//! An index into a string counts bytes from 1.

use super::Hazard::{Boundary, File, Index, Overflow, Port, Zero};
use super::{Primitive, gives};
use crate::ir::Kinds as K;

const INT: K = K::INTEGER;
const TEXT: K = K::STRING;
const BUFFER: K = K::BYTEVECTOR;
/// What is turned into a `Float64` on the way in.
const NUMERIC: K = K::ANY_REAL.union(K::BOOLEAN);
const TEXTUAL: K = K::STRING.union(K::CHAR);
/// What Julia's `print` writes without calling anything.
const PLAIN: K = TEXTUAL.union(INT).union(K::REAL).union(K::BOOLEAN).union(K::SYMBOL).union(K::VOID);

const fn pure(name: &'static str, parameters: &'static [K], result: K) -> Primitive {
    gives(name, parameters, result).pure()
}

const fn on_int(name: &'static str) -> Primitive {
    pure(name, &[INT], INT)
}

const fn on_ints(name: &'static str) -> Primitive {
    pure(name, &[INT, INT], INT)
}

const fn on_float(name: &'static str) -> Primitive {
    pure(name, &[NUMERIC], K::REAL)
}

const fn on_floats(name: &'static str) -> Primitive {
    pure(name, &[NUMERIC, NUMERIC], K::REAL)
}

const fn char_class(name: &'static str) -> Primitive {
    pure(name, &[K::CHAR], K::BOOLEAN)
}

const fn text_relation(name: &'static str) -> Primitive {
    pure(name, &[TEXTUAL, TEXTUAL], K::BOOLEAN)
}

pub const ROWS: &[Primitive] = &[
    // Int64, which wraps.
    on_ints("%add_int"),
    on_ints("%sub_int"),
    on_ints("%mul_int"),
    on_int("%neg_int"),
    on_int("%abs_int"),
    on_ints("%div_int").unless(&[Zero, Overflow]),
    on_ints("%fld_int").unless(&[Zero, Overflow]),
    on_ints("%rem_int").unless(&[Zero]),
    on_ints("%mod_int").unless(&[Zero]),
    on_ints("%pow_int"),
    on_ints("%min_int"),
    on_ints("%max_int"),
    on_ints("%and_int"),
    on_ints("%or_int"),
    on_ints("%xor_int"),
    on_int("%not_int"),
    on_ints("%shl_int"),
    on_ints("%shr_int"),
    on_ints("%ushr_int"),
    pure("%ne_int", &[INT, INT], K::BOOLEAN),
    // Integers of any size.
    pure("%wrap", &[INT, INT, K::BOOLEAN], INT),
    on_ints("%power"),
    on_int("%count_ones"),
    on_int("%bit_length"),
    pure("%to_integer", &[NUMERIC], INT),
    // Floating point.
    on_float("%float"),
    on_float("%float32"),
    on_floats("%add_float"),
    on_floats("%sub_float"),
    on_floats("%mul_float"),
    on_floats("%div_float"),
    on_floats("%rem_float"),
    on_floats("%pow_float"),
    on_floats("%min_float"),
    on_floats("%max_float"),
    on_floats("%copysign"),
    on_floats("%atan2"),
    on_floats("%hypot"),
    on_floats("%ldexp"),
    pure("%fma", &[NUMERIC; 3], K::REAL),
    pure("%ne_float", &[K::ANY_REAL, K::ANY_REAL], K::BOOLEAN),
    on_float("%sqrt"),
    on_float("%cbrt"),
    on_float("%exp"),
    on_float("%expm1"),
    on_float("%log"),
    on_float("%log2"),
    on_float("%log10"),
    on_float("%log1p"),
    on_float("%sin"),
    on_float("%cos"),
    on_float("%tan"),
    on_float("%asin"),
    on_float("%acos"),
    on_float("%atan"),
    on_float("%sinh"),
    on_float("%cosh"),
    on_float("%tanh"),
    on_float("%asinh"),
    on_float("%acosh"),
    on_float("%atanh"),
    pure("%float_bits", &[K::REAL, INT], INT),
    pure("%bits_float", &[INT, INT], K::REAL),
    pure("%round_bits", &[K::ANY_REAL, INT], K::ANY_REAL),
    // Hashes are not worked out ahead of time, so that an analysis knows nothing of them, nor of random numbers.
    gives("%hash_scalar", &[PLAIN], INT),
    gives("%mix", &[INT, INT], INT),
    // Characters.
    pure("%char", &[INT], K::CHAR),
    pure("%category", &[K::CHAR], TEXT),
    pure("%char_width", &[K::CHAR], INT),
    char_class("%is_digit"),
    char_class("%is_letter"),
    char_class("%is_space"),
    // Strings.
    pure("%concatenate", &[], TEXT).rest(PLAIN),
    pure("%byte_count", &[TEXT], INT),
    pure("%char_count", &[TEXT], INT),
    pure("%byte_at", &[TEXT, INT], INT).unless(&[Index]),
    pure("%char_at", &[TEXT, INT], K::CHAR).unless(&[Index, Boundary]),
    pure("%char_around", &[TEXT, INT], K::CHAR.union(K::VOID)),
    pure("%this_index", &[TEXT, INT], INT),
    pure("%next_index", &[TEXT, INT], INT),
    pure("%last_index", &[TEXT], INT),
    pure("%substring", &[TEXT, INT, INT], TEXT).unless(&[Index, Boundary]),
    pure("%slice", &[TEXT, INT, INT], TEXT),
    pure("%find_next", &[TEXTUAL, TEXT, INT], INT),
    pure("%find_previous", &[TEXTUAL, TEXT, INT], INT),
    text_relation("%occurs_in"),
    text_relation("%starts_with"),
    text_relation("%ends_with"),
    text_relation("%text_less"),
    pure("%reverse_text", &[TEXT], TEXT),
    gives("%repeat_text", &[TEXTUAL, INT], TEXT),
    pure("%uppercase", &[TEXT], TEXT),
    pure("%lowercase", &[TEXT], TEXT),
    pure("%next_grapheme", &[TEXT, INT], INT),
    pure("%normal_form", &[TEXT, K::BOOLEAN, K::BOOLEAN], TEXT),
    // Notation.
    pure("%escape_text", &[TEXTUAL, TEXT], TEXT),
    pure("%integer_text", &[INT, INT], TEXT),
    pure("%float32_text", &[K::REAL], TEXT),
    pure("%precise_text", &[K::ANY_REAL, INT], TEXT),
    pure("%parse_integer", &[TEXT, INT], INT.union(K::VOID)),
    pure("%parse_float", &[TEXT], K::REAL.union(K::VOID)),
    pure("%parse_exact", &[TEXT], K::ANY_REAL.union(K::VOID)),
    pure("%directive_count", &[TEXT], INT),
    gives("%fill_format", &[TEXT, PLAIN], TEXT).optional(1),
    // Regular expressions. A search leaves its groups behind, for the two rows after it.
    pure("%regex_problem", &[TEXT], TEXT.union(K::VOID)),
    gives("%regex_search", &[TEXT, TEXT, INT], K::BOOLEAN),
    gives("%group_start", &[INT], INT),
    gives("%group_end", &[INT], INT),
    gives("%group_count", &[TEXT], INT),
    gives("%group_name", &[TEXT, INT], TEXT),
    // Streams. The integers 1 and 2 stand for standard output and standard error.
    gives("%print", &[], K::VOID).rest(PLAIN).unless(&[Port]),
    gives("%print_line", &[], K::VOID).rest(PLAIN).unless(&[Port]),
    gives("%write", &[INT.union(BUFFER).union(K::TEXT_OUT)], K::VOID).rest(PLAIN).unless(&[Port]),
    gives("%write_byte", &[INT.union(BUFFER).union(K::TEXT_OUT), INT], K::VOID).unless(&[Port]),
    gives("%buffer_text", &[BUFFER, INT, INT], TEXT),
    gives("%buffer_find", &[BUFFER, INT, INT], INT),
    gives("%buffer_keep", &[BUFFER, INT], K::VOID),
    gives("%read_input", &[BUFFER], K::BOOLEAN).unless(&[Port]),
    gives("%read_file", &[TEXT, BUFFER], K::VOID).unless(&[File]),
];
