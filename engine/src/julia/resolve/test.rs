//! Expressions that decide a branch, and what they show about a variable or a field on each side of it.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Resolver;
use super::globals::Meaning;
use super::unknown::names_within;
use crate::ir::{Constant, Filter, Kinds, Literal, Origin, Storage};
use crate::julia::syntax::{Expr, Form, Head};
use crate::julia::tree::{self, Call, Class, Effect, Kind, Narrowing, Node, Variable, VariableId};
use crate::source::Span;
use crate::types::TypeId;

/// How many fields of one variable can be narrowed.
const MAX_PARTS: usize = 16;

/// The variables that stand for fields, such as `node.next`.
#[derive(Default)]
pub struct Parts {
    by_path: FxHashMap<(VariableId, Rc<str>), VariableId>,
    /// Each with what it is a field of, and its name. A part comes after its whole.
    all: Vec<(VariableId, VariableId, Rc<str>)>,
    roots: FxHashMap<VariableId, VariableId>,
    /// The names of the fields that resolved code assigns.
    pub written: FxHashSet<Rc<str>>,
}

impl<'a> Resolver<'a, '_> {
    /// An expression whose value must be a `Bool`, and is only branched on.
    pub(super) fn test(&mut self, expr: &Expr) -> Node<'a> {
        self.deeper(|this| match expr.parts() {
            Some((head @ (Head::And | Head::Or), [first, second])) => {
                let (first, second) = (this.test(first), this.test(second));
                this.short_circuit(head, first, second, expr.span)
            }
            // Negating what is not a `Bool` is a MethodError, so a bare value is left to the call.
            Some((Head::Call, [callee, operand]))
                if matches!(operand.parts(), Some((Head::Call | Head::And | Head::Or | Head::Comparison, _)))
                    && this.unextended_name(callee).as_deref() == Some("!") =>
            {
                let operand = this.test(operand);
                this.negation(operand)
            }
            Some((Head::Call, [callee, operands @ ..])) => {
                this.type_test(callee, operands, expr.span).unwrap_or_else(|| this.expression(expr))
            }
            _ => this.expression(expr),
        })
    }

    /// `test`, which is true exactly if `subject` passes the filter. The test must be what evaluated the subject last.
    pub(super) fn narrowing(&self, test: Node<'a>, subject: Node<'a>, filter: Filter) -> Node<'a> {
        let (Kind::Read(subject) | Kind::Set(subject, _) | Kind::Part(subject, _)) = subject.kind else { return test };
        Kind::Narrowing(self.arena.alloc(Narrowing { test, subject, filter })).at(test.span)
    }

    /// A test of a simple node.
    pub(super) fn is_nothing(&mut self, value: Node<'a>) -> Node<'a> {
        let nothing = self.nothing(value.span);
        let test = self.safe_primitive("%identical", &[value, nothing], value.span);
        self.narrowing(test, value, Filter::Kinds(Kinds::VOID))
    }

    /// `access`, which reads a field of `whole`, marked if a test may have narrowed that field.
    pub(super) fn as_part(&self, whole: Node<'a>, field: &Rc<str>, access: Node<'a>) -> Node<'a> {
        let (Kind::Read(whole) | Kind::Part(whole, _)) = whole.kind else { return access };
        self.parts
            .by_path
            .get(&(whole, field.clone()))
            .map_or(access, |&part| Kind::Part(part, self.arena.alloc(access)).at(access.span))
    }

    /// A call may change a part if it may change its whole, or if a field of that name is assigned anywhere.
    pub(super) fn settle_parts(&mut self, has_unknown_code: bool) {
        let by_name = ["setfield!", "setproperty!"].map(|name| self.is_mentioned_by_program(name));
        for (part, whole, field) in &self.parts.all {
            let is_written = has_unknown_code || by_name.contains(&true) || self.parts.written.contains(field);
            self.tree.variables[*part].is_volatile |= is_written || self.tree.variables[*whole].is_volatile;
        }
    }

    /// The name in Base of a function that the program adds no method to.
    pub(super) fn unextended_name(&mut self, callee: &Expr) -> Option<Rc<str>> {
        self.base_name(callee).filter(|name| !self.defined_names.contains(name))
    }

    /// Whether a test has no effect, and depends only on the type of a name that `pattern` binds.
    pub(super) fn is_type_test_of(&mut self, test: &Expr, pattern: &Expr) -> bool {
        let Some([callee, subject, others @ ..]) = test.arguments_of(Head::Call) else { return false };
        let is_bound =
            |expr: &Expr| names_within(expr).any(|name| names_within(pattern).any(|it| it.form == name.form));
        let asks_for_type = match (self.unextended_name(callee).as_deref(), others) {
            (Some("!"), []) => return self.deeper(|this| this.is_type_test_of(subject, pattern)),
            (Some("isnothing" | "ismissing"), []) => true,
            (Some("isa"), [ty]) => !is_bound(ty) && self.tested(ty).is_some(),
            (Some("===" | "!=="), [other]) => !is_bound(other) && self.sole_value(other).is_some(),
            _ => false,
        };
        asks_for_type && subject.name().is_some() && is_bound(subject)
    }

    fn is_mentioned_by_program(&self, name: &str) -> bool {
        self.modules[super::modules::ModuleId::BASE].names.contains_key(name)
    }

    fn negation(&self, test: Node<'a>) -> Node<'a> {
        Kind::Not(self.arena.alloc(test)).at(test.span)
    }

    /// A call that only tells the type of one operand.
    fn type_test(&mut self, callee: &Expr, operands: &[Expr], span: Span) -> Option<Node<'a>> {
        let name = self.unextended_name(callee)?;
        let (place, filter, is_positive) = match (&*name, operands) {
            ("isa", [_, ty]) => (0, Filter::Isa(self.tested(ty)?, true), true),
            ("isnothing", [_]) => (0, Filter::Kinds(Kinds::VOID), true),
            ("ismissing", [_]) => (0, self.sole_value(&Expr::named("missing", span))?, true),
            ("===" | "!==" | "≡" | "≢" | "==" | "!=" | "≠", [left, right]) => {
                let is_positive = matches!(&*name, "===" | "≡" | "==");
                if let Some(test) = self.typeof_test(callee, left, right, is_positive, span) {
                    return Some(test);
                }
                let (place, filter) =
                    self.sole_value(right).map(|it| (0, it)).or_else(|| Some((1, self.sole_value(left)?)))?;
                let is_identity = !matches!(&*name, "==" | "!=" | "≠");
                let is_as_exact = filter == Filter::Kinds(Kinds::VOID) && !self.defined_names.contains("==");
                (is_identity || is_as_exact).then_some((place, filter, is_positive))?
            }
            _ => return None,
        };
        if matches!(operands[place].parts(), Some((Head::Splat | Head::Kw | Head::Parameters, _))) {
            return None;
        }
        self.make_part(&operands[place]);
        let function = self.callee(callee, Some(operands.len()));
        let mut arguments = vec![self.expression(&operands[0])];
        arguments.extend(operands.get(1).map(|second| self.type_to_test(second).0));
        let call = Call { effect: Effect::Quiet, ..self.plain_call(function, &arguments, Origin::Application) };
        let call = self.call_node(call, span);
        Some(self.narrowing(call, arguments[place], if is_positive { filter } else { tree::opposite(filter) }))
    }

    /// `typeof(x) == T`, for a concrete type, is `x isa T`.
    fn typeof_test(
        &mut self,
        operator: &Expr,
        left: &Expr,
        right: &Expr,
        is_positive: bool,
        span: Span,
    ) -> Option<Node<'a>> {
        let [callee, name] = left.arguments_of(Head::Call)? else { return None };
        let is_typeof = name.name().is_some() && self.base_name(callee).as_deref() == Some("typeof");
        let ty = self.tested(right).filter(|&ty| is_typeof && self.code.types.is_concrete(ty))?;
        let (function, subject) = (self.callee(operator, Some(2)), self.expression(name));
        let arguments = [self.primitive("%typeof", &[subject], left.span), self.type_to_test(right).0];
        let call = Call { effect: Effect::Quiet, ..self.plain_call(function, &arguments, Origin::Application) };
        let call = self.call_node(call, span);
        Some(self.narrowing(call, subject, Filter::Isa(ty, is_positive)))
    }

    fn tested(&mut self, expr: &Expr) -> Option<TypeId> {
        self.static_type(expr).filter(|&ty| !matches!(self.code.types.get(ty), crate::types::Type::Value(_)))
    }

    /// The filter for a constant that is the only value of its type.
    fn sole_value(&mut self, expr: &Expr) -> Option<Filter> {
        let Meaning::Constant(constant) = self.meaning_of(expr)? else { return None };
        match self.code.constants[constant] {
            Constant::Literal(Literal::Void) => Some(Filter::Kinds(Kinds::VOID)),
            Constant::Instance(ty) => Some(Filter::Isa(ty, true)),
            _ => None,
        }
    }

    /// The variable that an expression reads, which for a field of a variable is made if need be.
    fn make_part(&mut self, expr: &Expr) -> Option<VariableId> {
        let Some([whole, Expr { form: Form::Quoted(field), .. }]) = expr.arguments_of(Head::Dot) else {
            return self
                .scopes
                .find(expr.name()?)
                .or_else(|| self.global_of(expr).and_then(|global| self.globals[global].variable));
        };
        let whole = self.deeper(|this| this.make_part(whole))?;
        let root = self.parts.roots.get(&whole).copied().unwrap_or(whole);
        if let Some(&part) = self.parts.by_path.get(&(whole, field.clone())) {
            return Some(part);
        }
        if self.tree.variables[root].parts.len() == MAX_PARTS {
            return None;
        }
        // Base also writes to its own fields by their place.
        let part = self
            .tree
            .variables
            .push(Variable { is_volatile: self.in_library(), ..Variable::new(Class::Part, Storage::Plain) });
        self.tree.variables[root].parts.push(part);
        self.parts.by_path.insert((whole, field.clone()), part);
        self.parts.roots.insert(part, root);
        self.parts.all.push((part, whole, field.clone()));
        Some(part)
    }
}
