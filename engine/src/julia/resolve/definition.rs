//! Definitions of functions: methods of generic functions, local functions and anonymous ones.

use super::Resolver;
use super::control::Activation;
use super::globals::Meaning;
use super::method::Signature;
use super::types::TypeScope;
use super::usage::Time;
use crate::ir::Origin;
use crate::julia::constants::Key;
use crate::julia::shape::MethodSyntax;
use crate::julia::syntax::{Expr, Head};
use crate::julia::tree::{Body, Class, Clause, Definition, DefinitionId, Kind, Method, Node, VariableId};
use crate::source::Span;
use crate::types::{Sort, TypeId};

/// A method of the program, as code that the analysis cannot see would call it.
pub struct Exposed {
    /// The types of the callee and of the arguments.
    places: Vec<TypeId>,
    rest: Option<TypeId>,
    /// The keywords that have no default, with their types.
    keywords: Vec<(Box<str>, TypeId)>,
    /// It adds to a function that is not the program's own.
    is_extension: bool,
    span: Span,
}

impl<'a> Resolver<'a, '_> {
    /// A method's definition as an expression, whose value is the function.
    pub(super) fn method_definition(&mut self, callee: &Expr, signature: &Expr, body: &Expr, span: Span) -> Node<'a> {
        if let Some(variable) = callee.name().and_then(|name| self.scopes.find(name)) {
            return self.local_method(callee, variable, signature, body, span);
        }
        if self.activations.len() > 1 {
            return self.refuse(span, "a method of a global function can only be defined at the top level");
        }
        let mut steps = Vec::new();
        let definition = self.generic_method(signature, body, span, &mut steps);
        steps.extend(definition.map(|definition| Kind::Define(definition).at(span)));
        let function = self.function_declaration(callee, span);
        self.after(steps, function)
    }

    /// `function f end`, which every method's definition implies.
    pub(super) fn function_declaration(&mut self, name: &Expr, span: Span) -> Node<'a> {
        let Some(global) = self.global_of(name) else { return self.nothing(span) };
        let Meaning::Function(ty) = self.meaning(global) else { return self.nothing(span) };
        let function = self.constant(Key::Instance(ty), name.span);
        let Some(variable) = self.globals[global].variable else { return function };
        self.note_mention(variable, name.span);
        if !matches!(self.tree.variables[variable].class, Class::Constant(_)) {
            return function;
        }
        self.note_assignment(variable);
        self.set(variable, function, span)
    }

    /// Adds to `steps` the evaluation of the parts of the signature that have to wait for a run.
    pub(super) fn generic_method(
        &mut self,
        signature: &Expr,
        body: &Expr,
        span: Span,
        steps: &mut Vec<Node<'a>>,
    ) -> Option<DefinitionId> {
        let syntax = self.method_syntax(signature, body, span)?;
        let mut scope = TypeScope::default();
        let variables = self.bind_variables(syntax.variables.iter().copied(), &mut scope);
        let callee = self.callee_type(syntax.callee?, &mut scope, steps)?;
        let signature = self.signature(&syntax, callee, variables, &mut scope);
        self.assume_holes(&scope, steps);
        let in_library = self.in_library();
        if !in_library {
            self.expose(&syntax, &signature);
        }
        let made = self.timeline.tick();
        let activation = Activation { is_generic: true, ..self.activation(made) };
        let methods = self.methods(&syntax, &signature, &activation);
        let name = self.function_name(syntax.callee?, callee);
        let name = Some(self.code.symbols.intern(&name));
        let definition = self.tree.definitions.push(Definition { name, span, in_library, methods, closure_type: None });
        if !in_library {
            self.note_method(definition, &signature);
        }
        Some(definition)
    }

    /// `parameters -> body`, or `function (parameters) body end`.
    pub(super) fn anonymous_function(&mut self, signature: &Expr, body: &Expr, span: Span) -> Node<'a> {
        match self.method_syntax(signature, body, span) {
            Some(syntax) => self.closure(&syntax),
            None => self.nothing(span),
        }
    }

    pub(super) fn closure(&mut self, syntax: &MethodSyntax) -> Node<'a> {
        let (definition, made) = (self.new_closure(None, syntax.span), self.timeline.tick());
        let steps = self.add_local_method(definition, made, syntax);
        self.after(steps, Kind::Closure(definition).at(syntax.span))
    }

    /// The entry for `--open`, which calls every method with unknown arguments of its declared types.
    pub(super) fn open_entry(&mut self, span: Span) -> Node<'a> {
        let exposed = std::mem::take(&mut self.exposed);
        let calls: Vec<_> =
            exposed.iter().map(|method| (self.unknown_truth(method.span), self.unknown_call(method))).collect();
        let nothing = self.nothing(span);
        Kind::If(self.arena.alloc_slice_copy(&calls), self.arena.alloc(nothing)).at(span)
    }

    /// Unknown code may call the program's methods of functions that are not the program's own.
    pub(super) fn escape_extensions(&mut self) -> Vec<Node<'a>> {
        let (exposed, mut steps) = (std::mem::take(&mut self.exposed), Vec::new());
        for method in exposed.iter().filter(|method| method.is_extension) {
            let (definition, body) = (self.new_closure(None, method.span), self.unknown_call(method));
            let clause =
                Clause { parameters: &[], required: 0, variadic: false, takes_callee: false, statics: &[], body };
            let caller = &mut self.tree.definitions[definition];
            let signature = self.code.types.tuple(caller.closure_type.as_slice(), None);
            caller.methods.push(Method {
                signature,
                is_vague: false,
                keywords: None,
                span: method.span,
                body: Body::Clause(clause),
            });
            caller.in_library = true;
            steps.push(self.primitive("%escape", &[Kind::Closure(definition).at(method.span)], method.span));
        }
        self.exposed = exposed;
        steps
    }

    fn method_syntax<'e>(&mut self, signature: &'e Expr, body: &'e Expr, span: Span) -> Option<MethodSyntax<'e>> {
        MethodSyntax::new(signature, body, span).map_err(|error| _ = self.error.get_or_insert(error)).ok()
    }

    /// All the methods that a scope defines for one name are one closure, which the first of them makes.
    fn local_method(
        &mut self,
        name: &Expr,
        variable: VariableId,
        signature: &Expr,
        body: &Expr,
        span: Span,
    ) -> Node<'a> {
        let Some(syntax) = self.method_syntax(signature, body, span) else { return self.nothing(span) };
        let is_own = name.name().and_then(|name| self.scopes.own_variable(name)).is_some();
        if let Some((definition, made)) = self.usages[variable].function.filter(|_| is_own) {
            let steps = self.add_local_method(definition, made, &syntax);
            self.note_mention(variable, name.span);
            return self.after(steps, Kind::Peek(variable).at(span));
        }
        let (definition, made) = (self.new_closure(name.name(), span), self.timeline.tick());
        let steps = self.add_local_method(definition, made, &syntax);
        self.usages[variable].function = Some((definition, made)).filter(|_| is_own);
        let assignment = self.assign(name, Kind::Closure(definition).at(span), span);
        self.after(steps, assignment)
    }

    fn new_closure(&mut self, name: Option<&str>, span: Span) -> DefinitionId {
        let (in_library, types) = (self.in_library(), &self.code.types);
        let type_name = name.map_or_else(|| format!("#{}", self.tree.definitions.len() + 1), str::to_owned);
        let closure_type = Some(types.named(types.declare(&type_name, Sort::Closure, Vec::new(), in_library), &[]));
        let name = name.map(|name| self.code.symbols.intern(name));
        self.tree.definitions.push(Definition { name, span, in_library, methods: Vec::new(), closure_type })
    }

    /// Returns what the definition must evaluate.
    fn add_local_method(&mut self, definition: DefinitionId, made: Time, syntax: &MethodSyntax) -> Vec<Node<'a>> {
        let activation = self.activation(made);
        let (mut scope, mut steps) = (TypeScope::default(), Vec::new());
        let variables = self.bind_variables(syntax.variables.iter().copied(), &mut scope);
        let callee = self.tree.definitions[definition].closure_type.unwrap_or(TypeId::FUNCTION);
        let signature = self.signature(syntax, callee, variables, &mut scope);
        self.assume_holes(&scope, &mut steps);
        let methods = self.methods(syntax, &signature, &activation);
        self.tree.definitions[definition].methods.extend(methods);
        steps
    }

    fn activation(&mut self, made: Time) -> Activation<'a> {
        Activation {
            made,
            regions: self.timeline.regions(),
            holder: self.timeline.next_holder.take(),
            ..Activation::default()
        }
    }

    /// The type that a definition declares for what is called.
    fn callee_type(&mut self, callee: &Expr, scope: &mut TypeScope, steps: &mut Vec<Node<'a>>) -> Option<TypeId> {
        let ty = match (callee.parts(), self.meaning_of(callee)) {
            (Some((Head::Typed, [.., declared])), _) => Some(self.evaluate(declared, scope)),
            (_, Some(Meaning::Function(ty))) => Some(ty),
            (Some((Head::Curly, _)), _) | (_, Some(Meaning::Type(_))) => {
                let ty = self.evaluate(callee, scope);
                Some(self.code.types.singleton(ty))
            }
            _ => None,
        };
        match (ty, self.global_of(callee).map(|global| self.meaning(global))) {
            (Some(ty), _)
                if scope.holes.is_empty()
                    || self.code.types.head(self.code.types.instance(ty).unwrap_or(ty)).is_some() =>
            {
                Some(ty)
            }
            (None, Some(Meaning::Constant(_) | Meaning::Module(_))) => {
                self.refuse(callee.span, "this is not a function, so it cannot be given a method");
                None
            }
            // Only unknown code can call it, and no run can miss it before getting there.
            (_, meaning) => {
                if meaning == Some(Meaning::Undefined) {
                    steps.push(self.expression(callee));
                }
                let name = self.code.sources.text(callee.span).to_owned();
                if meaning != Some(Meaning::Missing) {
                    self.assume(
                        callee.span,
                        format!(
                            "{name} is not known to be a function or a type, so only unknown code calls this method"
                        ),
                    );
                }
                Some(self.new_function(&name, true))
            }
        }
    }

    fn function_name(&self, callee: &Expr, ty: TypeId) -> String {
        let types = &self.code.types;
        let head = types.head(types.instance(ty).unwrap_or(ty));
        head.map_or_else(|| self.code.sources.text(callee.span).to_owned(), |decl| types.decl(decl).name.to_string())
    }

    fn expose(&mut self, syntax: &MethodSyntax, signature: &Signature) {
        let required = syntax.keywords.iter().filter(|keyword| keyword.default.is_none() && !keyword.is_splat);
        let mut declared = |it: Option<&Expr>| it.and_then(|it| self.static_type(it)).unwrap_or(TypeId::ANY);
        let keywords = required.map(|it| (it.name().unwrap_or_default().into(), declared(it.declared))).collect();
        let types = &self.code.types;
        let variables = || signature.holes.iter().chain(&signature.variables);
        let closed = |ty| variables().rfold(ty, |ty, &bounded| types.bind_if_used(bounded, ty));
        let places = std::iter::once(signature.callee).chain(signature.fixed.iter().copied()).map(closed).collect();
        let is_extension = types
            .head(signature.callee)
            .map(|decl| types.decl(decl))
            .is_some_and(|it| it.in_library && it.sort == Sort::Function);
        let rest = signature.rest.map(|rest| closed(rest.element));
        self.exposed.push(Exposed { places, rest, keywords, is_extension, span: syntax.span });
    }

    /// The call is safe because the arguments are taken to fit this method. What fails inside it is still reported.
    fn unknown_call(&mut self, method: &Exposed) -> Node<'a> {
        let span = method.span;
        let mut values: Vec<_> =
            method.places.iter().chain(&method.rest).map(|&ty| self.unknown_value(ty, span)).collect();
        let was_trusted = std::mem::replace(&mut self.is_trusted, true);
        let call = if method.keywords.is_empty() {
            self.apply(values[0], &values[1..], Origin::Other, span)
        } else {
            let keywords: Vec<_> =
                method.keywords.iter().map(|(name, ty)| (&**name, self.unknown_value(*ty, span))).collect();
            values.insert(1, self.named_tuple(&keywords, span));
            self.primitive("%invoke", &values, span)
        };
        self.is_trusted = was_trusted;
        call
    }
}
