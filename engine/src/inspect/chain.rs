//! A value's way through the store, told in the terms of the source.
//!
//! Temporaries and narrowed names are passed over. What happens in the library is placed at the user's call.

use serde::Serialize;

use super::julia_part;
use super::part::Part;
use super::trace::{Tracer, Way};
use crate::domain::Value;
use crate::ir::{Clause, Kinds, Op, Storage, Var};
use crate::machine::address::{Addr, Place};
use crate::machine::history::Fact;
use crate::machine::store::Cause;
use crate::report::calls::Target;
use crate::source::Span;
use crate::{Machine, Position, StateId};

/// One event on a value's way.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Link {
    /// Where it happens.
    pub at: Position,
    /// The first step by which the value can come this far along this way.
    pub step: u64,
    /// What happens, as a sentence that gives the place too.
    pub text: String,
    /// Whether it tells of another flow that comes to the same address.
    pub merge: bool,
}

impl Link {
    pub(super) fn new(at: Position, step: u64, event: &str) -> Self {
        Self { text: format!("{event} at {at}"), at, step, merge: false }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Teller<'a>(pub &'a Machine);

/// A move from one address to the next.
#[derive(Clone, Copy)]
struct Hop {
    from: Option<Addr>,
    to: Addr,
    /// The state that makes the move.
    state: StateId,
}

impl Teller<'_> {
    pub fn links(self, tracer: &Tracer, way: &Way) -> Vec<Link> {
        let (mut links, mut step) = (Vec::<Link>::new(), 0);
        let mut into_hub: Option<Hop> = None;
        for fact in &way.facts {
            step = step.max(fact.step);
            let from = match fact.cause {
                Cause::Copied(source) => Some(source),
                Cause::Made(span) => {
                    links.push(self.origin(&way.part, fact.value, span, fact.state, step));
                    None
                }
            };
            let mut hop = Hop { from, to: fact.address, state: fact.state };
            // Many states share a hub, so only the half of a move that lies away from the field tells whose it is.
            if let Some(first_half) = into_hub.take() {
                hop.from = first_half.from;
                if self.is_field(hop.to) || self.0.place_of(hop.to) == Place::Hub {
                    hop.state = first_half.state;
                }
            }
            if self.0.place_of(hop.to) == Place::Hub {
                into_hub = Some(hop);
                continue;
            }
            let event = self.event(hop).filter(|_| !self.is_quotation(fact));
            let event = event.map(|(span, event)| Link::new(self.0.position(span), step, &event));
            let merge = tracer.rival(fact, &way.part).and_then(|(other, part)| self.merge(other, &part, step));
            for link in event.into_iter().chain(merge) {
                if !links.iter().any(|told| told.text == link.text) {
                    links.push(link);
                }
            }
        }
        links
    }

    /// The link for a `part` of the `value` that the expression at `span` makes.
    pub fn origin(self, part: &Part, value: Value, span: Span, state: StateId, step: u64) -> Link {
        let machine = self.0;
        let wanted = part.kinds(machine) | Kinds::ANY;
        let made = match part {
            Part::Object(_) => None,
            Part::Type(spelling) => Part::all_in(machine, value).into_iter().find(|made| {
                let types = &machine.tables.code.types;
                matches!(made, Part::Object(it) if julia_part::answers_to(types, machine.tables.type_of(*it), spelling))
            }),
            _ => Part::all_in(machine, value).into_iter().find(|made| wanted.intersects(made.kinds(machine))),
        };
        let what = self.what(made.as_ref().unwrap_or(part), span);
        if machine.tables.code.sources.in_library(span) {
            let is_unknown = machine.tables.values.kinds(value) == Kinds::ANY;
            let event = format!("{what} is made{}", if is_unknown { String::new() } else { self.by_library(state) });
            return Link::new(machine.position(machine.user_span(state)), step, &event);
        }
        let maker = self.primitive_called(state).filter(|_| span == machine.span_of(state));
        let by = maker.map(|name| format!(" by {name}")).unwrap_or_default();
        Link::new(machine.position(span), step, &format!("{what} is made{by}"))
    }

    fn merge(self, other: &Fact, part: &Part, step: u64) -> Option<Link> {
        let (machine, holder) = (self.0, self.0.holder(other.address)?);
        let is_return = matches!(self.0.op_of(other.state), Op::Exit);
        let actor = if is_return { machine.receiver(other.state, other.address)? } else { other.state };
        let here = machine.user_span(actor);
        let made = match other.cause {
            Cause::Made(span) if !machine.tables.code.sources.in_library(span) => Some(span),
            _ => None,
        };
        let (span, source) = match self.0.op_of(actor) {
            Op::Call { .. } if !self.is_quotation(other) => (here, "the call at "),
            _ => (made.unwrap_or(here), ""),
        };
        let (at, what) = (machine.position(span), self.what(part, made.unwrap_or(here)));
        let holds = if other.step < step { "already holds" } else { "also holds" };
        Some(Link { text: format!("{holder} {holds} {what}, from {source}{at}"), at, step, merge: true })
    }

    /// Where a hop happens and a sentence on it, if the user would know of it.
    fn event(self, hop: Hop) -> Option<(Span, String)> {
        let machine = self.0;
        if let Op::Exit = self.0.op_of(hop.state) {
            return self.return_event(hop);
        }
        let (here, by) = (machine.user_span(hop.state), self.by_library(hop.state));
        let read = hop.from.filter(|&from| self.is_field(from)).and_then(|from| self.0.holder(from));
        let (span, event) = match (self.0.place_of(hop.to), self.0.binder_at(hop.to), read) {
            (Place::Field(..), ..) => (here, format!("is stored{by} in {}", self.0.holder(hop.to)?)),
            (Place::Shared, ..) => (here, "is bound to the shared address".to_owned()),
            (Place::Escaped, ..) => (here, "is handed to unknown code".to_owned()),
            (Place::Variable(var, _), binder, _) if self.is_argument(var, hop.state) => match binder {
                Some((_, name)) => (here, format!("is passed{by} to {name}")),
                None if machine.in_library(hop.state) => return None,
                None => (here, format!("is passed to {}", machine.title(machine.tables.code.vars[var].owner))),
            },
            (_, Some((_, name)), Some(field)) => (here, format!("is read from {field} into {name}")),
            (_, None, Some(field)) => (here, format!("is read{by} from {field}")),
            (_, Some((binder, name)), None) => match self.0.op_of(hop.state) {
                _ if self.is_assignment(hop.state) => (here, format!("is assigned to {name}")),
                op if op
                    .target()
                    .is_some_and(|target| machine.tables.code.blocks[target.block].loop_form.is_some()) =>
                {
                    (here, format!("is passed to {name}"))
                }
                _ => (binder, format!("is bound to {name}")),
            },
            (_, None, None) => return None,
        };
        Some((span, format!("it {event}")))
    }

    /// A hop from a function's result to one of its callers.
    fn return_event(self, hop: Hop) -> Option<(Span, String)> {
        let machine = self.0;
        let caller = machine.receiver(hop.state, hop.to)?;
        if machine.in_library(caller) && machine.in_library(hop.state) {
            return None;
        }
        let (call, callee) = (machine.user_span(caller), machine.title(machine.function_of(hop.state)));
        let (span, receiver) = match self.0.binder_at(hop.to) {
            Some((binder, name)) => (if self.is_assignment(caller) { call } else { binder }, name),
            None if machine.in_library(hop.state) => return None,
            None => (call, self.library_procedure(caller).unwrap_or_else(|| "the call".to_owned())),
        };
        Some((span, format!("it is returned from {callee} to {receiver}")))
    }

    /// Whether `state` writes to a variable that another instruction defines.
    fn is_assignment(self, state: StateId) -> bool {
        let code = &self.0.tables.code;
        self.0.op_of(state).result().is_some_and(|var| {
            let mut points = code.functions[code.vars[var].owner].points();
            let definition = points.find(|&point| code.instructions[point].op.result() == Some(var));
            code.vars[var].storage != Storage::Plain && definition != Some(self.0.state_of(state).point)
        })
    }

    /// Whether `state` binds `var` by calling the function that it is a parameter of.
    fn is_argument(self, var: Var, state: StateId) -> bool {
        let code = &self.0.tables.code;
        let has_it = |clause: &Clause| code.blocks[clause.block].parameters.contains(&var);
        let is_call = matches!(self.0.op_of(state), op @ Op::Call { .. } if op.result() != Some(var));
        is_call && code.functions[code.vars[var].owner].clauses.iter().any(has_it)
    }

    /// A literal goes by its own text, even if the domain keeps only its kind.
    fn what(self, part: &Part, span: Span) -> String {
        let (machine, code) = (self.0, &self.0.tables.code);
        match (part, Part::parse(code.sources.text(span), code)) {
            (Part::All(kinds), Ok(literal @ (Part::Literal(_) | Part::Symbol(_))))
                if kinds.contains(literal.kinds(machine)) =>
            {
                literal.describe(machine)
            }
            _ => part.describe(machine),
        }
    }

    /// ` by map` for a state in the library, and nothing for any other.
    fn by_library(self, state: StateId) -> String {
        self.library_procedure(state).map(|name| format!(" by {name}")).unwrap_or_default()
    }

    /// For a state in the library, the procedure that the user called.
    fn library_procedure(self, state: StateId) -> Option<String> {
        let machine = self.0;
        let user = Some(machine.user_state(state)).filter(|&user| user != state)?;
        machine.targets(user).into_iter().find_map(|target| match target {
            Target::Builtin(name) => Some(name.trim_start_matches('%').to_owned()),
            Target::Unknown => Some("unknown code".to_owned()),
            _ => None,
        })
    }

    fn primitive_called(self, state: StateId) -> Option<&'static str> {
        let Op::Call { callee, .. } = self.0.op_of(state) else { return None };
        let primitive = self.0.tables.code.primitive(callee.atom)?;
        Some(crate::primitives::row(primitive).name).filter(|name| !name.starts_with('%'))
    }

    /// Whether a fact fills a field of a quoted datum. The form that first uses the datum has no part in that.
    fn is_quotation(self, fact: &Fact) -> bool {
        let Place::Field(object, _) = self.0.place_of(fact.address) else { return false };
        let site = self.0.state_of(fact.state).point;
        matches!(fact.cause, Cause::Made(_)) && self.0.tables.objects.get(object).is_quoted_at(site)
    }

    fn is_field(self, address: Addr) -> bool {
        matches!(self.0.place_of(address), Place::Field(..))
    }
}
