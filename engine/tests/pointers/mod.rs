//! Random programs that move pointers about, in Scheme and in Julia, the same for the same seed.
//!
//! Every function has the variables `a` to `d`, which always hold nodes, and `m`, which may hold nothing. Branches follow
//! a counter that the analysis cannot predict, and calls burn fuel, so every program ends.

mod statements;

use fastrand::Rng;
use statements::{FEATURES, MOVES, Statement};

const FUNCTIONS: usize = 3;
/// How deeply statements are nested.
const DEPTH: u32 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Scheme,
    Julia,
}

/// The seeds to try: `usual` of them, or as many as the environment variable `ABSDB_SEEDS` says.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("ABSDB_SEEDS").map_or(usual, |count| count.parse().expect("ABSDB_SEEDS is a number"))
}

/// A file's name and text. Its statements only move and allocate, unless it may use `features`.
pub fn program(seed: u64, language: Language, features: bool) -> (&'static str, String) {
    let mut random = Rng::with_seed(seed);
    // One feature can blur all that another would show, so each program has few.
    let chosen = FEATURES.iter().filter(|(percentage, _)| features && random.u8(..100) < *percentage);
    let statements = MOVES.iter().chain(chosen.flat_map(|(_, statements)| *statements)).collect();
    let mut generator = Generator { random, language, statements, function: 0, names: 0 };
    let (name, preamble, function, ending) = match language {
        Language::Scheme => ("generated.scm", SCHEME_PREAMBLE, SCHEME_FUNCTION, SCHEME_ENDING),
        Language::Julia => ("generated.jl", JULIA_PREAMBLE, JULIA_FUNCTION, JULIA_ENDING),
    };
    let mut text = preamble.to_owned();
    for index in 0..FUNCTIONS {
        generator.function = index;
        text += &generator.fill(&function.replace("NAME", &format!("f{index}")), DEPTH);
    }
    (name, text + ending)
}

const SCHEME_PREAMBLE: &str = "\
(define-record-type node (node left right) node? (left left left!) (right right right!))
(define counter 1)
(define (flip?) (set! counter (modulo (+ (* counter 75) 74) 65537)) (odd? (quotient counter 8)))
(define fuel 0)
(define (fuel?) (set! fuel (- fuel 1)) (> fuel 0))
(define (or-else maybe other) (if (node? maybe) maybe other))
(define g (node #f #f))
(define again #f)
";

const SCHEME_FUNCTION: &str = "\
(define (NAME a b)
(let ((c (node #f #f)) (d a) (m #f) (v (vector b b)) (k (lambda (x) x)))
{}{}{}(eq? $ $)
(eq? $ m)
$))
";

const SCHEME_ENDING: &str = "\
(define shared (node #f #f))
(define (try x y) (set! fuel 12) (f2 x y))
(do ((i 0 (+ i 1))) ((= i 3))
(try shared shared)
(left! shared (try (node shared #f) (node #f #f)))
(try g (or-else (left g) shared)))
";

const JULIA_PREAMBLE: &str = "\
mutable struct Node
    left
    right
end
struct Both
    first
    second
end
counter = 1
flip() = (global counter = (counter * 75 + 74) % 65537; counter % 16 > 7)
fuel = 0
has_fuel() = (global fuel -= 1; fuel > 0)
or_else(maybe, other) = maybe isa Node ? maybe : other
pick(x; other = x) = flip() ? x : other
last_of(items...) = items[end]
g = Node(nothing, nothing)
";

const JULIA_FUNCTION: &str = "\
function NAME(a, b)
c = Node(nothing, nothing)
d = a
m = nothing
v = Node[b, b]
k = identity
{}{}{}$ === $
$ === m
$
end
";

const JULIA_ENDING: &str = "\
shared = Node(nothing, nothing)
attempt(x, y) = (global fuel = 12; f2(x, y))
for i in 1:3
attempt(shared, shared)
shared.left = attempt(Node(shared, nothing), Node(nothing, nothing))
attempt(g, or_else(g.left, shared))
end
";

struct Generator {
    random: Rng,
    language: Language,
    statements: Vec<&'static Statement>,
    function: usize,
    names: u32,
}

impl Generator {
    fn block(&mut self, depth: u32) -> String {
        (0..self.random.usize(1..4)).map(|_| self.statement(depth) + "\n").collect()
    }

    fn statement(&mut self, depth: u32) -> String {
        let templates = self.statements.iter().map(|it| if self.language == Language::Scheme { it.0 } else { it.1 });
        let fitting: Vec<_> = templates.filter(|it| !it.is_empty() && (depth > 0 || !it.contains("{}"))).collect();
        let template = fitting[self.random.usize(..fitting.len())];
        self.fill(template, depth.saturating_sub(1))
    }

    /// Fills the holes that [`statements`] describes.
    fn fill(&mut self, template: &str, depth: u32) -> String {
        self.names += 1;
        let template = template.replace("{}", "¶").replace('§', &format!("t{}", self.names));
        let hole = |character| match character {
            '¶' => self.block(depth),
            '$' => ["a", "b", "c", "d"][self.random.usize(..4)].to_owned(),
            '~' => ["left", "left", "right"][self.random.usize(..3)].to_owned(),
            '<' if self.function == 0 => ["or-else", "or_else"][self.language as usize].to_owned(),
            '<' => format!("f{}", self.random.usize(..self.function)),
            '^' => format!("f{}", self.random.usize(..FUNCTIONS)),
            other => other.to_string(),
        };
        template.chars().map(hole).collect()
    }
}
