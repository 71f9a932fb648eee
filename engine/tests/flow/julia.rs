//! Julia programs about one place: a global, a captured variable, a variable of a `try`, or a field. They test it,
//! change it in roundabout ways, and use it again, to catch a fact that is kept for too long.

use fastrand::Rng;

use crate::generator::template::{Grammar, Rule};

/// How to make a holder of a value, how to read the place in `it`, and some ways to write to it.
const PLACES: [(&str, &str, &[&str]); 6] = [
    ("VALUE", "it", &["it = VALUE", "(it, _) = (VALUE, 0)"]),
    ("VALUE", "it", &["it = same(VALUE)", "for _ in 1:2; it = VALUE; end"]),
    ("Slot(VALUE)", "it.held", &["it.held = VALUE", "same(it).held = VALUE", "setfield!(it, :held, VALUE)"]),
    ("Slot(VALUE)", "it.held", &["setfield!((it, 1, VALUE)...)", "foreach(setfield!, [it], [:held], [VALUE])"]),
    ("Slot(Slot(VALUE))", "it.held.held", &["it.held.held = VALUE", "it.held = Slot(VALUE)", "put(it.held, VALUE)"]),
    ("Ref{Any}(VALUE)", "it[]", &["it[] = VALUE", "it.x = VALUE"]),
];

const PREAMBLE: &str = "\
mutable struct Slot; held; end
const fuel = Slot(4)
const later = Slot(() -> 0)
more() = (fuel.held -= 1) >= 0
same(x) = x
put(slot, value) = (slot.held = value; nothing)
";

const HELPERS: &str = "change() = (SCOPE; WRITE; true)\ncurrent() = READ\nspoil() = (change(); error(\"spoilt\"))\n\
    risk(n) = (SCOPE; WRITE; 1 ÷ n; WRITE)";

const RULES: [Rule; 6] = [
    (
        "PROGRAM",
        &[],
        &[
            "function main(it)\nHELPERS\nSTEP\nSTEP\nend\nmain(FRESH); main(FRESH)",
            "function main(it)\nchange() = more(); current() = 1; spoil() = error(); risk(n) = n\nSTEP\nSTEP\nend\nmain(FRESH)",
            "for round in 1:2\nit = FRESH\nHELPERS\nSTEP\nSTEP\nend",
        ],
    ),
    ("VALUE", &["1", "2", "\"a\"", ":b", "nothing", "true", "1.5", "[1]", "(more() ? 1 : nothing)", "same(2)"], &[]),
    ("TEST", &["READ === nothing", "READ isa Int", "isnothing(READ)", "READ == 1", "READ isa String"], &[]),
    (
        "GUARD",
        &["(TEST)", "!(TEST)", "more()", "(TEST && change())", "(current() isa Int)", "(READ isa Int && READ > 1)"],
        &["(GUARD && GUARD)", "(GUARD || GUARD)", "!GUARD", "(GUARD && (STEP; true))"],
    ),
    (
        "USE",
        &["same(READ)", "let seen = READ; same(seen); end", "same(current())", "(READ isa Int && same(READ + 1))"],
        &[],
    ),
    (
        "STEP",
        &["USE", "(WRITE; USE)", "(WRITE; USE)", "(change(); USE)", "(more() && later.held(); USE)"],
        &[
            "if GUARD\nSTEP\nelse\nSTEP\nend",
            "if GUARD\nSTEP\nelseif GUARD\nSTEP\nend",
            "begin\nif GUARD\nWRITE\nend\nSTEP\nend",
            "begin\nSTEP\nSTEP\nend",
            "let old = READ\nSTEP\nold isa Int ? USE : USE\nend",
            "(USE, STEP, USE)",
            "let other = VALUE\nother, READ = READ, other\nSTEP\nsame(other)\nend",
            "if READ isa Int\nSTEP\nREAD + 1\nend",
            "for n in 1:2\nSTEP\nGUARD && continue\nSTEP\nend",
            "while GUARD && more()\nSTEP\nGUARD && break\nend",
            "let f = () -> begin SCOPE; STEP end\nSTEP\nf()\nend",
            "begin\nlater.held = () -> begin SCOPE; STEP end\nSTEP\nend",
            "begin\nforeach(x -> begin SCOPE; STEP end, [1, 2])\nUSE\nend",
            "begin\ntry\nSTEP\nREAD + 1\nSTEP\ncatch\nSTEP\nend\nUSE\nend",
            "try\nrisk(more() ? 0 : 1)\ncatch\nUSE\nend",
            "try\nWRITE\nGUARD && spoil()\nWRITE\ncatch\nUSE\nfinally\nSTEP\nend",
            "try\ntry\nSTEP\nlength(READ)\nfinally\nWRITE\nend\ncatch\nSTEP\nend",
        ],
    ),
];

const GLOBAL_PROGRAM: &str =
    "it = FRESH\nHELPERS\nfunction main()\nSCOPE\nSTEP\nSTEP\nend\nmain(); USE; WRITE; USE; main()";

pub fn text(random: &mut Rng) -> String {
    let (fresh, read, writes) = PLACES[random.usize(..PLACES.len())];
    let write = if random.u8(..8) == 0 { "it = FRESH" } else { writes[random.usize(..writes.len())] };
    let (program, scope) = if random.u8(..3) == 0 { (GLOBAL_PROGRAM, "global it") } else { ("PROGRAM", "0") };
    let fixed = [("FRESH", fresh), ("READ", read), ("WRITE", write), ("HELPERS", HELPERS), ("SCOPE", scope)];
    PREAMBLE.to_owned() + &Grammar { rules: &RULES, fixed: &fixed }.expand(program, 5, random)
}
