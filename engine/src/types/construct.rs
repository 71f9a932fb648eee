//! Making types from other types, and taking them apart.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Bounded, Decl, DeclId, Field, Parameter, Sort, Truth, Type, TypeId, TypeVar, Types, Vararg};

/// `NTuple{N}` is spelt out up to this length, and past it keeps its count.
const LONGEST_SPELT_OUT: i64 = 1 << 16;

impl Types {
    pub fn named(&self, decl: DeclId, parameters: &[TypeId]) -> TypeId {
        self.intern(Type::Named(decl, parameters.into()))
    }

    /// What a declaration's bare name stands for: `Array{T, N} where {T, N}` for `Array`.
    pub fn wrapper(&self, decl: DeclId) -> TypeId {
        if decl == DeclId::TUPLE {
            return TypeId::TUPLE;
        }
        let parameters = &self.decl(decl).parameters;
        let vars: Vec<_> = parameters.iter().map(|bounded| self.intern(Type::Var(bounded.var))).collect();
        self.quantify(parameters, self.named(decl, &vars))
    }

    /// `body where {vars…}`.
    pub fn quantify(&self, vars: &[Bounded], body: TypeId) -> TypeId {
        vars.iter().rfold(body, |body, &bounded| self.intern(Type::Where(bounded, body)))
    }

    pub fn tuple(&self, fixed: &[TypeId], rest: Option<Vararg>) -> TypeId {
        if let Some(Vararg { element, count: Some(count) }) = rest
            && let Type::Value(Parameter::Int(count @ 0..=LONGEST_SPELT_OUT)) = self.get(count)
        {
            let repeated = std::iter::repeat_n(element, count as usize);
            return self.intern(Type::Tuple(fixed.iter().copied().chain(repeated).collect(), None));
        }
        self.intern(Type::Tuple(fixed.into(), rest))
    }

    pub fn named_tuple(&self, names: Rc<[Rc<str>]>, elements: &[TypeId]) -> TypeId {
        self.named(
            DeclId::NAMED_TUPLE,
            &[self.intern(Type::Value(Parameter::Names(names))), self.tuple(elements, None)],
        )
    }

    pub fn vector(&self, element: TypeId) -> TypeId {
        self.named(DeclId::ARRAY, &[element, TypeId::ONE])
    }

    /// `Type{ty}`, by which a type is dispatched on.
    pub fn singleton(&self, ty: TypeId) -> TypeId {
        self.named(DeclId::TYPE, &[ty])
    }

    /// The `ty` of `Type{ty}`.
    pub fn instance(&self, singleton: TypeId) -> Option<TypeId> {
        if let Type::Named(DeclId::TYPE, parameters) = self.get(singleton) { Some(parameters[0]) } else { None }
    }

    /// The types that the values of `Type{X}` or `Type{<:X}` are within: that `X`.
    pub fn constructed(&self, callee: TypeId) -> TypeId {
        match self.get(callee) {
            Type::Where(bounded, body) => self.bind_if_used(bounded, self.constructed(body)),
            _ => self.instance(callee).unwrap_or(TypeId::ANY),
        }
    }

    /// Whether Base declares the function, or the type, that a callee is.
    pub fn is_of_base(&self, callee: TypeId) -> bool {
        let subject = if self.head(callee) == Some(DeclId::TYPE) { self.constructed(callee) } else { callee };
        self.head(subject).is_none_or(|decl| self.decl(decl).in_library)
    }

    /// What `typeof` gives for a value that is dispatched on as `ty`.
    pub fn runtime_type(&self, ty: TypeId) -> TypeId {
        match self.instance(ty).map(|instance| self.get(instance)) {
            None => ty,
            Some(Type::Where(..)) => TypeId::UNION_ALL,
            Some(Type::Union(_)) => TypeId::UNION,
            Some(Type::Unknown) => TypeId::UNKNOWN,
            Some(_) => TypeId::DATA_TYPE,
        }
    }

    /// The union without the members that others contain, in the order in which Julia prints them.
    pub fn union(&self, members: &[TypeId]) -> TypeId {
        // No flat type is within another, and a long union is mostly made of them.
        let is_flat = |ty| self.depth(ty) <= 1 && self.is_concrete(ty) && self.head(ty) != Some(DeclId::TUPLE);
        let (mut kept, mut flat) = (Vec::new(), IndexSet::<_, FxBuildHasher>::default());
        let is_within = |a, b| a == b || (self.is_closed(a) && self.is_closed(b) && self.is_subtype(a, b));
        for member in members.iter().flat_map(|&member| self.members(member)) {
            if is_flat(member) {
                flat.insert(member);
            } else if !kept.iter().any(|&other| is_within(member, other)) {
                kept.retain(|&other| !is_within(other, member));
                kept.push(member);
            }
        }
        flat.retain(|&member| !kept.iter().any(|&other| is_within(member, other)));
        kept.retain(|&member| !flat.iter().any(|&other| is_within(member, other)));
        kept.extend(flat);
        match kept[..] {
            [only] => only,
            _ if kept.contains(&TypeId::UNKNOWN) => TypeId::UNKNOWN,
            _ => {
                kept.sort_by_cached_key(|&member| self.union_order(member));
                self.intern(Type::Union(kept.into()))
            }
        }
    }

    /// The members of a union, or any other type alone.
    pub fn members(&self, ty: TypeId) -> Vec<TypeId> {
        if let Type::Union(members) = self.get(ty) { members.to_vec() } else { vec![ty] }
    }

    /// `ty{arguments…}`, unless there are too many or one is outside its bounds.
    pub fn apply(&self, ty: TypeId, arguments: &[TypeId]) -> Option<TypeId> {
        match ty {
            TypeId::TUPLE => Some(self.tuple(arguments, None)),
            TypeId::UNION => Some(self.union(arguments)),
            TypeId::UNKNOWN => Some(ty),
            _ => arguments.iter().try_fold(ty, |ty, &argument| {
                let Type::Where(Bounded { var, lower, upper }, body) = self.get(ty) else { return None };
                let may_hold = |a, b| !self.is_closed(argument) || self.subtype(a, b) != Truth::No;
                (may_hold(lower, argument) && may_hold(argument, upper))
                    .then(|| self.substitute(body, &[(var, argument)]))
            }),
        }
    }

    pub fn substitute(&self, ty: TypeId, bindings: &[(TypeVar, TypeId)]) -> TypeId {
        if bindings.is_empty() || !self.traits(ty).has_vars {
            return ty;
        }
        match self.get(ty) {
            Type::Var(var) => bindings.iter().find(|(bound, _)| *bound == var).map_or(ty, |(_, value)| *value),
            Type::Where(Bounded { var, lower, upper }, body) => {
                let [lower, upper] = [lower, upper].map(|bound| self.substitute(bound, bindings));
                let unshadowed: Vec<_> = bindings.iter().copied().filter(|(bound, _)| *bound != var).collect();
                self.intern(Type::Where(Bounded { var, lower, upper }, self.substitute(body, &unshadowed)))
            }
            _ => self.map_parts(ty, |part| self.substitute(part, bindings)),
        }
    }

    /// The same kind of term, with `change` applied to each term directly inside it.
    pub fn map_parts(&self, ty: TypeId, mut change: impl FnMut(TypeId) -> TypeId) -> TypeId {
        let mut all = |parts: &[TypeId]| parts.iter().map(|&part| change(part)).collect::<Vec<_>>();
        match self.get(ty) {
            Type::Named(decl, parameters) => self.named(decl, &all(&parameters)),
            Type::Union(members) => self.union(&all(&members)),
            Type::Tuple(fixed, rest) => {
                let fixed = all(&fixed);
                let rest = rest.map(|rest| Vararg { element: change(rest.element), count: rest.count.map(change) });
                self.tuple(&fixed, rest)
            }
            Type::Where(bounded, body) => self.intern(Type::Where(bounded, change(body))),
            Type::Var(_) | Type::Value(_) | Type::Unknown => ty,
        }
    }

    /// The type with `Any` for each unknown part.
    pub fn settle(&self, ty: TypeId) -> TypeId {
        match self.get(ty) {
            _ if !self.has_unknown(ty) => ty,
            Type::Unknown => TypeId::ANY,
            Type::Tuple(_, Some(_)) => TypeId::TUPLE,
            _ => self.map_parts(ty, |part| self.settle(part)),
        }
    }

    /// Whether `holds` is true of the type or of any term inside it.
    pub fn mentions(&self, ty: TypeId, holds: &impl Fn(TypeId) -> bool) -> bool {
        holds(ty) || self.get(ty).parts().into_iter().any(|part| self.mentions(part, holds))
    }

    /// The declared supertype. That of `Any`, a union or a parameter is `Any`.
    pub fn supertype(&self, ty: TypeId) -> TypeId {
        match self.get(ty) {
            Type::Named(decl, parameters) => self.instantiate(self.decl(decl).supertype, decl, &parameters),
            Type::Where(bounded, body) => self.bind_if_used(bounded, self.supertype(body)),
            Type::Unknown => ty,
            _ => TypeId::ANY,
        }
    }

    /// The closest declared type above both.
    pub fn join(&self, a: TypeId, b: TypeId) -> TypeId {
        match (self.subtype(a, b), self.subtype(b, a)) {
            (Truth::Yes, _) => return b,
            (_, Truth::Yes) => return a,
            _ if self.has_unknown(a) || self.has_unknown(b) => return TypeId::UNKNOWN,
            _ => {}
        }
        match (self.get(a), self.get(b)) {
            (Type::Union(members), _) => members.iter().fold(b, |joined, &member| self.join(joined, member)),
            (_, Type::Union(_)) => self.join(b, a),
            (Type::Tuple(xs, None), Type::Tuple(ys, None)) if xs.len() == ys.len() => {
                self.tuple(&xs.iter().zip(&*ys).map(|(&x, &y)| self.join(x, y)).collect::<Vec<_>>(), None)
            }
            _ => self.common_ancestor(a, b),
        }
    }

    /// The fields of a struct, tuple or named tuple. `None` if the type does not settle how many there are.
    pub fn fields(&self, ty: TypeId) -> Option<Rc<[Field]>> {
        let known = self.0.borrow().fields.get(&ty).cloned();
        known.unwrap_or_else(|| {
            let fields = self.find_fields(ty).map(Rc::from);
            self.0.borrow_mut().fields.insert(ty, fields.clone());
            fields
        })
    }

    /// The fields of a type, if `new` can make a value of it from so many arguments.
    pub fn fields_to_fill(&self, ty: TypeId, given: usize) -> Option<Rc<[Field]>> {
        let is_struct = matches!(self.sort(ty), Some(Sort::Struct | Sort::MutableStruct)) && self.element(ty).is_none();
        self.fields(ty).filter(|fields| is_struct && self.is_concrete(ty) && given <= fields.len())
    }

    /// The element type, if this is the type of a vector.
    pub fn element(&self, ty: TypeId) -> Option<TypeId> {
        match self.get(ty) {
            Type::Named(DeclId::ARRAY, parameters) if parameters[1] == TypeId::ONE => Some(parameters[0]),
            _ => None,
        }
    }

    /// Whether it can be the type of a value.
    pub fn is_concrete(&self, ty: TypeId) -> bool {
        match self.get(ty) {
            Type::Named(..) => self.sort(ty) != Some(Sort::Abstract),
            Type::Tuple(fixed, None) => fixed.iter().all(|&element| self.is_concrete(element)),
            _ => false,
        }
    }

    /// Whether the type has just one value. It must not work out the types of a struct's fields: they may be unions with
    /// the struct among their members, and ordering those asks here.
    pub fn is_singleton(&self, ty: TypeId) -> bool {
        let is_empty = || match self.head(ty) {
            Some(DeclId::NAMED_TUPLE) => self.fields(ty).is_some_and(|fields| fields.is_empty()),
            head => head.is_some_and(|decl| self.decl(decl).fields.is_empty()),
        };
        let is_immutable = matches!(self.sort(ty), Some(Sort::Struct | Sort::Function));
        ty == TypeId::NOTHING || (is_immutable && self.is_concrete(ty) && is_empty())
    }

    /// Whether no variable is free in it.
    pub fn is_closed(&self, ty: TypeId) -> bool {
        !self.traits(ty).has_vars || !self.has_free(ty, &mut Vec::new())
    }

    fn has_free(&self, ty: TypeId, bound: &mut Vec<TypeVar>) -> bool {
        let (term, outer) = (self.get(ty), bound.len());
        match term {
            Type::Var(var) => return !bound.contains(&var),
            Type::Where(bounded, _) => bound.push(bounded.var),
            _ => {}
        }
        let found = term.parts().into_iter().any(|part| self.traits(part).has_vars && self.has_free(part, bound));
        bound.truncate(outer);
        found
    }

    fn find_fields(&self, ty: TypeId) -> Option<Vec<Field>> {
        let field = |name: Rc<str>, ty| Field { name, ty, is_const: true };
        match self.get(ty) {
            Type::Tuple(fixed, None) => Some(fixed.iter().map(|&element| field("".into(), element)).collect()),
            Type::Named(DeclId::NAMED_TUPLE, parameters) => {
                let Type::Value(Parameter::Names(names)) = self.get(parameters[0]) else { return None };
                let elements = self.fields(parameters[1]);
                let element = |index| elements.as_ref().and_then(|all| all.get(index)).map(|it: &Field| it.ty);
                let typed =
                    |(index, name): (_, &Rc<str>)| field(name.clone(), element(index).unwrap_or(TypeId::UNKNOWN));
                Some(names.iter().enumerate().map(typed).collect())
            }
            _ if self.element(ty).is_some() => Some(Vec::new()),
            Type::Named(decl, parameters) if self.sort(ty) != Some(Sort::Abstract) => {
                let typed = |it: &Field| Field { ty: self.instantiate(it.ty, decl, &parameters), ..it.clone() };
                Some(self.decl(decl).fields.iter().map(typed).collect())
            }
            Type::Where(bounded, body) => {
                let typed = |it: &Field| Field { ty: self.bind_if_used(bounded, it.ty), ..it.clone() };
                Some(self.fields(body)?.iter().map(typed).collect())
            }
            _ => None,
        }
    }

    fn common_ancestor(&self, a: TypeId, b: TypeId) -> TypeId {
        let mut ancestor = a;
        loop {
            let Some(decl) = self.head(ancestor) else { return TypeId::ANY };
            if self.is_subtype(b, self.wrapper(decl)) {
                return self.shared_parameters(ancestor, b).unwrap_or_else(|| self.wrapper(decl));
            }
            ancestor = self.supertype(ancestor);
        }
    }

    /// `ancestor` with a variable for each parameter in which `below` differs from it.
    fn shared_parameters(&self, ancestor: TypeId, mut below: TypeId) -> Option<TypeId> {
        let Type::Named(decl, mine) = self.get(ancestor) else { return None };
        while self.head(below)? != decl {
            below = self.supertype(below);
        }
        let Type::Named(_, theirs) = self.get(below) else { return None };
        let (mut free, mut parameters) = (Vec::new(), mine.to_vec());
        for (place, &bounded) in
            self.decl(decl).parameters.iter().enumerate().filter(|(place, _)| mine[*place] != theirs[*place])
        {
            parameters[place] = self.intern(Type::Var(bounded.var));
            free.push(bounded);
        }
        Some(self.quantify(&free, self.named(decl, &parameters))).filter(|&joined| self.is_closed(joined))
    }

    pub fn bind_if_used(&self, bounded: Bounded, body: TypeId) -> TypeId {
        match self.intern(Type::Var(bounded.var)) {
            var if var == body => bounded.upper,
            var if self.mentions(body, &|part| part == var) => self.intern(Type::Where(bounded, body)),
            _ => body,
        }
    }

    fn instantiate(&self, term: TypeId, decl: DeclId, arguments: &[TypeId]) -> TypeId {
        if arguments.is_empty() {
            return term;
        }
        let decl = self.decl(decl);
        let bindings: Vec<_> =
            decl.parameters.iter().map(|bounded| bounded.var).zip(arguments.iter().copied()).collect();
        self.substitute(term, &bindings)
    }

    /// A key that sorts types as Julia lists the members of a union.
    pub fn union_order(&self, member: TypeId) -> (bool, bool, String) {
        let is_narrow =
            |decl: Rc<Decl>| decl.in_library && decl.sort != Sort::Abstract && !decl.name.starts_with("Big");
        let is_number = self.head(member).is_some_and(|decl| is_narrow(self.decl(decl)))
            && self.is_concrete(member)
            && self.is_subtype(member, TypeId::NUMBER);
        let is_scalar = is_number || member == TypeId::CHAR;
        (!self.is_singleton(member), !is_scalar, self.unqualified_text(member))
    }
}
