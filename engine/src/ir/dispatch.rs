//! Multiple dispatch: which methods a call takes. A real run and an analysis both ask here.

use std::cmp::Reverse;
use std::rc::Rc;

use smallvec::SmallVec;

use super::{Code, Method, MethodId, Var, World};
use crate::types::{Bindings, Truth, TypeId, TypeVar, Vararg};

/// The most methods that a message lists.
const MAX_CANDIDATES: usize = 3;

/// A call, as dispatch sees it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Query {
    /// Of the callee, and then of each argument.
    pub types: SmallVec<[TypeId; 4]>,
    /// The last type stands for an unknown number of arguments, perhaps none.
    pub repeats: bool,
    /// The type of the named tuple of keywords, if any are given.
    pub keywords: Option<TypeId>,
    pub world: World,
}

/// Where no type has an unknown part and no method is vague or in doubt, there is one match or else a failure.
pub struct Resolution {
    pub matches: SmallVec<[Match; 1]>,
    pub failure: Option<Mismatch>,
    /// A method that fits may not have been defined.
    pub is_conditional: bool,
}

pub struct Match {
    pub method: MethodId,
    pub bindings: Bindings,
    /// Whether every call that the query stands for fits the signature.
    pub is_sure: bool,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Mismatch {
    /// The program defines the function, but only later.
    TooEarly,
    NoMethod,
    Ambiguous(Vec<MethodId>),
    UnknownKeyword(Rc<str>),
}

impl Match {
    pub fn value_of(&self, var: TypeVar) -> TypeId {
        self.bindings.iter().find(|(bound, _)| *bound == var).map_or(TypeId::UNKNOWN, |(_, value)| *value)
    }
}

impl Code {
    /// Any method with a guard may or may not be defined.
    pub fn dispatch(&self, query: &Query) -> Rc<Resolution> {
        let known = self.methods.resolved.borrow().get(query).cloned();
        known.unwrap_or_else(|| {
            let resolution = Rc::new(self.resolve(query, &|_| Truth::Maybe));
            self.methods.resolved.borrow_mut().insert(query.clone(), resolution.clone());
            resolution
        })
    }

    /// What a `MethodError` says: the call's signature, and the nearest candidates.
    pub fn explain(&self, query: &Query, mismatch: &Mismatch) -> String {
        let (name, call) = (self.types.callee_name(query.types[0]), self.call_text(query));
        let listed = |methods: &[MethodId]| {
            let each = methods.iter().take(MAX_CANDIDATES).map(|&method| self.method_text(method));
            each.collect::<Vec<_>>().join(", ")
        };
        let nearest = self.nearest(query);
        let is_function =
            self.types.instance(query.types[0]).is_some() || self.types.is_subtype(query.types[0], TypeId::FUNCTION);
        match mismatch {
            Mismatch::TooEarly => format!("`{name}` is not defined yet"),
            Mismatch::Ambiguous(methods) => format!("{call} is ambiguous; candidates: {}", listed(methods)),
            Mismatch::UnknownKeyword(keyword) => format!("no method matching {call}: it has no keyword `{keyword}`"),
            Mismatch::NoMethod if self.dispatch(query).is_conditional => {
                format!("no method matching {call}, unless a branch has defined one: {}", listed(&nearest))
            }
            Mismatch::NoMethod if !nearest.is_empty() => {
                format!("no method matching {call}; closest: {}", listed(&nearest))
            }
            Mismatch::NoMethod if is_function => format!("no method matching {call}"),
            Mismatch::NoMethod => format!("objects of type {} are not callable", self.types.text(query.types[0])),
        }
    }

    /// `has_run` tells whether the definition with a guard has.
    pub fn resolve(&self, query: &Query, has_run: &dyn Fn(Var) -> Truth) -> Resolution {
        let (types, all) = (&self.types, &self.methods.all);
        let defined = self.methods.of(types, query.types[0]);
        let visible: Vec<_> = defined.iter().copied().filter(|&id| all[id].world <= query.world).collect();
        if visible.is_empty() && !defined.is_empty() {
            return Resolution { matches: SmallVec::new(), failure: Some(Mismatch::TooEarly), is_conditional: false };
        }
        let call = self.call_type(query);
        let fit = |method: MethodId| {
            let takes_keywords = query.keywords.is_none() || all[method].keywords.is_some();
            let counts_fit = query.repeats || types.signature(all[method].signature).accepts(query.types.len());
            let (truth, bindings) =
                (takes_keywords && counts_fit).then(|| types.matching(call, all[method].signature))?;
            let truth = truth.min(all[method].guard.map_or(Truth::Yes, has_run));
            (truth != Truth::No).then_some(Match { method, bindings, is_sure: truth == Truth::Yes })
        };
        let mut matches: SmallVec<[Match; 1]> = visible.into_iter().filter_map(fit).collect();
        let is_conditional = matches.iter().any(|it| !it.is_sure && all[it.method].guard.is_some());
        let sure: Vec<_> = matches.iter().filter(|it| it.is_sure).map(|it| it.method).collect();
        matches.retain(|it| !sure.iter().any(|&other| other != it.method && self.beats(other, it.method)));
        let mut best: Vec<_> = matches.iter().filter(|it| it.is_sure).map(|it| it.method).collect();
        // Equal signatures tie only if they are vague. Any of them may be the one, and that is no ambiguity.
        best.dedup_by(|a, b| types.equal(all[*a].signature, all[*b].signature) == Truth::Yes);
        let mut failure = match best[..] {
            [] if sure.is_empty() => Some(Mismatch::NoMethod),
            [] => Some(Mismatch::Ambiguous(sure)),
            [_] => self.rivals(&matches).map(Mismatch::Ambiguous),
            _ => Some(Mismatch::Ambiguous(best.clone())),
        };
        matches.retain(|it| {
            let unknown = self.unknown_keyword(query, &all[it.method]);
            let is_refused = unknown.is_some() && query.keywords.is_none_or(|ty| types.fields(ty).is_some());
            failure = failure.take().or(unknown.map(Mismatch::UnknownKeyword));
            !is_refused && (best.len() < 2 || !it.is_sure)
        });
        Resolution { matches, failure, is_conditional }
    }

    /// Two of the user's methods that may both apply, with neither the more specific and no third to settle it.
    fn rivals(&self, matches: &[Match]) -> Option<Vec<MethodId>> {
        let methods = || {
            matches
                .iter()
                .map(|it| it.method)
                .filter(|&method| !self.methods.all[method].in_library && !self.methods.all[method].is_vague)
        };
        let pairs = methods().flat_map(|a| methods().filter(move |&b| a < b).map(move |b| [a, b]));
        let overlap = |[a, b]: [MethodId; 2]| {
            let [a, b] = [a, b].map(|method| self.types.signature(self.methods.all[method].signature));
            let nested = |x, y| self.types.members(x).into_iter().any(|member| self.types.is_subtype(member, y));
            let meet =
                |index| a.parameter(index).zip(b.parameter(index)).is_some_and(|(x, y)| nested(x, y) || nested(y, x));
            (0..a.required().max(b.required())).all(meet)
        };
        let is_settled =
            |pair: [MethodId; 2]| methods().any(|best| pair.iter().all(|&it| it == best || self.beats(best, it)));
        pairs.into_iter().find(|&pair| overlap(pair) && !is_settled(pair)).map(Vec::from)
    }

    /// Base here is not real Base, so where it would make a call ambiguous, the user's method is taken, or else the first.
    fn beats(&self, a: MethodId, b: MethodId) -> bool {
        let (x, y) = (&self.methods.all[a], &self.methods.all[b]);
        match (
            self.types.is_more_specific(x.signature, y.signature),
            self.types.is_more_specific(y.signature, x.signature),
        ) {
            (false, false) if x.in_library != y.in_library => y.in_library,
            (false, false) if self.types.equal(x.signature, y.signature) == Truth::Yes => {
                a > b && !x.is_vague && !y.is_vague
            }
            (false, false) => x.in_library && x.span < y.span,
            (is_narrower, is_wider) => is_narrower && !is_wider,
        }
    }

    fn unknown_keyword(&self, query: &Query, method: &Method) -> Option<Rc<str>> {
        let (given, taken) = (query.keywords?, method.keywords.as_ref().filter(|it| !it.accepts_others)?);
        let Some(fields) = self.types.fields(given) else { return Some("…".into()) };
        fields.iter().map(|field| field.name.clone()).find(|name| !taken.names.contains(name))
    }

    fn call_type(&self, query: &Query) -> TypeId {
        match query.types.split_last() {
            Some((&element, fixed)) if query.repeats => {
                self.types.tuple(fixed, Some(Vararg { element, count: Some(TypeId::UNKNOWN) }))
            }
            _ => self.types.tuple(&query.types, None),
        }
    }

    /// The user's methods first; then by their number of arguments, how many of them fit, and how exactly.
    fn nearest(&self, query: &Query) -> Vec<MethodId> {
        let mut methods = self.methods.of(&self.types, query.types[0]);
        methods.retain(|&method| self.methods.all[method].world <= query.world);
        methods.sort_by_cached_key(|&id| {
            let (method, places) = (&self.methods.all[id], query.types.iter().enumerate());
            let signature = self.types.signature(method.signature);
            let fits = |&(index, &ty): &(usize, &TypeId)| {
                signature.parameter(index).is_some_and(|it| self.types.is_subtype(ty, it))
            };
            let is_exact = |&(index, &ty): &(usize, &TypeId)| signature.parameter(index) == Some(ty);
            let is_given = |index| signature.parameter(index).is_some_and(|it| query.types.contains(&it));
            let misses = query.types.len() - places.clone().filter(fits).count();
            let likeness = (places.filter(is_exact).count(), (0..query.types.len()).filter(|&it| is_given(it)).count());
            (method.in_library, !signature.accepts(query.types.len()), misses, Reverse(likeness), method.span)
        });
        methods
    }

    fn call_text(&self, query: &Query) -> String {
        let typed = |&ty: &TypeId| format!("::{}", self.types.text(ty));
        let arguments = query.types[1..].iter().map(typed).collect::<Vec<_>>().join(", ");
        let keywords = query.keywords.and_then(|ty| self.types.fields(ty)).map_or(String::new(), |fields| {
            let each = fields.iter().map(|field| format!("{}{}", field.name, typed(&field.ty)));
            format!("; {}", each.collect::<Vec<_>>().join(", "))
        });
        format!(
            "{}({arguments}{}{keywords})",
            self.types.callee_name(query.types[0]),
            if query.repeats { "..." } else { "" }
        )
    }

    fn method_text(&self, id: MethodId) -> String {
        let method = &self.methods.all[id];
        let signature = self.types.signature(method.signature);
        let callee = signature.parameter(0).unwrap_or(TypeId::ANY);
        let place =
            if method.in_library { String::new() } else { format!(" at {}", self.sources.position(method.span)) };
        format!("{}{}{place}", self.types.callee_name(callee), signature.text())
    }
}
