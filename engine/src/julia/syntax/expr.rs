//! Julia's surface syntax as a tree: what `Meta.parse` gives, with spans and without line nodes.
//!
//! Parentheses leave no node. A tree's depth is within a small multiple of [`MAX_DEPTH`](super::MAX_DEPTH), so it can
//! be dropped and cloned by recursion.

use std::rc::Rc;

use super::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub form: Form,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    /// An identifier, `var"…"`, an operator (`+`, `.+`, `:`), a macro's name with its `@`, or `begin` or `end` in an
    /// index. `nothing` is a name too.
    Name(Rc<str>),
    /// `:a`, and the `b` of `a.b`.
    Quoted(Rc<str>),
    Bool(bool),
    /// The sign belongs to a literal where it does in Julia: in `-1`, but not in `-1^2`.
    Int(i64),
    Float(f64),
    Char(char),
    /// A string without interpolation, with its escapes and indentation resolved.
    Text(Rc<str>),
    /// A number of another type: `UInt8` to `UInt128`, `Int128`, `BigInt` or `Float32`. The digits are decimal, with
    /// their sign; those of a `Float32` are as `parse(Float64, …)` reads them.
    Wide {
        type_name: Rc<str>,
        digits: Rc<str>,
    },
    Node(Head, Vec<Expr>),
}

/// What a node is. Each comment gives the node's arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head {
    /// `[f, Parameters?, argument…]`. Operators are calls too: `a + b + c` is `[+, a, b, c]` (so is `*`), `2x` is
    /// `[*, 2, x]`, `a:s:b` is `[:, a, s, b]`, `a .+ b` is `[.+, a, b]`, and so for `in`, `isa`, `=>`, `!` and `|>`.
    Call,
    /// `a.b` is `[a, Quoted(b)]`, and so is `a.:b`. `f.(x; k)` is `[f, Tuple[Parameters?, argument…]]`.
    Dot,
    /// `a[i, j]` is `[a, i, j]`.
    Ref,
    /// `A{T, S}` is `[A, T, S]`.
    Curly,
    /// `[target, value]`. In `f(x) = y` the value is `y` itself, without a block around it.
    Assign,
    /// `x += y` is `[Name("+"), x, y]`, `x .+= y` is `[Name(".+"), x, y]`, and `x .= y` is `[Name("."), x, y]`.
    Update,
    /// `[name, value]`: `k = v` among a call's arguments or in `Parameters`. The name may be `Typed` or a `Tuple`.
    Kw,
    /// What follows the `;` of a call, a tuple or braces. It comes before the other arguments.
    Parameters,
    /// `[Parameters?, item…]`. The items of `(a = 1, b = 2)` are `Assign`s.
    Tuple,
    /// `[x]` for `x...`.
    Splat,
    /// `[body, variable…]`, for `where T` and `where {T, S}`. A variable is a `Name`, `Subtype`, `Supertype` or
    /// `Comparison`.
    Where,
    /// `x::T` is `[x, T]`, and `::T` is `[T]`.
    Typed,
    /// `A <: B` is `[A, B]`, and `<:B` is `[B]`.
    Subtype,
    /// The same for `>:`.
    Supertype,
    /// Two or more comparisons in a chain: `[a, Name("<"), b, Name("<="), c]`. A lone one is a `Call`.
    Comparison,
    /// `[a, b]`, nested to the right.
    And,
    /// `[a, b]`, nested to the right.
    Or,
    /// `[a, b]` for `a .&& b`.
    DotAnd,
    /// `[a, b]` for `a .|| b`.
    DotOr,
    /// `[x]` for `x'`.
    Adjoint,
    /// `[parameters, body]`. The parameters are a `Tuple`, or a `Where` around one, also in `x -> y`.
    Arrow,
    /// `[call, Arrow]`, where the call is a `Call`, a `Dot` or a `MacroCall`.
    Do,
    /// `[signature, Block]`, or `[name]` for `function f end`. An anonymous signature is a `Tuple`, perhaps inside
    /// `Typed` and `Where`.
    Function,
    /// `[signature, Block]`.
    Macro,
    /// `[name, argument…]`, where the name is `Name("@m")` or `Dot[module, Quoted("@m")]`. `r"a"i` is
    /// `[@r_str, Text("a"), Text("i")]`, a command is a call of `@cmd`, and `@.` is `@__dot__`. A `k = v` among the
    /// arguments is an `Assign`. A docstring is dropped, and leaves only what it documents.
    MacroCall,
    /// `[part…]` of a string with interpolation.
    Interpolation,
    /// `[statement…]`: `begin`, `(a; b)`, `a; b` at the top level, and every body.
    Block,
    /// `[test, then, test, then, …, else?]`. Unlike in Julia, each `elseif` adds a pair and no depth. Also `a ? b : c`.
    If,
    /// `[test, Block]`.
    While,
    /// `[Block[Assign[target, iterable]…], Block]`, also for one iteration, and however it is spelt.
    For,
    /// `[x]` for the target of `for outer x = …`.
    Outer,
    /// `[Block[binding…], Block]`. A binding is an `Assign`, a `Name` or a `Typed`.
    Let,
    /// Always five: `[Block, Name, catch Block, finally Block, else Block]`, with `Bool(false)` for what is absent.
    Try,
    /// `[value?]`.
    Return,
    Break,
    Continue,
    /// `[Assign]`, or `[field]` in a struct.
    Const,
    /// `[declaration…]`: names, `Typed`s, or one `Assign`, `Update` or `Function`.
    Global,
    /// As `Global`.
    Local,
    /// `[Bool(is mutable), name, Block]`. The name may be a `Curly`, and either may be inside a `Subtype`.
    Struct,
    /// `[name]`, as that of a `Struct`.
    Abstract,
    /// `[name, bits]`.
    Primitive,
    /// `[Bool(is not bare), Name, Block]`.
    Module,
    /// `[item…]`, each a `Path`, an `As` or an `Only`.
    Using,
    /// As `Using`.
    Import,
    /// `[Name…]` in an import. `..A.b` is `[., ., A, b]`.
    Path,
    /// `[Path, Name]` for `A as B`.
    As,
    /// `A: b, c as d` is `[Path, item…]`, each item a `Path` or an `As`.
    Only,
    /// `[Name…]`.
    Export,
    /// `[Name…]`.
    Public,
    /// `[item…]` for `[a, b]`.
    Vect,
    /// `[item…]` for `[a b]`.
    Hcat,
    /// `[item…]` for `[a; b]` and `[a b; c d]`. An item may be a `Row`.
    Vcat,
    /// `[Int(dimension), item…]` for `[a;; b]`. An item may be a `Row` or an `Nrow`.
    Ncat,
    /// `[T, item…]` for `T[a b]`.
    TypedHcat,
    /// `[T, item…]` for `T[a; b]`.
    TypedVcat,
    /// `[T, Int(dimension), item…]`.
    TypedNcat,
    /// `[item…]`, two or more, side by side.
    Row,
    /// `[Int(dimension), item…]`.
    Nrow,
    /// `[Generator]` or `[Flatten]`.
    Comprehension,
    /// `[T, Generator]` or `[T, Flatten]`.
    TypedComprehension,
    /// `[value, Assign[target, iterable]…]`, or `[value, Filter]`.
    Generator,
    /// `[condition, Assign[target, iterable]…]`.
    Filter,
    /// `[Generator]`, whose values are generators or `Flatten`s: `x for a in b for x in a` is
    /// `Flatten[Generator[Generator[x, x = a], a = b]]`.
    Flatten,
    /// `[item…]` for `{a, b}` outside a `where`.
    Braces,
    /// `[code]` for `:(code)` and `quote … end`.
    Quote,
    /// `[x]` for `$x` outside a string.
    Dollar,
}

impl Expr {
    pub fn node(head: Head, arguments: Vec<Self>, span: Span) -> Self {
        Self { form: Form::Node(head, arguments), span }
    }

    pub fn named(name: &str, span: Span) -> Self {
        Self { form: Form::Name(name.into()), span }
    }

    /// The name, if this is one.
    pub fn name(&self) -> Option<&str> {
        match &self.form {
            Form::Name(name) => Some(name),
            _ => None,
        }
    }

    /// The head and the arguments, if this is a node.
    pub fn parts(&self) -> Option<(Head, &[Self])> {
        match &self.form {
            Form::Node(head, arguments) => Some((*head, arguments)),
            _ => None,
        }
    }

    /// The arguments, if this is a node with that head.
    pub fn arguments_of(&self, head: Head) -> Option<&[Self]> {
        self.parts().filter(|&(own, _)| own == head).map(|(_, arguments)| arguments)
    }

    /// The arguments of a node. A leaf has none.
    pub fn children(&self) -> &[Self] {
        self.parts().map_or(&[], |(_, arguments)| arguments)
    }
}
