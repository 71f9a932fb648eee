use super::*;

fn show(expr: &Expr) -> String {
    match &expr.form {
        Form::Name(name) => name.to_string(),
        Form::Quoted(name) => format!(":{name}"),
        Form::Bool(value) => value.to_string(),
        Form::Int(value) => value.to_string(),
        Form::Float(value) => format!("{value:?}"),
        Form::Char(value) => format!("{value:?}"),
        Form::Text(value) => format!("{value:?}"),
        Form::Wide { type_name, digits } => format!("{type_name}:{digits}"),
        Form::Node(head, arguments) => format!("{head:?}[{}]", show_all(arguments)),
    }
}

fn show_all(exprs: &[Expr]) -> String {
    exprs.iter().map(show).collect::<Vec<_>>().join(" ")
}

fn outcome(text: &str) -> String {
    match parse(text, 0) {
        Ok(statements) => show_all(&statements),
        Err(error) if error.is_unfinished() => format!("unfinished: {}", error.message()),
        Err(error) => format!("error: {}", error.message()),
    }
}

/// Each line of the file is a text, with `⏎` for a line break, and what it should give.
#[test]
fn texts_give_their_trees() {
    let cases = include_str!("cases.txt").lines().filter_map(|line| line.split_once("  ⟹  "));
    let outcomes = cases.map(|(text, expected)| (text, expected, outcome(&text.replace('⏎', "\n"))));
    let wrong = outcomes.filter(|(_, expected, found)| expected != found);
    let wrong: Vec<_> = wrong.map(|(text, _, found)| format!("{text}  ⟹  {found}")).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

const NESTINGS: [(&str, &str); 32] = [
    ("(", ")"),
    ("[", "]"),
    ("{", "}"),
    ("f(", ")"),
    ("[1 ", "]"),
    ("a.b[", ", end]"),
    ("(", ", 1)"),
    ("@m(", ")"),
    ("A{", "}"),
    ("-(", ")"),
    ("!", ""),
    ("- ", ""),
    ("x^", ""),
    ("x - ", ""),
    ("x && ", ""),
    ("x = ", ""),
    ("x = y, ", ""),
    ("x -> ", ""),
    ("x ? y : ", ""),
    ("x =>\n", ""),
    ("@m ", ""),
    ("return ", ""),
    ("begin ", " end"),
    ("if :end\n", "\nend"),
    ("f() do\n", "\nend"),
    ("\"$(", ")\""),
    ("", " where T"),
    ("", "[1]"),
    ("", ".a"),
    ("", "'"),
    ("", "::T"),
    ("x in ", ""),
];

#[test]
fn deep_nesting_is_read_or_refused() {
    for (before, after) in NESTINGS {
        let nested = |depth| parse(&format!("{}x{}", before.repeat(depth), after.repeat(depth)), 0);
        assert!(nested(MAX_DEPTH / 5).is_ok(), "{before}x{after}");
        for depth in [MAX_DEPTH + 1, 100_000] {
            assert!(nested(depth).is_err_and(|error| error.message().contains("nested")), "{before}x{after}");
        }
    }
}

#[test]
fn length_is_not_depth() {
    let long = [
        ("", "x = f(1)\n", ""),
        ("", "x = 1; ", ""),
        ("[", "-f(1), ", "]"),
        ("[", "f(1) ", "]"),
        ("f(", "k = 1, ", ")"),
        ("if a\n", "elseif b\nc\n", "end"),
        ("\"", "$(a)b", "\""),
        ("", "a * b + ", "c"),
    ];
    for (start, item, end) in long {
        assert!(parse(&format!("{start}{}{end}", item.repeat(3 * MAX_DEPTH)), 0).is_ok(), "{item}");
    }
}
