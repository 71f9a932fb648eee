//! Which of two signatures a call that fits both should take.

use std::cmp::Ordering;

use super::{Bounded, DeclId, Type, TypeId, TypeVar, Types};

/// A signature taken apart.
pub struct Signature<'a> {
    types: &'a Types,
    vars: Vec<Bounded>,
    fixed: Vec<TypeId>,
    rest: Option<TypeId>,
}

impl Types {
    pub fn signature(&self, mut ty: TypeId) -> Signature<'_> {
        let mut vars = Vec::new();
        loop {
            match self.get(ty) {
                Type::Where(bounded, body) => {
                    vars.push(bounded);
                    ty = body;
                }
                Type::Tuple(fixed, rest) => {
                    return Signature { types: self, vars, fixed: fixed.to_vec(), rest: rest.map(|rest| rest.element) };
                }
                _ => return Signature { types: self, vars, fixed: Vec::new(), rest: Some(TypeId::ANY) },
            }
        }
    }

    /// A subtype is the more specific. Failing that, one signature must be the narrower in some place and the wider in
    /// none. Where all places tie, a fixed number of arguments wins.
    pub fn is_more_specific(&self, a: TypeId, b: TypeId) -> bool {
        match (self.is_subtype(a, b), self.is_subtype(b, a)) {
            (false, false) => {}
            (_, is_wider) => return !is_wider,
        }
        let (a, b) = (self.signature(a), self.signature(b));
        let places = 0..a.fixed.len().max(b.fixed.len()) + 1;
        let orders: Vec<_> = places.filter_map(|index| self.rank(a.parameter(index)?, b.parameter(index)?)).collect();
        match (orders.contains(&Ordering::Less), orders.contains(&Ordering::Greater)) {
            (false, false) => (a.rest.is_none(), a.fixed.len()) > (b.rest.is_none(), b.fixed.len()),
            (is_narrower, is_wider) => is_narrower && !is_wider,
        }
    }

    /// `Less` if `a` is the more specific of two overlapping types.
    fn rank(&self, a: TypeId, b: TypeId) -> Option<Ordering> {
        let order = |narrower: &dyn Fn(TypeId, TypeId) -> bool| {
            Some(narrower(b, a).cmp(&narrower(a, b))).filter(|it| it.is_ne())
        };
        let has_member_within = |x, y| self.members(x).into_iter().any(|member| self.is_subtype(member, y));
        order(&|x, y| self.is_subtype(x, y))
            .or_else(|| order(&has_member_within))
            .or_else(|| order(&|x, y| self.is_declared_below(x, y)))
            .or_else(|| {
                (self.head(a) == Some(DeclId::TUPLE)).then(|| order(&|x, y| self.is_more_specific(x, y))).flatten()
            })
    }

    /// Whether `a` is below `b`, parameters aside.
    fn is_declared_below(&self, a: TypeId, b: TypeId) -> bool {
        let [a, b] = [a, b].map(|ty| self.head(ty).map(|decl| self.wrapper(decl)));
        a.zip(b).is_some_and(|(a, b)| self.is_subtype(a, b))
    }
}

impl Signature<'_> {
    /// All that may stand in one place, whatever stands in the others. The callee's place is 0.
    pub fn parameter(&self, index: usize) -> Option<TypeId> {
        let term = self.fixed.get(index).copied().or(self.rest)?;
        Some(self.vars.iter().rfold(term, |body, &bounded| self.types.bind_if_used(bounded, body)))
    }

    /// How many places it names, the callee's included.
    pub fn required(&self) -> usize {
        self.fixed.len()
    }

    pub fn variables(&self) -> Vec<TypeVar> {
        self.vars.iter().map(|bounded| bounded.var).collect()
    }

    pub fn is_variadic(&self) -> bool {
        self.rest.is_some()
    }

    pub fn accepts(&self, places: usize) -> bool {
        places == self.fixed.len() || (self.is_variadic() && places > self.fixed.len())
    }

    /// The arguments as a definition declares them: `(::T, ::Int64...) where T`.
    pub fn text(&self) -> String {
        let fixed = self.fixed.iter().skip(1).map(|&ty| format!("::{}", self.types.text(ty)));
        let rest = self.rest.map(|ty| format!("::{}...", self.types.text(ty)));
        format!("({}){}", fixed.chain(rest).collect::<Vec<_>>().join(", "), self.types.where_clause(&self.vars))
    }
}
