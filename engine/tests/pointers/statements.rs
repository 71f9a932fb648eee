//! The statements of generated pointer programs.
//!
//! In a template, `$` is a variable, `~` a field, `{}` some statements, `<` an earlier function, `^` any function, and
//! `§` a name of the statement's own.

/// In Scheme and in Julia. One that a language lacks is empty.
pub struct Statement(pub &'static str, pub &'static str);

pub const MOVES: &[Statement] = &[
    Statement("(set! $ $)", "$ = $"),
    Statement("(set! m $)", "m = $"),
    Statement("(set! m #f)", "m = nothing"),
    Statement("(set! $ (node #f #f))", "$ = Node(nothing, nothing)"),
    Statement("(set! d c)\n(set! c b)\n(set! b (node #f #f))", "d = c\nc = b\nb = Node(nothing, nothing)"),
    Statement("(if (flip?) (begin\n{}) (begin\n{}))", "if flip()\n{}else\n{}end"),
    Statement("(when m\n(set! $ m)\n{})", "if m !== nothing\n$ = m\n{}end"),
    Statement("(do ((§ 0 (+ § 1))) ((= § 3))\n{})", "§ = 0\nwhile § != 3\n{}§ += 1\nend"),
    Statement("(let § ((x $) (y $))\n{}(if (flip?) (§ y (node #f #f)) (set! $ x)))", ""),
];

/// Each group, with the percentage of programs that may use it.
pub const FEATURES: &[(u8, &[Statement])] = &[
    (95, FIELDS),
    (70, CALLS),
    (25, RECURSION),
    (30, GLOBALS),
    (25, ARRAYS),
    (25, TUPLES),
    (20, CLOSURES),
    (20, EXCEPTIONS),
    (15, LIBRARY),
    (8, CONTINUATIONS),
    (4, EVAL),
];

const FIELDS: &[Statement] = &[
    Statement("(~! $ $)", "$.~ = $"),
    Statement("(~! $ $)", "$.~ = $"),
    Statement("(~! $ m)", "$.~ = m"),
    Statement("(~! $ (node #f $))", "$.~ = Node(nothing, $)"),
    Statement("(set! m (~ $))", "m = $.~"),
    Statement("(set! $ (node $ m))", "$ = Node($, m)"),
    Statement("(set! $ (or-else (~ $) $))", "$ = or_else($.~, $)"),
    Statement("(let ((§ (~ $)))\n(when §\n(set! $ §)))", "§ = $.~\nif § !== nothing\n$ = §\nend"),
    Statement("(let ((§ (~ $)))\n(when §\n(~! § $)))", "§ = $.~\nif § !== nothing\n§.~ = $\nend"),
];

const CALLS: &[Statement] = &[
    Statement("(set! $ (< $ $))", "$ = <($, $)"),
    Statement("(< $ $)", "<($, $)"),
    Statement("(set! $ ((if (flip?) < <) $ $))", "$ = (flip() ? < : <)($, $)"),
];

const RECURSION: &[Statement] = &[
    Statement("(when (fuel?) (set! $ (^ $ $)))", "if has_fuel()\n$ = ^($, $)\nend"),
    Statement(
        "(letrec ((§ (lambda (x y)\n(~! x y)\n(if (fuel?) (§ (node y #f) x) y))))\n(set! $ (§ $ $))\n(§ $ $))",
        "has_fuel() && return ^($, $)",
    ),
];

const GLOBALS: &[Statement] =
    &[Statement("(set! g $)", "global g = $"), Statement("(set! $ g)", "$ = g"), Statement("(~! g $)", "g.~ = $")];

const ARRAYS: &[Statement] = &[
    Statement("(vector-set! v (if (flip?) 0 1) $)", "v[flip() ? 1 : 2] = $"),
    Statement("(set! $ (vector-ref v 0))", "$ = v[1]"),
    Statement("(set! v (make-vector 2 $))", "v = [$, $]"),
    Statement("(~! $ (node v #f))", "push!(v, $)"),
    Statement("", "for § in copy(v)\n$ = §\nend"),
];

const TUPLES: &[Statement] = &[
    Statement("(let ((§ (list $ $)))\n{}(set! $ (cadr §)))", "§ = ($, 1, $)\n{}$ = §[3]"),
    Statement("(let ((§ (cons $ $)))\n(set-cdr! § $)\n(set! $ (cdr §)))", "§ = Both($, m)\n{}$ = or_else(§.second, $)"),
    Statement("(let-values (((x y) (values $ $)))\n(set! $ y))", "$, $ = $, $"),
    Statement("(set! $ ((lambda § (cadr §)) $ $))", "$ = last_of($, $)"),
    Statement("", "§ = flip() ? (1, 2) : ($, $)\n$ = or_else(§[2], $)"),
    Statement("", "$ = pick($; other = $)"),
];

const CLOSURES: &[Statement] = &[
    Statement("(set! k (lambda (x)\n(set! $ x)\n$))", "k = function (x)\n$ = x\n$\nend"),
    Statement("(set! k (let ((§ $)) (lambda (x)\n(~! § x)\n§)))", "k = let § = $\nx -> (§.~ = x; §)\nend"),
    Statement("(set! $ (k $))", "$ = k($)"),
    Statement("(set! $ (k $))", "$ = k($)"),
];

const EXCEPTIONS: &[Statement] = &[
    Statement(
        "(guard (§ (#t (set! $ (or-else § $))))\n{}(when (flip?) (raise $))\n{})",
        "try\n{}flip() && throw($)\n{}catch §\n$ = or_else(§, $)\nend",
    ),
    Statement("(guard (§ (#t #f))\n(~! $ $)\n(~! m $)\n{})", "try\n$.~ = $\nm.~ = $\n{}catch\nend"),
    Statement(
        "(guard (§ ((node? §) (set! $ §)))\n((lambda (x) (~! x (node #f #f)) (when (flip?) (raise (node x #f)))) $))",
        "try\n(x -> (x.~ = Node(nothing, nothing); flip() && throw(Node(x, nothing))))($)\ncatch §\n$ = §\nend",
    ),
    Statement("(dynamic-wind flip? (lambda ()\n{}) (lambda () (~! $ $)))", "try\n{}finally\n$.~ = $\nend"),
];

const LIBRARY: &[Statement] = &[
    Statement("(set! v (vector-map (lambda (x) (node x #f)) v))", "v = map(x -> Node(x, nothing), v)"),
    Statement("(set! $ (car (reverse (list $ $))))", "$ = first(reverse([$, $]))"),
    Statement("(set! $ (apply < (list $ $)))", "$ = <([$, $]...)"),
    Statement("(for-each (lambda (x) (~! x $)) (list $ $))", "foreach(x -> x.~ = $, v)"),
    Statement("(set! $ (cdr (assv 1 (list (cons 0 $) (cons 1 $)))))", "§ = Dict(1 => $)\n§[2] = $\n$ = §[2]"),
    Statement("(set! v (list->vector (append (vector->list v) (list $))))", "v = vcat(v[1:2], [$])"),
];

const CONTINUATIONS: &[Statement] = &[
    Statement("(set! $ (call/cc (lambda (§)\n{}(when (flip?) (§ $))\n$)))", ""),
    Statement("(set! $ (call/cc (lambda (§) (set! again §) $)))", ""),
    Statement("(when (and again (fuel?)) (again $))", ""),
];

const EVAL: &[Statement] = &[
    Statement("(set! $ ((eval '(lambda (x y) (left! x y) (set! g y) (node x y)) (interaction-environment)) $ $))", ""),
    Statement("(set! $ (eval 'g (interaction-environment)))", ""),
];
