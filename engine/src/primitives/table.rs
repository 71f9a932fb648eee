//! The rows for pairs, vectors, equivalence, control, ports and the system.

use super::Hazard::{File, Index, Malformed, Port, Within};
use super::{ALL, Control, Equivalence, MAX_LENGTH, Meaning, Primitive, gives, is, may_be};
use crate::ir::Kinds as K;

const fn control(name: &'static str, parameters: &'static [K], control: Control) -> Primitive {
    Primitive::new(name, parameters, Meaning::Control(control))
}

const fn path(name: &'static str) -> Primitive {
    Primitive::new(name, &[K::PAIR], Meaning::Path)
}

/// An operation on a port that defaults to the current one.
const fn on_port(name: &'static str, parameters: &'static [K], result: K) -> Primitive {
    gives(name, parameters, result).optional(1).unless(&[Port])
}

const SIZE: super::Hazard = Within(0, 0, MAX_LENGTH);
const NEVER: K = K::empty();

pub const ROWS: &[Primitive] = &[
    Primitive::new("eq?", &[ALL, ALL], Meaning::Same(Equivalence::Eq)),
    Primitive::new("eqv?", &[ALL, ALL], Meaning::Same(Equivalence::Eqv)),
    Primitive::new("equal?", &[ALL, ALL], Meaning::Same(Equivalence::Equal)),
    is("not", K::FALSE),
    is("boolean?", K::BOOLEAN),
    gives("boolean=?", &[K::BOOLEAN, K::BOOLEAN], K::BOOLEAN).rest(K::BOOLEAN).pure(),
    gives("void", &[], K::VOID).rest(ALL),
    gives("%hash", &[ALL], K::INTEGER),
    gives("%identity-hash", &[ALL], K::INTEGER),
    // Pairs and lists.
    is("pair?", K::PAIR),
    is("null?", K::NULL),
    may_be("list?", K::NULL, K::PAIR),
    Primitive::new("cons", &[ALL, ALL], Meaning::Cons),
    Primitive::new("set-car!", &[K::PAIR, ALL], Meaning::SetCar),
    Primitive::new("set-cdr!", &[K::PAIR, ALL], Meaning::SetCdr),
    Primitive::new("list", &[], Meaning::List).rest(ALL),
    Primitive::new("length", &[K::LIST], Meaning::Walk { elements: ALL, gives: K::INTEGER }),
    Primitive::new("list->string", &[K::LIST], Meaning::Walk { elements: K::CHAR, gives: K::STRING }),
    path("car"),
    path("cdr"),
    path("caar"),
    path("cadr"),
    path("cdar"),
    path("cddr"),
    path("caaar"),
    path("caadr"),
    path("cadar"),
    path("caddr"),
    path("cdaar"),
    path("cdadr"),
    path("cddar"),
    path("cdddr"),
    path("caaaar"),
    path("caaadr"),
    path("caadar"),
    path("caaddr"),
    path("cadaar"),
    path("cadadr"),
    path("caddar"),
    path("cadddr"),
    path("cdaaar"),
    path("cdaadr"),
    path("cdadar"),
    path("cdaddr"),
    path("cddaar"),
    path("cddadr"),
    path("cdddar"),
    path("cddddr"),
    // Vectors.
    is("vector?", K::VECTOR),
    Primitive::new("vector", &[], Meaning::Vector).rest(ALL),
    Primitive::new("make-vector", &[K::INTEGER, ALL], Meaning::MakeVector).optional(1).unless(&[SIZE]),
    Primitive::new("%make-vector", &[K::INTEGER], Meaning::BlankVector).unless(&[SIZE]),
    Primitive::new("vector-length", &[K::VECTOR], Meaning::VectorLength),
    Primitive::new("vector-ref", &[K::VECTOR, K::INTEGER], Meaning::VectorRef),
    Primitive::new("vector-set!", &[K::VECTOR, K::INTEGER, ALL], Meaning::VectorSet),
    // Records.
    gives("%fresh-type", &[], K::INTEGER),
    Primitive::new("%record-procedure", &[K::PROCEDURE, K::INTEGER], Meaning::Identity),
    // Control.
    is("procedure?", K::PROCEDURE),
    Primitive::new("values", &[], Meaning::Values).rest(ALL),
    control("apply", &[ALL, ALL], Control::Apply).rest(ALL),
    control("%apply-values", &[ALL, ALL], Control::ApplyValues),
    control("%continuation", &[], Control::Continuation),
    control("%handler", &[], Control::Handler),
    control("%with-handler", &[ALL, ALL], Control::WithHandler),
    control("%fault", &[], Control::Fault),
    control("%signal", &[ALL, ALL, ALL], Control::Signal),
    is("%fault?", K::CONTROL),
    gives("%fault-message", &[ALL], K::STRING),
    gives("%fault-category", &[ALL], K::SYMBOL),
    gives("%unreachable", &[], NEVER),
    gives("emergency-exit", &[ALL], NEVER).optional(1),
    // Unknown code.
    control("%eval", &[ALL], Control::Eval),
    gives("%any", &[], K::ANY),
    control("%escape", &[], Control::Escape(ALL)).rest(ALL),
    control("%escape-procedures", &[], Control::Escape(K::PROCEDURE)).rest(ALL),
    control("%call-escaped", &[], Control::CallEscaped),
    // Ports.
    is("port?", K::PORT),
    is("input-port?", K::INPUT),
    is("output-port?", K::OUTPUT),
    is("textual-port?", K::TEXT_IN.union(K::TEXT_OUT)),
    is("binary-port?", K::BYTES_IN.union(K::BYTES_OUT)),
    is("eof-object?", K::EOF),
    gives("eof-object", &[], K::EOF),
    gives("input-port-open?", &[K::PORT], K::BOOLEAN),
    gives("output-port-open?", &[K::PORT], K::BOOLEAN),
    gives("%current-input", &[], K::TEXT_IN),
    gives("%current-output", &[], K::TEXT_OUT),
    gives("%current-error", &[], K::TEXT_OUT),
    gives("%set-current-input!", &[K::TEXT_IN], K::VOID),
    gives("%set-current-output!", &[K::TEXT_OUT], K::VOID),
    gives("%set-current-error!", &[K::TEXT_OUT], K::VOID),
    gives("open-input-file", &[K::STRING], K::TEXT_IN).unless(&[File]),
    gives("open-output-file", &[K::STRING], K::TEXT_OUT).unless(&[File]),
    gives("open-binary-input-file", &[K::STRING], K::BYTES_IN).unless(&[File]),
    gives("open-binary-output-file", &[K::STRING], K::BYTES_OUT).unless(&[File]),
    gives("open-input-string", &[K::STRING], K::TEXT_IN),
    gives("open-output-string", &[], K::TEXT_OUT),
    gives("open-input-bytevector", &[K::BYTEVECTOR], K::BYTES_IN),
    gives("open-output-bytevector", &[], K::BYTES_OUT),
    gives("get-output-string", &[K::TEXT_OUT], K::STRING).unless(&[Port]),
    gives("get-output-bytevector", &[K::BYTES_OUT], K::BYTEVECTOR).unless(&[Port]),
    Primitive::new("close-port", &[K::PORT], Meaning::Close).unless(&[Port]),
    Primitive::new("close-input-port", &[K::INPUT], Meaning::Close).unless(&[Port]),
    Primitive::new("close-output-port", &[K::OUTPUT], Meaning::Close).unless(&[Port]),
    Primitive::new("read", &[K::TEXT_IN], Meaning::Read).optional(1).unless(&[Malformed, Port]),
    on_port("read-char", &[K::TEXT_IN], K::CHAR.union(K::EOF)),
    on_port("peek-char", &[K::TEXT_IN], K::CHAR.union(K::EOF)),
    on_port("read-line", &[K::TEXT_IN], K::STRING.union(K::EOF)),
    on_port("read-string", &[K::INTEGER, K::TEXT_IN], K::STRING.union(K::EOF)).unless(&[SIZE, Port]),
    on_port("char-ready?", &[K::TEXT_IN], K::BOOLEAN),
    on_port("read-u8", &[K::BYTES_IN], K::INTEGER.union(K::EOF)),
    on_port("peek-u8", &[K::BYTES_IN], K::INTEGER.union(K::EOF)),
    on_port("u8-ready?", &[K::BYTES_IN], K::BOOLEAN),
    on_port("read-bytevector", &[K::INTEGER, K::BYTES_IN], K::BYTEVECTOR.union(K::EOF)).unless(&[SIZE, Port]),
    gives("read-bytevector!", &[K::BYTEVECTOR, K::BYTES_IN, K::INTEGER, K::INTEGER], K::INTEGER.union(K::EOF))
        .optional(3)
        .unless(&[Index, Port]),
    on_port("write", &[ALL, K::TEXT_OUT], K::VOID),
    on_port("write-shared", &[ALL, K::TEXT_OUT], K::VOID),
    on_port("write-simple", &[ALL, K::TEXT_OUT], K::VOID),
    on_port("display", &[ALL, K::TEXT_OUT], K::VOID),
    on_port("newline", &[K::TEXT_OUT], K::VOID),
    on_port("write-char", &[K::CHAR, K::TEXT_OUT], K::VOID),
    on_port("write-u8", &[K::INTEGER, K::BYTES_OUT], K::VOID).unless(&[Within(0, 0, 255), Port]),
    on_port("flush-output-port", &[K::OUTPUT], K::VOID),
    gives("write-string", &[K::STRING, K::TEXT_OUT, K::INTEGER, K::INTEGER], K::VOID)
        .optional(3)
        .unless(&[Index, Port]),
    gives("write-bytevector", &[K::BYTEVECTOR, K::BYTES_OUT, K::INTEGER, K::INTEGER], K::VOID)
        .optional(3)
        .unless(&[Index, Port]),
    // The system.
    gives("file-exists?", &[K::STRING], K::BOOLEAN),
    gives("delete-file", &[K::STRING], K::VOID).unless(&[File]),
    gives("current-second", &[], K::REAL),
    gives("current-jiffy", &[], K::INTEGER),
    gives("jiffies-per-second", &[], K::INTEGER),
    gives("%command-line-path", &[], K::STRING),
    gives("%environment-name", &[K::INTEGER], K::STRING.union(K::FALSE)),
    gives("%environment-variable", &[K::STRING], K::STRING.union(K::FALSE)),
];
