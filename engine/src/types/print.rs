//! Types as Julia prints them. What is unknown in one is printed as the least that is known.

use super::{Bounded, DeclId, Parameter, Sort, Type, TypeId, Types, Vararg};

/// Terms below this depth are left out.
const DEEPEST: u32 = 32;
/// More equal elements than this are printed as an `NTuple`.
const SPELT_OUT: usize = 3;
/// The arrays whose last parameter is their rank, and which have names of their own for ranks 1 and 2.
const RANKED: [&str; 4] = ["Array", "AbstractArray", "DenseArray", "BitArray"];

/// The types of Base that Julia prints by a shorter name.
pub const ALIASES: [(&str, &str); 2] = [("Complex{Float64}", "ComplexF64"), ("Complex{Float32}", "ComplexF32")];

impl Types {
    pub fn text(&self, ty: TypeId) -> String {
        Printer { types: self, depth: 0, has_paths: true }.text(ty)
    }

    pub(super) fn unqualified_text(&self, ty: TypeId) -> String {
        Printer { types: self, depth: 0, has_paths: false }.text(ty)
    }

    /// The name by which a function or a type is called, given the type that it is dispatched on by.
    pub fn callee_name(&self, callee: TypeId) -> String {
        match (self.instance(callee), self.head(callee).map(|decl| self.decl(decl))) {
            (Some(ty), _) => self.text(ty),
            (_, Some(decl)) if matches!(decl.sort, Sort::Function | Sort::Closure) => decl.name.to_string(),
            _ => format!("(::{})", self.text(callee)),
        }
    }

    pub(super) fn where_clause(&self, vars: &[Bounded]) -> String {
        let each = |bounded: &Bounded| match (bounded.lower, self.bound_text(bounded.upper)) {
            (TypeId::BOTTOM, upper) => format!("{}{upper}", self.var_name(bounded.var)),
            (lower, upper) => format!("{}<:{}{upper}", self.text(lower), self.var_name(bounded.var)),
        };
        match vars {
            [] => String::new(),
            [only] => format!(" where {}", each(only)),
            _ => format!(" where {{{}}}", vars.iter().map(each).collect::<Vec<_>>().join(", ")),
        }
    }

    fn bound_text(&self, upper: TypeId) -> String {
        if upper == TypeId::ANY { String::new() } else { format!("<:{}", self.text(upper)) }
    }
}

#[derive(Clone, Copy)]
struct Printer<'a> {
    types: &'a Types,
    depth: u32,
    has_paths: bool,
}

impl Printer<'_> {
    fn text(self, ty: TypeId) -> String {
        let inner = Self { depth: self.depth + 1, ..self };
        match self.types.get(ty) {
            _ if self.depth > DEEPEST => "…".to_owned(),
            _ if ty == TypeId::TUPLE => "Tuple".to_owned(),
            Type::Named(decl, parameters) => inner.named(decl, &parameters, &[]),
            Type::Tuple(fixed, rest) => inner.tuple(&fixed, rest),
            Type::Union(members) => format!("Union{{{}}}", inner.list(&members)),
            Type::Var(var) => self.types.var_name(var).to_string(),
            Type::Where(..) => inner.quantified(ty),
            Type::Value(Parameter::Int(n)) => n.to_string(),
            Type::Value(Parameter::Bool(truth)) => truth.to_string(),
            Type::Value(Parameter::Char(c)) => format!("{c:?}"),
            Type::Value(Parameter::Symbol(name)) => format!(":{name}"),
            Type::Value(Parameter::Names(names)) => {
                let listed: Vec<_> = names.iter().map(|name| format!(":{name}")).collect();
                format!("({}{})", listed.join(", "), if names.len() == 1 { "," } else { "" })
            }
            Type::Unknown => "Any".to_owned(),
        }
    }

    fn list(self, types: &[TypeId]) -> String {
        types.iter().map(|&ty| self.text(ty)).collect::<Vec<_>>().join(", ")
    }

    fn tuple(self, fixed: &[TypeId], rest: Option<Vararg>) -> String {
        let Some(Vararg { element, count }) = rest else {
            return match fixed {
                [first, others @ ..] if fixed.len() > SPELT_OUT && others.iter().all(|other| other == first) => {
                    format!("NTuple{{{}, {}}}", fixed.len(), self.text(*first))
                }
                _ => format!("Tuple{{{}}}", self.list(fixed)),
            };
        };
        let further = self.list(&Vec::from_iter([element].into_iter().chain(count.filter(|&n| n != TypeId::UNKNOWN))));
        format!("Tuple{{{}{}Vararg{{{further}}}}}", self.list(fixed), if fixed.is_empty() { "" } else { ", " })
    }

    /// A variable is left out if it was written as `<:B`, or if it only stands for a last parameter that may be anything.
    fn quantified(self, mut ty: TypeId) -> String {
        let mut vars = Vec::new();
        while let Type::Where(bounded, body) = self.types.get(ty) {
            vars.push(bounded);
            ty = body;
        }
        if let Type::Named(decl, parameters) = self.types.get(ty) {
            let stands_once = |bounded: &Bounded| {
                let var = self.types.intern(Type::Var(bounded.var));
                let terms = parameters.iter().copied().chain(vars.iter().map(|other| other.upper));
                let uses: Vec<_> = terms.filter(|&term| self.types.mentions(term, &|part| part == var)).collect();
                bounded.lower == TypeId::BOTTOM && uses == [var]
            };
            let declared = &self.types.decl(decl).parameters;
            let unbounded = |(&parameter, own): (&TypeId, &Bounded)| {
                let is_it = |it: &&Bounded| self.types.get(parameter) == Type::Var(it.var);
                vars.iter().find(is_it).filter(|it| it.upper == TypeId::ANY || it.upper == own.upper)
            };
            let ranked = usize::from(self.is_ranked(decl, &parameters));
            let trailing: Vec<_> = parameters.iter().zip(declared).rev().skip(ranked).map_while(unbounded).collect();
            let needs_no_name = |it: &Bounded| trailing.contains(&it) || &*self.types.var_name(it.var) == "_";
            if vars == *declared || vars.iter().all(|bounded| stands_once(bounded) && needs_no_name(bounded)) {
                return self.named(decl, &parameters, &vars);
            }
        }
        format!("{}{}", self.text(ty), self.types.where_clause(&vars))
    }

    fn named(self, id: DeclId, parameters: &[TypeId], anonymous: &[Bounded]) -> String {
        let (types, decl) = (self.types, self.types.decl(id));
        let (name, mut shown) = match (id, decl.sort, parameters) {
            (_, Sort::Function, _) => return format!("typeof({})", decl.name),
            (_, Sort::Closure, _) => return format!("var\"#{}\"", decl.name.trim_start_matches('#')),
            (DeclId::NAMED_TUPLE, ..) if let Some(text) = self.named_tuple(parameters) => return text,
            (_, _, [others @ .., rank]) if self.is_ranked(id, parameters) => {
                (decl.name.replace("Array", if *rank == TypeId::ONE { "Vector" } else { "Matrix" }), others)
            }
            _ if self.has_paths => (format!("{}{}", decl.path, decl.name), parameters),
            _ => (decl.name.to_string(), parameters),
        };
        let bound = |ty| match types.get(ty) {
            Type::Var(var) => anonymous.iter().find(|bounded| bounded.var == var).map(|bounded| bounded.upper),
            Type::Unknown => Some(TypeId::ANY),
            _ => None,
        };
        while let [most @ .., last] = shown
            && bound(*last).is_some_and(|upper| upper == TypeId::ANY || upper == decl.parameters[most.len()].upper)
        {
            shown = most;
        }
        let each = |&ty: &TypeId| bound(ty).map_or_else(|| self.text(ty), |upper| format!("<:{}", self.text(upper)));
        if shown.is_empty() {
            return name;
        }
        let text = format!("{name}{{{}}}", shown.iter().map(each).collect::<Vec<_>>().join(", "));
        let alias = ALIASES.iter().find(|(full, _)| decl.in_library && *full == text);
        alias.map_or(text, |(_, alias)| (*alias).to_owned())
    }

    /// Whether it goes by a name such as `Vector` or `BitMatrix`.
    fn is_ranked(self, id: DeclId, parameters: &[TypeId]) -> bool {
        let (decl, rank) = (self.types.decl(id), parameters.last().map(|&last| self.types.get(last)));
        decl.in_library && RANKED.contains(&&*decl.name) && matches!(rank, Some(Type::Value(Parameter::Int(1 | 2))))
    }

    fn named_tuple(self, parameters: &[TypeId]) -> Option<String> {
        self.types.fields(parameters[1])?;
        let fields = self.types.fields(self.types.named(DeclId::NAMED_TUPLE, parameters))?;
        let each = fields.iter().map(|field| match field.ty {
            TypeId::ANY | TypeId::UNKNOWN => field.name.to_string(),
            ty => format!("{}::{}", field.name, self.text(ty)),
        });
        Some(format!("@NamedTuple{{{}}}", each.collect::<Vec<_>>().join(", ")))
    }
}
