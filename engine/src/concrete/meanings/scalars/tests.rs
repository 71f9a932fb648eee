//! Holds the notations to what Julia prints.

use super::notation::{escaped, float_text};

#[test]
fn floats_change_notation_where_julia_does() {
    let cases = [
        (0.0, "0.0"),
        (-0.0, "-0.0"),
        (100000.0, "100000.0"),
        (1e6, "1.0e6"),
        (123456.7, "123456.7"),
        (1234567.8, "1.2345678e6"),
        (0.0001, "0.0001"),
        (0.00001, "1.0e-5"),
        (0.1 + 0.2, "0.30000000000000004"),
        (f64::NEG_INFINITY, "-Inf"),
        (f64::NAN, "NaN"),
    ];
    for (x, text) in cases {
        assert_eq!(float_text(x), text);
    }
}

#[test]
fn an_escape_does_not_swallow_the_next_digit() {
    assert_eq!(escaped("a\"$\\\n\x01é", "\"$"), r#"a\"\$\\\n\x01é"#);
    assert_eq!(escaped("\0x\x001\u{80}z\u{80}f", ""), r"\0x\x001\u80z\u0080f");
}
