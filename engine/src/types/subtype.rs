//! Subtyping, and the values that it finds for a signature's variables.
//!
//! A variable bound on the left stands for every type within its bounds. One bound on the right may be chosen, and its
//! bounds close in as it is compared. A choice among a union's members is not revisited once that union has matched.

use smallvec::SmallVec;

use super::{Bounded, DeclId, Parameter, Type, TypeId, TypeVar, Types, Vararg};

/// Bounds that mention each other can lead round in a circle. Past this depth the answer is "maybe".
const MAX_DEPTH: u32 = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    No,
    /// It depends on something that is [`Type::Unknown`].
    Maybe,
    Yes,
}

pub type Bindings = SmallVec<[(TypeVar, TypeId); 2]>;

#[derive(Clone, Copy)]
struct Variable {
    bounds: Bounded,
    is_chosen: bool,
    /// It has been equated with a type, as a parameter is.
    is_pinned: bool,
    /// How often it has stood for an element of a tuple.
    covariant_uses: u32,
}

#[derive(Clone)]
struct Solver<'a> {
    types: &'a Types,
    scope: SmallVec<[Variable; 4]>,
    is_doubtful: bool,
    /// How many parameters enclose the terms that are being compared.
    invariance: u32,
    depth: u32,
}

impl Truth {
    pub fn may_be(self, answer: bool) -> bool {
        self != if answer { Self::No } else { Self::Yes }
    }
}

impl From<bool> for Truth {
    fn from(holds: bool) -> Self {
        if holds { Self::Yes } else { Self::No }
    }
}

impl Types {
    pub fn subtype(&self, a: TypeId, b: TypeId) -> Truth {
        if b == TypeId::ANY {
            return Truth::Yes;
        }
        let known = self.0.borrow().subtypes.get(&(a, b)).copied();
        known.unwrap_or_else(|| {
            let mut solver = Solver::new(self);
            let holds = solver.below(a, b);
            let truth = solver.truth(holds);
            self.0.borrow_mut().subtypes.insert((a, b), truth);
            truth
        })
    }

    pub fn is_subtype(&self, a: TypeId, b: TypeId) -> bool {
        self.subtype(a, b) == Truth::Yes
    }

    pub fn equal(&self, a: TypeId, b: TypeId) -> Truth {
        self.subtype(a, b).min(self.subtype(b, a))
    }

    /// Whether a call is within a signature, and what the signature's variables then are.
    /// A variable that the call does not settle is its upper bound.
    pub fn matching(&self, call: TypeId, mut signature: TypeId) -> (Truth, Bindings) {
        let mut solver = Solver::new(self);
        while let Type::Where(bounded, body) = self.get(signature) {
            signature = solver.open(bounded, body, true);
        }
        let mut holds = solver.below(call, signature);
        let mut bindings = Bindings::new();
        for variable in solver.scope.clone() {
            holds = holds && solver.is_diagonal_kept(variable);
            let value = match variable.bounds {
                Bounded { lower: TypeId::BOTTOM, .. } if !variable.is_pinned && solver.is_doubtful => TypeId::UNKNOWN,
                Bounded { lower: TypeId::BOTTOM, upper, .. } => upper,
                Bounded { lower, .. } => lower,
            };
            bindings.push((variable.bounds.var, self.substitute(value, &bindings)));
        }
        (solver.truth(holds), bindings)
    }
}

impl<'a> Solver<'a> {
    fn new(types: &'a Types) -> Self {
        Self { types, scope: SmallVec::new(), is_doubtful: false, invariance: 0, depth: 0 }
    }

    fn truth(&self, holds: bool) -> Truth {
        if holds && self.is_doubtful { Truth::Maybe } else { holds.into() }
    }

    fn doubt(&mut self) -> bool {
        self.is_doubtful = true;
        true
    }

    fn below(&mut self, a: TypeId, b: TypeId) -> bool {
        if b == TypeId::ANY || a == TypeId::BOTTOM || (a == b && !self.types.has_unknown(a)) {
            return true;
        }
        self.depth += 1;
        let holds = if self.depth > MAX_DEPTH { self.doubt() } else { self.compare(a, b) };
        self.depth -= 1;
        holds
    }

    fn compare(&mut self, a: TypeId, b: TypeId) -> bool {
        if let Some(index) = self.chosen(b) {
            return self.raise(index, a);
        }
        if let Some(index) = self.chosen(a) {
            return self.lower(index, b);
        }
        match (self.types.get(a), self.types.get(b)) {
            (Type::Union(members), _) => members.iter().all(|&member| self.below(member, b)),
            (Type::Where(bounded, body), _) => {
                let body = self.open(bounded, body, false);
                let holds = self.below(body, b);
                self.close(holds)
            }
            (_, Type::Where(bounded, body)) => {
                let body = self.open(bounded, body, true);
                let holds = self.below(a, body);
                self.close(holds)
            }
            (Type::Var(_), Type::Union(members)) if members.contains(&a) => true,
            (Type::Var(var), _) => self.below(self.bounds(var).upper, b),
            (_, Type::Var(var)) => self.below(a, self.bounds(var).lower),
            (Type::Tuple(xs, more), Type::Union(members)) => {
                self.below_one_of(a, &members) || self.distributed(&xs, more, b)
            }
            (_, Type::Union(members)) => self.below_one_of(a, &members),
            (Type::Unknown, _) | (_, Type::Unknown) => {
                self.forget_variables(b);
                self.doubt()
            }
            (Type::Tuple(xs, more), Type::Tuple(ys, rest)) => self.tuples(&xs, more, &ys, rest),
            (Type::Named(..), Type::Named(decl, parameters)) => self.named(a, decl, &parameters),
            _ => false,
        }
    }

    /// A member that surely fits is preferred to one that may. A bare variable is tried last.
    fn below_one_of(&mut self, a: TypeId, members: &[TypeId]) -> bool {
        let (variables, others): (Vec<_>, Vec<_>) = members.iter().partition(|&&member| self.chosen(member).is_some());
        let mut doubtful = None;
        for member in others.into_iter().chain(variables) {
            let mut trial = Self { is_doubtful: false, ..self.clone() };
            match (trial.below(a, member), trial.is_doubtful) {
                (true, false) if doubtful.is_none() => {
                    self.scope = trial.scope;
                    return true;
                }
                (true, is_doubtful) => doubtful = Some(doubtful.unwrap_or(true) && is_doubtful),
                (false, _) => {}
            }
        }
        if let Some(is_doubtful) = doubtful {
            members.iter().for_each(|&member| self.forget_variables(member));
            self.is_doubtful |= is_doubtful;
        }
        doubtful.is_some()
    }

    /// A tuple with a union for an element is the union of the tuples with each member there.
    fn distributed(&mut self, elements: &[TypeId], more: Option<Vararg>, b: TypeId) -> bool {
        let types = self.types;
        let Some(place) = elements.iter().position(|&element| types.members(element).len() > 1) else { return false };
        types.members(elements[place]).into_iter().all(|member| {
            let elements = [&elements[..place], &[member], &elements[place + 1..]].concat();
            self.below(types.tuple(&elements, more), b)
        })
    }

    fn named(&mut self, mut a: TypeId, decl: DeclId, parameters: &[TypeId]) -> bool {
        if decl == DeclId::TYPE && matches!(a, TypeId::DATA_TYPE | TypeId::UNION_ALL | TypeId::UNION) {
            return self.chosen(parameters[0]).is_some_and(|index| self.scope[index].bounds.upper == TypeId::ANY);
        }
        while let Type::Named(own, arguments) = self.types.get(a) {
            if own == decl {
                let mut places = arguments.iter().zip(parameters).enumerate();
                return places.all(|(place, (&x, &y))| self.fill_hole(x, y, decl, place) || self.same(x, y));
            }
            a = match own {
                DeclId::ANY => return false,
                DeclId::TYPE if self.types.runtime_type(a) == TypeId::UNKNOWN => {
                    let wanted = self.types.named(decl, parameters);
                    return matches!(wanted, TypeId::DATA_TYPE | TypeId::UNION_ALL | TypeId::UNION) && self.doubt();
                }
                DeclId::TYPE => self.types.runtime_type(a),
                _ => self.types.supertype(a),
            };
        }
        false
    }

    /// Pins a variable to an unknown parameter, if the declaration already keeps that within the variable's bounds.
    fn fill_hole(&mut self, parameter: TypeId, wanted: TypeId, decl: DeclId, place: usize) -> bool {
        let Some(index) = self.chosen(wanted).filter(|_| parameter == TypeId::UNKNOWN) else { return false };
        let (variable, declared) = (&mut self.scope[index], self.types.decl(decl).parameters[place]);
        let fits =
            !variable.is_pinned && (variable.bounds.lower, variable.bounds.upper) == (declared.lower, declared.upper);
        if fits {
            (variable.bounds.lower, variable.bounds.upper, variable.is_pinned) = (parameter, parameter, true);
        }
        fits
    }

    fn same(&mut self, a: TypeId, b: TypeId) -> bool {
        if a == b && !self.types.has_unknown(a) {
            return true;
        }
        self.invariance += 1;
        let holds = match (self.chosen(b), self.types.get(a), self.types.get(b)) {
            (Some(index), ..) => self.pin(index, a),
            (_, Type::Named(own, xs), Type::Named(decl, ys)) => {
                own == decl && xs.iter().zip(&*ys).all(|(&x, &y)| self.same(x, y))
            }
            (_, Type::Tuple(xs, None), Type::Tuple(ys, None)) => {
                xs.len() == ys.len() && xs.iter().zip(&*ys).all(|(&x, &y)| self.same(x, y))
            }
            _ => self.below(a, b) && self.below(b, a),
        };
        self.invariance -= 1;
        holds
    }

    fn tuples(&mut self, xs: &[TypeId], more: Option<Vararg>, ys: &[TypeId], rest: Option<Vararg>) -> bool {
        let wanted = |index: usize| ys.get(index).copied().or(rest.map(|rest| rest.element));
        if !xs.iter().enumerate().all(|(index, &x)| wanted(index).is_some_and(|y| self.below(x, y))) {
            return false;
        }
        let surplus = xs.len().checked_sub(ys.len());
        let Some(more) = more else {
            let count = |surplus: usize| self.types.intern(Type::Value(Parameter::Int(surplus as i64)));
            return surplus
                .map(count)
                .is_some_and(|count| rest.and_then(|it| it.count).is_none_or(|n| self.same(count, n)));
        };
        if more.count == Some(TypeId::UNKNOWN) {
            return self.open_tuple(more.element, ys.get(xs.len()..).unwrap_or_default(), rest);
        }
        match (surplus, rest) {
            (Some(_), Some(Vararg { element, count: None })) => self.repeated(more.element, element),
            (Some(0), Some(Vararg { element, count: Some(count) })) => {
                self.repeated(more.element, element)
                    && more.count.map_or(self.chosen(count).is_some(), |n| self.same(n, count))
            }
            _ => false,
        }
    }

    /// Compares an unknown number of elements with those that are still `wanted`.
    fn open_tuple(&mut self, element: TypeId, wanted: &[TypeId], rest: Option<Vararg>) -> bool {
        if !wanted.iter().all(|&y| self.below(element, y)) {
            return false;
        }
        self.is_doubtful |= !wanted.is_empty();
        let Some(rest) = rest else { return self.doubt() };
        let mut trial = self.clone();
        if trial.repeated(element, rest.element) {
            *self = trial;
        } else {
            self.doubt();
        }
        rest.count.is_none_or(|count| self.same(TypeId::UNKNOWN, count))
    }

    /// Comparing twice makes a variable on the right count as diagonal.
    fn repeated(&mut self, a: TypeId, b: TypeId) -> bool {
        (0..2).all(|_| self.below(a, b))
    }

    /// Makes a chosen variable hold `a`.
    fn raise(&mut self, index: usize, a: TypeId) -> bool {
        let upper = self.scope[index].bounds.upper;
        let uses_of_bound = self.chosen(upper).map(|bound| (bound, self.scope[bound].covariant_uses));
        if !self.below(a, upper) {
            return false;
        }
        // Being the bound of another variable does not make one diagonal.
        if let Some((bound, uses)) = uses_of_bound {
            self.scope[bound].covariant_uses = uses;
        }
        let variable = &mut self.scope[index];
        if !variable.is_pinned {
            let held = if self.invariance == 0 { self.types.runtime_type(a) } else { a };
            variable.covariant_uses += u32::from(self.invariance == 0);
            variable.bounds.lower = self.types.union(&[variable.bounds.lower, held]);
        }
        true
    }

    /// Keeps a chosen variable within `b`.
    fn lower(&mut self, index: usize, b: TypeId) -> bool {
        let Variable { bounds, is_pinned, .. } = self.scope[index];
        if !self.below(bounds.lower, b) {
            return false;
        }
        if !is_pinned && !self.clone().below(bounds.upper, b) {
            self.scope[index].bounds.upper = b;
        }
        true
    }

    fn pin(&mut self, index: usize, ty: TypeId) -> bool {
        let Variable { bounds, is_pinned, .. } = self.scope[index];
        if is_pinned {
            return self.same(ty, bounds.lower);
        }
        self.scope[index] =
            Variable { bounds: Bounded { lower: ty, upper: ty, ..bounds }, is_pinned: true, ..self.scope[index] };
        self.below(bounds.lower, ty) && self.below(ty, bounds.upper)
    }

    /// An unknown type has matched `term`, so nothing is known of the variables in it.
    fn forget_variables(&mut self, term: TypeId) {
        for variable in self.scope.iter_mut().filter(|variable| variable.is_chosen && !variable.is_pinned) {
            let var = self.types.intern(Type::Var(variable.bounds.var));
            if self.types.mentions(term, &|part| part == var) {
                variable.bounds.lower = TypeId::UNKNOWN;
            }
        }
    }

    /// A variable that stands for several elements of a tuple, and for no parameter, must be one concrete type.
    fn is_diagonal_kept(&mut self, variable: Variable) -> bool {
        let held = variable.bounds.lower;
        if variable.is_pinned || variable.covariant_uses < 2 {
            return true;
        }
        if self.types.has_unknown(held) {
            return self.doubt();
        }
        self.types.is_concrete(held) || matches!(self.types.get(held), Type::Var(_))
    }

    /// Brings a variable into scope, under a new name if it is there already. Returns the body.
    fn open(&mut self, mut bounds: Bounded, mut body: TypeId, is_chosen: bool) -> TypeId {
        if self.scope.iter().any(|variable| variable.bounds.var == bounds.var) {
            let fresh = self.types.variable(&self.types.var_name(bounds.var)).var;
            body = self.types.substitute(body, &[(bounds.var, self.types.intern(Type::Var(fresh)))]);
            bounds.var = fresh;
        }
        self.scope.push(Variable { bounds, is_chosen, is_pinned: false, covariant_uses: 0 });
        body
    }

    fn close(&mut self, holds: bool) -> bool {
        let variable = self.scope.pop().expect("each close follows its open");
        holds
            && if variable.is_chosen { self.is_diagonal_kept(variable) } else { !self.has_leaked(variable.bounds.var) }
    }

    /// Within a parameter, a variable from outside cannot stand for one that is bound there: `Type{Vector}` is no
    /// `Type{Vector{T}}`, whatever `T` is.
    fn has_leaked(&self, var: TypeVar) -> bool {
        let holds_it = |held| self.types.substitute(held, &[(var, TypeId::ANY)]) != held;
        self.invariance > 0 && self.scope.iter().any(|outer| outer.is_pinned && holds_it(outer.bounds.lower))
    }

    /// The place in scope of the variable that `ty` is, if that is one to be chosen.
    fn chosen(&self, ty: TypeId) -> Option<usize> {
        let Type::Var(var) = self.types.get(ty) else { return None };
        self.scope.iter().position(|variable| variable.is_chosen && variable.bounds.var == var)
    }

    fn bounds(&self, var: TypeVar) -> Bounded {
        let in_scope = self.scope.iter().map(|variable| variable.bounds).find(|bounds| bounds.var == var);
        in_scope.unwrap_or(Bounded { var, lower: TypeId::BOTTOM, upper: TypeId::ANY })
    }
}
