//! The definitions of types, and their constructors.

use super::Resolver;
use super::globals::{GlobalId, Meaning, State};
use super::modules::path_in_base;
use super::types::TypeScope;
use crate::ir::Origin;
use crate::julia::base;
use crate::julia::constants::Key;
use crate::julia::shape::{self, Parameter, TypeSyntax};
use crate::julia::syntax::{Expr, Form, Head};
use crate::julia::tree::{Body, Class, Clause, Definition, DefinitionId, Kind, Method, Node};
use crate::source::Span;
use crate::types::{DeclId, Field, Sort, TypeId};

/// The inner constructor that is being resolved.
pub struct Constructing {
    decl: DeclId,
    /// Those of `S{parameters…}(…)`, which a bare `new` takes over.
    parameters: Vec<Expr>,
}

impl<'a> Resolver<'a, '_> {
    /// Declares a type. Its global stands for it before its supertype and fields are evaluated, which may mention it.
    pub(super) fn evaluate_definition(&mut self, definition: &Expr, global: GlobalId) -> TypeId {
        let Some(syntax) = TypeSyntax::new(definition) else { return TypeId::ANY };
        let sort = match definition.children().first().map(|first| &first.form) {
            Some(Form::Bool(true)) => Sort::MutableStruct,
            Some(Form::Bool(false)) => Sort::Struct,
            _ => Sort::Abstract,
        };
        let mut scope = TypeScope::default();
        let mut parameters = self.bind_variables(syntax.variables, &mut scope);
        if !scope.holes.is_empty() {
            parameters.iter_mut().for_each(|bounded| (bounded.lower, bounded.upper) = (TypeId::BOTTOM, TypeId::ANY));
            self.take_holes_as_any(&mut scope);
        }
        let decl = self.code.types.declare(&self.globals[global].name, sort, parameters, self.in_library());
        if let Some(path) = path_in_base(&self.globals[global].name).filter(|_| self.in_library()) {
            self.code.types.qualify(decl, path);
        }
        let ty = self.code.types.wrapper(decl);
        self.globals[global].state = State::Known(Meaning::Type(ty));
        if let Some(variable) = self.globals[global].variable {
            self.tree.variables[variable].class = Class::Constant(self.constants.id(self.code, Key::Type(ty)));
        }
        let supertype = syntax.supertype.map_or(TypeId::ANY, |above| self.supertype(above, decl, &mut scope));
        // A union among its fields must already see that it has some, to put its members in their lasting order.
        let stand_in = Field { name: "".into(), ty: TypeId::ANY, is_const: false };
        let stand_ins = syntax.members.iter().any(is_field).then_some(stand_in);
        self.code.types.complete(decl, supertype, stand_ins.into_iter().collect());
        let fields = self.fields(syntax.members, sort, &mut scope);
        self.code.types.complete(decl, supertype, fields);
        ty
    }

    /// A definition as a statement.
    pub(super) fn type_definition(&mut self, definition: &Expr) -> Node<'a> {
        let span = definition.span;
        let Some(name) = TypeSyntax::new(definition).map(|syntax| syntax.name).filter(|_| self.activations.len() == 1)
        else {
            return self.refuse(span, "a type can only be defined at the top level");
        };
        let global = self.member(self.module, name.name().unwrap_or_default(), name.span);
        let (Meaning::Type(ty), Some(variable)) = (self.meaning(global), self.globals[global].variable) else {
            return self.refuse(name.span, "this name is already defined as something else");
        };
        let mut steps = self.unevaluated_parts(definition);
        if let Some(decl) = self.code.types.head(ty).filter(|_| definition.arguments_of(Head::Struct).is_some()) {
            self.note_struct(decl);
            steps.extend(self.constructors(definition, decl).into_iter().map(|it| Kind::Define(it).at(span)));
        }
        let members = TypeSyntax::new(definition).into_iter().flat_map(|syntax| syntax.members);
        let globals = members.filter_map(|member| shape::defined_callee(member.arguments_of(Head::Global)?.first()?));
        steps.extend(globals.map(|function| self.function_declaration(function, span)));
        let value = self.type_value(ty, name.span);
        self.note_assignment(variable);
        steps.push(self.set(variable, value, span));
        let nothing = self.nothing(span);
        self.after(steps, nothing)
    }

    /// A struct's inner constructors, or if it has none its default ones.
    pub(super) fn constructors(&mut self, definition: &Expr, decl: DeclId) -> Vec<DefinitionId> {
        let outer = self.constructing.take();
        let (members, mut found) = (TypeSyntax::new(definition).map_or(&[][..], |syntax| syntax.members), Vec::new());
        for member in members {
            let member = if let Some([inner]) = member.arguments_of(Head::Global) { inner } else { member };
            if let Some((signature, body)) = shape::method_definition(member) {
                let applied = shape::defined_callee(member).and_then(|callee| callee.arguments_of(Head::Curly));
                let parameters = applied.map_or(Vec::new(), |parts| parts[1..].to_vec());
                self.constructing = Some(Constructing { decl, parameters });
                found.extend(self.generic_method(signature, body, member.span, &mut Vec::new()));
            }
        }
        self.constructing = outer;
        if members.iter().any(|member| shape::defined_callee(member).is_some()) {
            found
        } else {
            vec![self.default_constructors(decl, definition.span)]
        }
    }

    /// `new(values…)` or `new{parameters…}(values…)`, unless the callee is something else.
    pub(super) fn instantiation(&mut self, callee: &Expr, values: &[Expr], span: Span) -> Option<Node<'a>> {
        let (name, parameters) = callee.arguments_of(Head::Curly).and_then(<[_]>::split_first).unwrap_or((callee, &[]));
        let constructing = self.constructing.as_ref().filter(|_| name.name() == Some("new"))?;
        let id = constructing.decl;
        let parameters = if parameters.is_empty() { &constructing.parameters.clone() } else { parameters };
        let decl = self.code.types.decl(id);
        if parameters.len() != decl.parameters.len() {
            return Some(self.refuse(
                callee.span,
                format!("`new` must be given all the type parameters of {}, and no more", decl.name),
            ));
        }
        let mut steps = Vec::new();
        let named = Expr::named(&decl.name, span);
        let ty = match parameters {
            [] => self.type_value(self.code.types.wrapper(id), span),
            _ => self.type_expression(&Expr::node(Head::Curly, [&[named], parameters].concat(), callee.span)),
        };
        let ty = self.hold(ty, &mut steps);
        let mut arguments = self.arguments(values);
        let made = match arguments.plain() {
            Some(values) if values.len() > decl.fields.len() => {
                self.refuse(span, format!("{} has fewer fields than this", decl.name))
            }
            Some(values) => self.filled(id, ty, &values, span),
            None => {
                arguments.prepend(ty);
                let new = self.base_value("_new", None, span);
                self.call_with(new, arguments, Origin::Other, span)
            }
        };
        Some(self.after(steps, made))
    }

    /// An instance of `ty`, which is a simple node, with the values converted to the types of its first fields.
    fn filled(&mut self, decl: DeclId, ty: Node<'a>, values: &[Node<'a>], span: Span) -> Node<'a> {
        let (decl, mut steps, mut arguments) = (self.code.types.decl(decl), Vec::new(), vec![ty]);
        let values: Vec<_> = values.iter().map(|&value| self.hold(value, &mut steps)).collect();
        for ((field, value), place) in decl.fields.iter().zip(values).zip(1..) {
            if field.ty == TypeId::ANY {
                arguments.push(value);
                continue;
            }
            let wanted = if self.code.types.is_closed(field.ty) {
                self.type_value(field.ty, span)
            } else {
                let place = self.integer(place, span);
                self.safe_primitive("%field_type", &[ty, place], span)
            };
            arguments.push(self.base_call("convert", &[wanted, value], span));
        }
        let made = self.primitive("%new", &arguments, span);
        self.after(steps, made)
    }

    /// `S(fields…)` for arguments of the fields' types, and `S{T}(fields…)` for any that convert to them.
    fn default_constructors(&mut self, id: DeclId, span: Span) -> DefinitionId {
        let types = &self.code.types;
        let decl = types.decl(id);
        let variables: Vec<_> = decl.parameters.iter().map(|&bounded| self.variable_type(bounded)).collect();
        let (instance, exact): (_, Vec<_>) =
            (types.named(id, &variables), decl.fields.iter().map(|field| field.ty).collect());
        let method = |callee, arguments: &[TypeId], body| {
            let signature = types.tuple(&[&[types.singleton(callee)], arguments].concat(), None);
            Method {
                signature: types.quantify(&decl.parameters, signature),
                is_vague: false,
                keywords: None,
                span,
                body,
            }
        };
        let bounds = decl.parameters.iter().map(|bounded| bounded.upper);
        let places: Vec<_> = exact.iter().copied().chain(bounds).collect();
        let is_inferred = |&variable: &TypeId| places.iter().any(|&ty| types.mentions(ty, &|part| part == variable));
        let converts = exact.iter().any(|&ty| ty != TypeId::ANY);
        let mut methods = Vec::new();
        if variables.iter().all(is_inferred) {
            methods.push(method(types.wrapper(id), &exact, Body::Construct(instance)));
        }
        // Julia has no such method. It only saves conversions, and could make another constructor ambiguous.
        if !variables.is_empty() && (!converts || !self.has_outer_constructor(&decl.name, exact.len())) {
            methods.push(method(instance, &exact, Body::Construct(instance)));
        }
        if converts {
            let converting = method(instance, &vec![TypeId::ANY; exact.len()], Body::Construct(instance));
            methods.push(Method { body: Body::Clause(self.converting_clause(id, span)), ..converting });
        }
        let name = Some(self.code.symbols.intern(&decl.name));
        self.tree.definitions.push(Definition { name, span, in_library: true, methods, closure_type: None })
    }

    fn has_outer_constructor(&self, name: &str, count: usize) -> bool {
        let takes_as_many =
            |item: &base::Item| usize::from(item.least) <= count && item.most.is_none_or(|most| count <= most.into());
        self.defined_names.contains(name)
            || (self.in_library()
                && base::definitions(name).iter().any(|item| item.sort == base::Sort::Method && takes_as_many(item)))
    }

    fn converting_clause(&mut self, decl: DeclId, span: Span) -> Clause<'a> {
        let required = self.code.types.decl(decl).fields.len();
        let parameters: Vec<_> = (0..=required).map(|_| self.temporary()).collect();
        let reads: Vec<_> = parameters.iter().map(|&parameter| Kind::Read(parameter).at(span)).collect();
        let body = self.filled(decl, reads[required], &reads[..required], span);
        let parameters = self.arena.alloc_slice_copy(&parameters);
        Clause { parameters, required, variadic: false, takes_callee: true, statics: &[], body }
    }

    fn supertype(&mut self, declared: &Expr, below: DeclId, scope: &mut TypeScope) -> TypeId {
        let ty = self.evaluate(declared, scope);
        if self.take_holes_as_any(scope) {
            return TypeId::ANY;
        }
        let types = &self.code.types;
        let mut ancestors = std::iter::successors(types.head(ty), |&decl| {
            types.head(types.decl(decl).supertype).filter(|_| decl != DeclId::ANY)
        });
        let is_declared = matches!(types.get(ty), crate::types::Type::Named(decl, _) if decl != DeclId::TYPE);
        if is_declared && types.sort(ty) == Some(Sort::Abstract) && ancestors.all(|decl| decl != below) {
            return ty;
        }
        self.refuse(declared.span, "a supertype must be another abstract type, with all its parameters");
        TypeId::ANY
    }

    fn fields(&mut self, members: &[Expr], sort: Sort, scope: &mut TypeScope) -> Vec<Field> {
        let (mut fields, mut names) = (Vec::new(), rustc_hash::FxHashSet::default());
        for member in members.iter().filter(|member| is_field(member)) {
            let is_const = member.arguments_of(Head::Const).is_some();
            let field = Parameter::new(if is_const { &member.children()[0] } else { member });
            match field.name().filter(|_| field.default.is_none()) {
                None => {
                    _ = self.refuse(member.span, "a field is a name, with or without a type; `@kwdef` allows a default")
                }
                Some(name) if !names.insert(name) => {
                    _ = self.refuse(member.span, format!("there are two fields named {name}"))
                }
                Some(_) if is_const && sort != Sort::MutableStruct => {
                    _ = self.refuse(member.span, "only a mutable struct has `const` fields")
                }
                Some(name) => {
                    let ty = field.declared.map_or(TypeId::ANY, |declared| self.evaluate(declared, scope));
                    let ty = if self.take_holes_as_any(scope) { TypeId::ANY } else { ty };
                    fields.push(Field { name: name.into(), ty, is_const });
                }
            }
        }
        fields
    }

    /// The names in a type's definition that nothing defines. Reading them fails, or stops a run.
    fn unevaluated_parts(&mut self, definition: &Expr) -> Vec<Node<'a>> {
        let parts = self.unknowns.take_unevaluated(definition.span);
        parts.iter().filter(|part| part.name().is_some()).map(|part| self.expression(part)).collect()
    }
}

fn is_field(member: &Expr) -> bool {
    let is_remark = matches!(member.form, Form::Text(_) | Form::Node(Head::Global, _));
    !is_remark && shape::defined_callee(member).is_none()
}
