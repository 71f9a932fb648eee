//! One method: its signature, and its clause with the code that takes its arguments apart.
//!
//! Each optional parameter makes one more method, which calls the function again with all of them.

use super::Resolver;
use super::control::Activation;
use super::declarations::is_blank;
use super::globals::Meaning;
use super::scope::Hardness;
use super::types::TypeScope;
use crate::ir::{Constant, Keywords, Origin, PrimitiveId};
use crate::julia::shape::{self, MethodSyntax, Parameter};
use crate::julia::syntax::{Expr, Head};
use crate::julia::tree::{Body, Clause, Kind, Method, Node, VariableId};
use crate::types::{Bounded, TypeId, Vararg};

/// The types that a method declares.
pub struct Signature {
    pub callee: TypeId,
    pub fixed: Vec<TypeId>,
    pub rest: Option<Vararg>,
    /// Its own variables, in order.
    pub variables: Vec<Bounded>,
    /// The variables for the parts that could not be evaluated.
    pub holes: Vec<Bounded>,
}

/// The variables that the parameters of a clause's block bind.
struct Bound {
    positional: Vec<VariableId>,
    keywords: Option<VariableId>,
    callee: Option<VariableId>,
    statics: Vec<VariableId>,
}

impl<'a> Resolver<'a, '_> {
    /// `scope` has the method's `variables`.
    pub(super) fn signature(
        &mut self,
        syntax: &MethodSyntax,
        callee: TypeId,
        variables: Vec<Bounded>,
        scope: &mut TypeScope,
    ) -> Signature {
        let (mut fixed, mut rest) = (Vec::new(), None);
        for parameter in &syntax.parameters {
            if let Some(parameters) = parameter.declared.and_then(shape::vararg) {
                rest = Some(self.vararg(parameters, scope));
                continue;
            }
            let ty = parameter.declared.map_or(TypeId::ANY, |declared| self.evaluate(declared, scope));
            if parameter.is_splat {
                rest = Some(Vararg { element: ty, count: None });
            } else {
                fixed.push(ty);
            }
        }
        Signature { callee, fixed, rest, variables, holes: scope.holes.iter().map(|hole| hole.variable).collect() }
    }

    /// The methods that a definition stands for. `activation` says what sort of function they belong to.
    pub(super) fn methods(
        &mut self,
        syntax: &MethodSyntax,
        signature: &Signature,
        activation: &Activation<'a>,
    ) -> Vec<Method<'a>> {
        let keywords = (!syntax.keywords.is_empty()).then(|| Keywords {
            names: syntax
                .keywords
                .iter()
                .filter(|it| !it.is_splat)
                .filter_map(|it| it.name().map(Into::into))
                .collect(),
            accepts_others: syntax.keywords.iter().any(|keyword| keyword.is_splat),
        });
        let all = signature.fixed.len();
        let mut methods = Vec::new();
        for given in syntax.first_optional().unwrap_or(all).min(all)..=all {
            let body = match self.primitive_body(syntax) {
                Some(primitive) => Body::Primitive(primitive),
                None => {
                    Body::Clause(self.clause(syntax, signature, (given < all).then_some(given), activation.clone()))
                }
            };
            let types = &self.code.types;
            let places = types.tuple(
                &[&[signature.callee], &signature.fixed[..given]].concat(),
                signature.rest.filter(|_| given == all),
            );
            let is_vague = !signature.holes.is_empty();
            let signature = types.quantify(&signature.holes, types.quantify(&signature.variables, places));
            methods.push(Method { signature, is_vague, keywords: keywords.clone(), span: syntax.span, body });
        }
        methods
    }

    /// A method of Base that only hands its parameters to a primitive runs at the call site.
    fn primitive_body(&mut self, syntax: &MethodSyntax) -> Option<PrimitiveId> {
        let is_plain = syntax.keywords.is_empty() && syntax.result.is_none() && syntax.first_optional().is_none();
        let mut body = Some(syntax.body).filter(|_| is_plain && self.in_library())?;
        while let Some((Head::Block | Head::Return, [inner])) = body.parts() {
            body = inner;
        }
        let (callee, arguments) = body.arguments_of(Head::Call)?.split_first()?;
        let is_passed = |(parameter, argument): (&Parameter, &Expr)| {
            let passed = Parameter::new(argument);
            passed.name().is_some()
                && passed.declared.is_none()
                && passed.default.is_none()
                && (passed.name(), passed.is_splat) == (parameter.name(), parameter.is_variadic())
        };
        let passes_all =
            arguments.len() == syntax.parameters.len() && syntax.parameters.iter().zip(arguments).all(is_passed);
        match self.meaning_of(Some(callee).filter(|callee| passes_all && callee.name().is_none())?)? {
            Meaning::Constant(it) if let Constant::Primitive(primitive) = self.code.constants[it] => Some(primitive),
            _ => None,
        }
    }

    /// With `given`, the clause that takes only so many arguments and supplies the others.
    fn clause(
        &mut self,
        syntax: &MethodSyntax,
        signature: &Signature,
        given: Option<usize>,
        activation: Activation<'a>,
    ) -> Clause<'a> {
        self.activations.push(activation);
        self.open_scope(Hardness::Hard, syntax.span);
        let bound = self.bind_parameters(syntax, signature, given);
        let body = match given {
            Some(given) => self.forwarding(syntax, signature, &bound, given),
            None => self.method_body(syntax, &bound),
        };
        let body = self.close_scope(body);
        self.activations.pop();

        let used =
            || bound.statics.iter().zip(&signature.variables).filter(|&(&variable, _)| self.usages[variable].is_read);
        let others = bound.keywords.into_iter().chain(bound.callee).chain(used().map(|(&variable, _)| variable));
        let parameters: Vec<_> = bound.positional.iter().copied().chain(others).collect();
        let statics: Vec<_> = used().map(|(_, bounded)| bounded.var).collect();
        Clause {
            parameters: self.arena.alloc_slice_copy(&parameters),
            required: given.unwrap_or(signature.fixed.len()),
            variadic: given.is_none() && signature.rest.is_some(),
            takes_callee: bound.callee.is_some(),
            statics: self.arena.alloc_slice_copy(&statics),
            body,
        }
    }

    fn bind_parameters(&mut self, syntax: &MethodSyntax, signature: &Signature, given: Option<usize>) -> Bound {
        let mut statics = Vec::new();
        for (declared, bounded) in syntax.variables.iter().zip(&signature.variables) {
            let variable = self.declare_parameter(shape::type_variable(declared).0);
            let is_closed = self.code.types.is_closed(bounded.upper);
            self.usages[variable].bound = Some(if is_closed { bounded.upper } else { TypeId::ANY });
            statics.push(variable);
        }
        let functor = syntax.callee.filter(|callee| callee.arguments_of(Head::Typed).is_some()).map(Parameter::new);
        let callee = match functor.filter(|functor| functor.target.is_some()) {
            Some(functor) => Some(self.bind_parameter(&functor)),
            None => given.map(|_| self.temporary()),
        };
        let taken = &syntax.parameters[..given.unwrap_or(syntax.parameters.len())];
        let positional = taken.iter().map(|parameter| self.bind_parameter(parameter)).collect();
        Bound { positional, keywords: (!syntax.keywords.is_empty()).then(|| self.temporary()), callee, statics }
    }

    fn bind_parameter(&mut self, parameter: &Parameter) -> VariableId {
        match parameter.target.filter(|target| target.name().is_some_and(|name| !is_blank(name))) {
            Some(name) => self.declare_parameter(name),
            None => self.temporary(),
        }
    }

    /// Each default sees the parameters before it.
    fn forwarding(&mut self, syntax: &MethodSyntax, signature: &Signature, bound: &Bound, given: usize) -> Node<'a> {
        let span = syntax.span;
        let read = |variable| Kind::Read(variable).at(span);
        let mut steps = Vec::new();
        let mut arguments: Vec<_> =
            bound.positional.iter().map(|&variable| self.hold(read(variable), &mut steps)).collect();
        let missing = &syntax.parameters[given..signature.fixed.len()];
        self.declare_assigned(missing.iter().filter_map(|parameter| parameter.default));
        for (parameter, default) in missing.iter().filter_map(|parameter| Some((parameter, parameter.default?))) {
            let value = self.expression(default);
            let value = self.hold(value, &mut steps);
            arguments.push(value);
            if let Some(target) = parameter.target.filter(|_| arguments.len() < signature.fixed.len()) {
                self.declare_targets(target);
                steps.push(self.assign(target, value, parameter.span));
            }
        }
        self.mention_function(signature.callee, Some(arguments.len()));
        let callee = bound.callee.map_or_else(|| self.nothing(span), read);
        let call = match bound.keywords {
            Some(keywords) => self.primitive("%invoke", &[&[callee, read(keywords)], &arguments[..]].concat(), span),
            None => self.apply(callee, &arguments, Origin::Other, span),
        };
        self.after(steps, call)
    }

    fn method_body(&mut self, syntax: &MethodSyntax, bound: &Bound) -> Node<'a> {
        let mut steps = Vec::new();
        for (parameter, &variable) in syntax.parameters.iter().zip(&bound.positional) {
            if let Some(pattern) = parameter.target.filter(|target| target.name().is_none()) {
                self.declare_targets(pattern);
                steps.push(self.assign(pattern, Kind::Read(variable).at(pattern.span), parameter.span));
            }
        }
        if let Some(keywords) = bound.keywords {
            self.declare_assigned(syntax.keywords.iter().filter_map(|keyword| keyword.default));
            steps.extend(syntax.keywords.iter().map(|keyword| self.keyword(keyword, &syntax.keywords, keywords)));
        }
        let result = syntax.result.map(|declared| self.expression(declared)).map(|ty| self.hold(ty, &mut steps));
        self.activations.last_mut().into_iter().for_each(|activation| activation.result = result);
        let body = self.scope_body(syntax.body);
        let body = match result {
            Some(ty) => self.converted(ty, body, last_statement(syntax.body).span),
            None => body,
        };
        self.after(steps, body)
    }

    /// Binds one keyword parameter from `given`, which is a named tuple or `nothing`.
    fn keyword(&mut self, keyword: &Parameter, all: &[Parameter], given: VariableId) -> Node<'a> {
        let span = keyword.span;
        let given = Kind::Read(given).at(span);
        let value = if keyword.is_splat { self.other_keywords(all, given) } else { self.keyword_value(keyword, given) };
        let Some(target) = keyword.target else { return value };
        self.declare_targets(target);
        self.assign(target, value, span)
    }

    fn keyword_value(&mut self, keyword: &Parameter, given: Node<'a>) -> Node<'a> {
        let (span, name) = (keyword.span, self.symbol(keyword.name().unwrap_or_default(), keyword.span));
        let is_given = self.safe_primitive("%has_field", &[given, name], span);
        let passed = self.safe_primitive("%getfield", &[given, name], span);
        let default = match keyword.default {
            Some(default) => self.expression(default),
            None => self.base_call("_missing_keyword", &[name], span),
        };
        let value = self.choice(is_given, passed, default, span);
        let Some(declared) = keyword.declared else { return value };
        let (ty, _) = self.type_to_test(declared);
        self.primitive("%typeassert", &[value, ty], span)
    }

    fn other_keywords(&mut self, all: &[Parameter], given: Node<'a>) -> Node<'a> {
        let span = given.span;
        let (is_absent, none) = (self.is_nothing(given), self.named_tuple(&[], span));
        let mut others = self.choice(is_absent, none, given, span);
        for name in all.iter().filter(|keyword| !keyword.is_splat).filter_map(Parameter::name) {
            let name = self.symbol(name, span);
            others = self.safe_primitive("%without_field", &[others, name], span);
        }
        // Base only passes them on, and `pairs` would bring all of `AbstractDict` into every program.
        if self.in_library() { others } else { self.base_call("pairs", &[others], span) }
    }
}

fn last_statement(body: &Expr) -> &Expr {
    body.arguments_of(Head::Block).and_then(<[_]>::last).unwrap_or(body)
}
