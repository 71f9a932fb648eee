//! Puts a copy of a lambda in the place of a call's operator.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use super::edit::{Draft, Edit, Piece};
use super::{Kept, NEAR_MACRO, Rewriter};
use crate::bindings::inlining::Call;
use crate::ir::{Atom, Binder, Code, Constant, Literal, Op, Point};
use crate::primitives::{self, Meaning};
use crate::program::Program;
use crate::scheme::syntax::{Datum, Syntax};
use crate::source::{Source, Span};

/// The longest lambda that is copied, in bytes.
const MAX_COPY: u32 = 800;
/// How many `let`s deep an operator is searched for effects.
const LOOKAHEAD: usize = 8;
/// The procedures of the prelude that only read their arguments, or hand them to an error.
const READERS: [&str; 4] = ["display", "write", "write-string", "error"];

/// What a name refers to, in terms that two versions of a program share.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Referent {
    Global(String),
    /// The local that is bound at this offset of the original.
    Local(Option<u32>),
}

/// The variables that one copy mentions, by the offsets of the mentions in the original.
type Mentions = BTreeSet<(Option<u32>, Referent)>;

impl Rewriter<'_> {
    pub(super) fn inline(&self, call: &Call) -> Result<Vec<Edit>, Kept> {
        let (code, outline) = (self.analysis.code, &self.outline);
        let (site, lambda) = (code.instructions[call.point].span, code.functions[call.lambda].span);
        let operator = outline.form(site).and_then(|form| form.list()?.first()).ok_or(NEAR_MACRO)?;
        if outline.is_opaque(operator.span) || outline.is_opaque(lambda) || operator.span != call.callee.span {
            return Err(NEAR_MACRO);
        }
        // A global of a library or of a macro has another name here, or none.
        if self.analysis.substitution(call).values().any(|&stand_in| outline.is_opaque(code.binders[stand_in].span)) {
            return Err(NEAR_MACRO);
        }
        if lambda.contains(site) && !operator.span.contains(lambda) {
            return Err("the call is recursive");
        }
        if lambda.end - lambda.start > MAX_COPY {
            return Err("the lambda is long");
        }
        if self.has_object_literal(lambda) {
            return Err("a copy would have literals of its own, which eq? could tell apart");
        }
        if site.start < lambda.start && self.mentions_later_syntax(lambda, site.start) {
            return Err("the lambda uses a name that is defined after the call, and may be syntax");
        }
        let replaces = self.is_inert(operator, LOOKAHEAD) && !outline.may_read_undefined(operator.span);
        let column = code.sources.position(operator.span).column as usize - 1;
        let mut pieces = self.copy(call, if replaces { column } else { column + "(begin ".len() })?;
        if replaces {
            return Ok(vec![Edit { span: operator.span, pieces, call: Some(call.point) }]);
        }
        pieces.insert(0, Piece::New(format!("\n{}", " ".repeat(column + "(begin ".len()))));
        pieces.push(Piece::New(")".into()));
        let after = Edit { pieces, call: Some(call.point), ..Edit::insert(operator.span.end, String::new()) };
        Ok(vec![Edit::insert(operator.span.start, "(begin ".into()), after])
    }

    /// The calls whose copies, once the edits are made, mention other variables than they should.
    pub(super) fn captured_copies(&self, copies: &[(&Call, Vec<Edit>)], edits: Vec<Edit>) -> BTreeSet<Point> {
        if copies.is_empty() {
            return BTreeSet::new();
        }
        let draft = Draft::new(self.analysis.code, &self.outline.files, edits);
        let found = self.mentions_in(&draft);
        let is_captured = |call: &&Call| match &found {
            Some(found) => found.get(&call.point).is_some_and(|found| *found != self.intended_mentions(call)),
            None => true,
        };
        copies.iter().map(|(call, _)| *call).filter(is_captured).map(|call| call.point).collect()
    }

    /// `None` if the draft does not load.
    fn mentions_in(&self, draft: &Draft) -> Option<BTreeMap<Point, Mentions>> {
        let mut input = self.analysis.machine.program().input().clone();
        input.files = vec![Source::new(input.files.first()?.path(), &draft.text)];
        let program = Program::load(input, &mut |_| Err(io::ErrorKind::NotFound.into())).ok()?;
        let (code, file) = (program.code(), program.code().sources.files().next()?);
        let origin = |span: Span| file.contains(span).then(|| draft.origin((span.start - file.start) as usize));
        let mut found: BTreeMap<_, Mentions> = draft.calls().map(|call| (call, Mentions::new())).collect();
        for &(binder, span) in &code.uses {
            let Some((call, offset)) = origin(span).and_then(|origin| Some((origin.call?, origin.offset))) else {
                continue;
            };
            let binder = code.binders[binder];
            found
                .entry(call)
                .or_default()
                .insert((offset, referent(code, binder, origin(binder.span).and_then(|it| it.offset))));
        }
        Some(found)
    }

    fn intended_mentions(&self, call: &Call) -> Mentions {
        let (code, substitution) = (self.analysis.code, self.analysis.substitution(call));
        let uses = self.analysis.variables.uses_within(code.functions[call.lambda].span).iter();
        let meant = uses.map(|(span, binder)| (span, code.binders[*substitution.get(binder).unwrap_or(binder)]));
        meant.map(|(span, binder)| (Some(span.start), referent(code, binder, Some(binder.span.start)))).collect()
    }

    /// The lambda as an expression that starts in `column`, with its stand-ins.
    fn copy(&self, call: &Call, column: usize) -> Result<Vec<Piece>, Kept> {
        let code = self.analysis.code;
        let lambda = code.functions[call.lambda].span;
        let whole = match self.outline.procedure(lambda).map(|procedure| (procedure.header, procedure.body)) {
            Some((None, _)) => vec![Piece::Copy(lambda)],
            Some((Some(header), [.., last])) => as_lambda(header, last),
            _ if self.outline.form(lambda).and_then(|form| self.outline.head(form)) == Some("case-lambda") => {
                vec![Piece::Copy(lambda)]
            }
            _ => return Err("the procedure is not written as a lambda or a plain define"),
        };
        let substitution = self.analysis.substitution(call);
        let mut changes: Vec<(Span, Piece)> = self.indentation(lambda, column);
        for (span, binder) in self.analysis.variables.uses_within(lambda) {
            if let Some(&stand_in) = substitution.get(binder) {
                changes.push((*span, Piece::Renamed(*span, code.sources.text(code.binders[stand_in].span).to_owned())));
            }
        }
        changes.sort_by_key(|&(span, _)| span);
        changes.dedup_by_key(|&mut (span, _)| span);
        Ok(whole.into_iter().flat_map(|piece| changed(piece, &changes)).collect())
    }

    /// The changes that move a form's later lines along with its first. A literal that spans lines must not move.
    fn indentation(&self, form: Span, column: usize) -> Vec<(Span, Piece)> {
        let sources = &self.analysis.code.sources;
        let is_atom = |datum: &&Syntax| !matches!(datum.datum, Datum::List(_) | Datum::Dotted(_) | Datum::Vector(_));
        if self.outline.within(form).filter(is_atom).any(|atom| sources.text(atom.span).contains('\n')) {
            return Vec::new();
        }
        let (text, old_column) = (sources.text(form), sources.position(form).column as usize - 1);
        let moved = |(at, _): (usize, &str)| {
            let blanks = text[at + 1..].bytes().take_while(|&byte| byte == b' ').count().min(old_column);
            let start = form.start + at as u32 + 1;
            (Span { start, end: start + blanks as u32 }, Piece::New(" ".repeat(column)))
        };
        text.match_indices('\n').map(moved).collect()
    }

    /// Whether evaluating a form does nothing but read variables and make closures.
    fn is_inert(&self, form: &Syntax, levels: usize) -> bool {
        let is_inert = |part| levels > 0 && self.is_inert(part, levels - 1);
        match (self.outline.head(form), form.list()) {
            (_, None) | (Some("lambda"), _) => true,
            (Some("let"), Some([_, Syntax { datum: Datum::List(bindings), .. }, body])) => {
                is_inert(body) && bindings.iter().all(|it| matches!(it.list(), Some([_, value]) if is_inert(value)))
            }
            _ => false,
        }
    }

    /// Whether a literal pair, vector or string in a lambda may get to code that can tell it from an equal one.
    fn has_object_literal(&self, lambda: Span) -> bool {
        let code = self.analysis.code;
        let is_object = |atom| match atom {
            Atom::Constant(constant) => matches!(
                code.constants[constant],
                Constant::Pair(..)
                    | Constant::Vector(_)
                    | Constant::Bytevector(_)
                    | Constant::Literal(Literal::String(_))
            ),
            _ => false,
        };
        let inner = code.functions.values().filter(|function| lambda.contains(function.span));
        let mut operations = inner.flat_map(|function| function.points()).map(|point| &code.instructions[point].op);
        operations.any(|op| op.operands().any(|operand| is_object(operand.atom)) && !only_reads(code, op))
    }

    /// Other systems expand a form before they see the definitions after it.
    fn mentions_later_syntax(&self, lambda: Span, site: u32) -> bool {
        let (code, outline) = (self.analysis.code, &self.outline);
        let hides_standard = |&(_, binder): &(Span, _)| {
            let Binder { span, scope, reported, .. } = code.binders[binder];
            reported && scope.is_none() && site < span.start && outline.is_standard(self.analysis.name(binder))
        };
        let mut names = outline.within(lambda).filter_map(|datum| outline.name(datum));
        names.any(|name| outline.is_later_record_name(name, site))
            || self.analysis.variables.uses_within(lambda).iter().any(hides_standard)
    }
}

fn referent(code: &Code, binder: Binder, offset: Option<u32>) -> Referent {
    match binder.scope {
        Some(_) => Referent::Local(offset),
        None => Referent::Global(code.symbols.name(binder.name).to_owned()),
    }
}

fn only_reads(code: &Code, op: &Op) -> bool {
    let Op::Call { callee, .. } = op else { return false };
    match (code.primitive(callee.atom).map(primitives::row), callee.atom) {
        (Some(row), _) => matches!(row.meaning, Meaning::Gives(_) | Meaning::Test { .. }) && !row.name.ends_with('!'),
        (None, Atom::Constant(constant)) => {
            matches!(code.constants[constant], Constant::Library(id) if READERS.contains(&&*code.function_name(id)))
        }
        _ => false,
    }
}

/// The `lambda` that `(define header ... last)` stands for.
fn as_lambda(header: &Syntax, last: &Syntax) -> Vec<Piece> {
    let (items, rest) = header.split_tail();
    let new = |text: &str| Piece::New(text.to_owned());
    let formals = match (&items[1..], rest) {
        ([], None) => vec![new("()")],
        ([], Some(rest)) => vec![Piece::Copy(rest.span)],
        (all @ [first, ..], rest) => {
            let end = rest.unwrap_or(all[all.len() - 1]).span.end;
            vec![new("("), Piece::Copy(Span { start: first.span.start, end }), new(")")]
        }
    };
    let body = Piece::Copy(Span { start: header.span.end, end: last.span.end });
    [new("(lambda ")].into_iter().chain(formals).chain([body, new(")")]).collect()
}

/// A piece, with those of the sorted `changes` that fall within it.
fn changed(piece: Piece, changes: &[(Span, Piece)]) -> Vec<Piece> {
    let Piece::Copy(whole) = piece else { return vec![piece] };
    let (mut pieces, mut start) = (Vec::new(), whole.start);
    for (span, change) in changes.iter().filter(|(span, _)| whole.contains(*span)) {
        pieces.extend([Piece::Copy(Span { start, end: span.start }), change.clone()]);
        start = span.end;
    }
    pieces.push(Piece::Copy(Span { start, end: whole.end }));
    pieces
}
