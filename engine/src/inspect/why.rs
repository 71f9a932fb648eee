//! Why a value got somewhere: a traced chain, told in the terms of the source.
//!
//! Temporaries and narrowed names are passed over, and a stretch within the library is one link.

use serde::Serialize;

use super::part::Part;
use super::trace::{Hop, Tracer};
use super::{LookupError, Variable};
use crate::domain::ObjectId;
use crate::ir::{Clause, Op, Var};
use crate::machine::address::{Addr, Place};
use crate::machine::object::{Object, Shape};
use crate::machine::store::{Cause, Fact, Source};
use crate::report::value::Summary;
use crate::source::Span;
use crate::{Machine, Position, StateId};

/// How a value came to a variable or an alarm.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Why {
    /// The variable, or the operand that the alarm is about.
    pub at: Position,
    /// What is explained, as a sentence.
    pub subject: String,
    /// All that may be there.
    pub value: String,
    /// From the origin onward.
    pub links: Vec<Link>,
}

/// One event on a value's way.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Link {
    /// Where it happens.
    pub at: Position,
    /// The step at which the value gets here.
    pub step: u64,
    /// What happens.
    pub text: String,
    /// Whether it tells of another flow that comes to the same address.
    pub merge: bool,
}

impl Machine {
    /// How a variable came to hold a kind or a constant, or else what it gained last.
    pub fn why(&self, variable: &Variable, part: Option<&str>) -> Result<Why, LookupError> {
        let (tracer, name) = (self.tracer()?, self.program().variable_name(variable));
        let bindings: Vec<_> = self.bindings(|var| self.is_binding_of(var, Some(variable))).collect();
        let addresses: Vec<Addr> = bindings.iter().map(|&(.., address)| address).collect();
        let so_far = if self.is_done() { "" } else { " so far" };
        let part = part.map(Part::parse).transpose()?.or_else(|| tracer.newest(&addresses));
        let part = part.ok_or_else(|| LookupError::new(format!("no value gets to `{name}`{so_far}")))?;
        let (hops, what) = (tracer.chain(&addresses, part.clone()), part.describe(self));
        let held = |wanted: &dyn Fn(Var) -> bool| {
            Summary::of(self, bindings.iter().filter(|it| wanted(it.0)).map(|it| self.store.get(it.2))).text()
        };
        let end = hops.last().and_then(|last| bindings.iter().find(|it| it.2 == last.fact.address));
        let code = &self.tables.code;
        let Some(binder) = end.and_then(|&(var, ..)| code.vars[var].binder) else {
            let error = LookupError::new(format!("{what} does not get to `{name}`{so_far}"));
            return Err(error.help(format!("it holds {}", held(&|_| true))));
        };
        Ok(Why {
            at: self.position(code.binders[binder].span),
            subject: format!("{name} may be {what}"),
            value: held(&|var| code.vars[var].binder == Some(binder)),
            links: self.links(&hops),
        })
    }

    /// How the value at fault came to an alarm. Alarms count from 1, in the order of [`Self::alarms`].
    pub fn why_alarm(&self, number: usize) -> Result<Why, LookupError> {
        let (tracer, findings) = (self.tracer()?, self.findings());
        let Some((alarm, blames)) = number.checked_sub(1).and_then(|index| findings.get(index)) else {
            let help = match findings.len() {
                0 if self.is_done() => "there are no alarms".to_owned(),
                0 => "there are no alarms so far".to_owned(),
                count => format!("they count from 1 to {count}"),
            };
            return Err(LookupError::new(format!("there is no alarm {number}")).help(help));
        };
        let blame = blames.iter().min_by_key(|blame| (self.in_library(blame.fault.state), blame.fate.step));
        let step = blame.map_or(self.steps(), |blame| blame.fate.step);
        let mut links = match blame.and_then(|blame| Some((blame, tracer.suspects(blame)?))) {
            Some((blame, (operand, parts))) => match operand.source {
                Source::Address(address) => {
                    let chains = parts.into_iter().take(MAX_CHAINS).map(|part| tracer.chain(&[address], part));
                    let chains = chains.map(|hops| self.links(&hops)).filter(|links| !links.is_empty());
                    chains.min_by_key(Vec::len).unwrap_or_default()
                }
                Source::Value(_) => {
                    Vec::from_iter(parts.first().map(|part| self.origin(part, operand.span, blame.fault.state, step)))
                }
            },
            None => Vec::new(),
        };
        let step = links.last().map_or(step, |last| last.step.max(step));
        let text = format!("{} at {}", alarm.message, alarm.at);
        links.push(Link { at: alarm.at.clone(), step, text, merge: false });
        let (at, value) = alarm.culprit.clone().unwrap_or((alarm.at.clone(), String::new()));
        Ok(Why { at, subject: alarm.message.clone(), value, links })
    }

    fn tracer(&self) -> Result<Tracer<'_>, LookupError> {
        let missing = || LookupError::new("the machine keeps no history").help("call `record_history` before it runs");
        self.store.history.as_ref().map(|_| Tracer::new(self)).ok_or_else(missing)
    }

    fn links(&self, hops: &[Hop]) -> Vec<Link> {
        let mut links: Vec<Link> = Vec::new();
        for (index, Hop { fact, part, rival }) in hops.iter().enumerate() {
            if let (0, Cause::Made(span)) = (index, fact.cause) {
                links.push(self.origin(part, span, fact.state, fact.step));
            }
            let is_last = index + 1 == hops.len();
            if let Some((span, text)) = self.event(fact, is_last) {
                let at = self.position(span);
                let link = Link { text: format!("it {text} at {at}"), at, step: fact.step, merge: false };
                if links.last().is_none_or(|last| last.text != link.text) {
                    links.push(link);
                }
            }
            if let Some((other, brought)) = rival
                && let Some(holder) = self.holder(fact.address)
            {
                let (span, holds) = (self.source_span(other), if other.step < fact.step { "already" } else { "also" });
                let what = brought.as_ref().map_or("more".to_owned(), |part| self.what(part, span));
                let at = self.position(span);
                let text = format!("{holder} {holds} holds {what}, from {at}");
                links.push(Link { at, step: fact.step, text, merge: true });
            }
        }
        links
    }

    fn origin(&self, part: &Part, span: Span, state: StateId, step: u64) -> Link {
        let span = if self.tables.code.sources.in_library(span) { self.user_span(state) } else { span };
        let at = self.position(span);
        Link { text: format!("{} is made at {at}", self.what(part, span)), at, step, merge: false }
    }

    /// A literal goes by its own text, even if the address that it came to keeps only its kind.
    fn what(&self, part: &Part, span: Span) -> String {
        let text = self.tables.code.sources.text(span);
        match (part, Part::parse(text)) {
            (Part::All(_) | Part::Kinds(_), Ok(literal @ (Part::Literal(_) | Part::Symbol(_))))
                if part.kinds(self).contains(literal.kinds(self)) =>
            {
                literal.describe(self)
            }
            _ => part.describe(self),
        }
    }

    /// Where a growth happens, and the rest of a sentence on it, if the user would know of it.
    fn event(&self, fact: &Fact, is_last: bool) -> Option<(Span, String)> {
        let (code, here) = (&self.tables.code, self.user_span(fact.state));
        let place = self.tables.addresses.place(fact.address);
        let op = &code.instructions[self.state_of(fact.state).point].op;
        let is_read = matches!(fact.cause, Cause::Copied(source)
            if matches!(self.tables.addresses.place(source), Place::Field(..) | Place::Hub));
        match place {
            Place::Variable(var, _) if self.is_binding_of(var, None) => {
                let (name, binder) = (code.var_name(var)?, code.binders[code.vars[var].binder?].span);
                let is_parameter = |clause: &Clause| code.blocks[clause.block].parameters.contains(&var);
                Some(match op {
                    Op::Exit => (binder, format!("is returned to {name}")),
                    Op::Assign { .. } if here.start > binder.end => (here, format!("is assigned to {name}")),
                    _ if code.functions[code.vars[var].owner].clauses.iter().any(is_parameter)
                        && op.result() != Some(var) =>
                    {
                        (here, format!("is passed to {name}"))
                    }
                    _ if is_read => (here, format!("is read into {name}")),
                    Op::Jump { .. } | Op::Branch { .. } => (here, format!("goes to {name}")),
                    _ => (binder, format!("is bound to {name}")),
                })
            }
            Place::Field(..) => Some((here, format!("is stored in {}", self.holder(fact.address)?))),
            Place::Shared => Some((here, "is bound, and all variables share one address,".to_owned())),
            Place::Escaped => Some((here, "is handed to unknown code".to_owned())),
            Place::Hub => None,
            _ if self.in_library(fact.state) => (!is_last).then(|| (here, "passes through the library".to_owned())),
            _ if is_read => Some((here, "is read".to_owned())),
            Place::Result(kont, _) if !matches!(op, Op::Exit) => {
                Some((here, format!("is returned from {}", self.title(self.tables.states.function(kont)))))
            }
            _ => None,
        }
    }

    /// What the user would call an address.
    fn holder(&self, address: Addr) -> Option<String> {
        let code = &self.tables.code;
        match self.tables.addresses.place(address) {
            Place::Variable(var, _) if self.is_binding_of(var, None) => code.var_name(var).map(str::to_owned),
            Place::Shared => Some("that address".to_owned()),
            Place::Field(object, index) => self.field_name(object, index),
            Place::Result(kont, _) if !code.functions[self.tables.states.function(kont)].in_library => {
                Some(format!("the result of {}", self.title(self.tables.states.function(kont))))
            }
            _ => None,
        }
    }

    fn field_name(&self, object: ObjectId, index: u32) -> Option<String> {
        let code = &self.tables.code;
        let Object::Data { shape, .. } = self.tables.objects.get(object) else { return None };
        Some(match (shape, index) {
            (Shape::Pair, 0) => "the car of a pair".to_owned(),
            (Shape::Pair, _) => "the cdr of a pair".to_owned(),
            (Shape::Tuple(_), _) => format!("element {index} of a vector"),
            (Shape::Vector, 0) => "a vector".to_owned(),
            (Shape::Vector, _) => "the length of a vector".to_owned(),
            (Shape::Values { .. }, _) => format!("value {} of several", index + 1),
            (Shape::Record { record_type, .. }, _) => {
                let record = &code.record_types[record_type];
                let [field, name] = [record.fields[index as usize], record.name].map(|it| code.symbols.name(it));
                format!("the field {field} of a record of type {name}")
            }
        })
    }

    /// The form in the user's code that a growth came from.
    fn source_span(&self, fact: &Fact) -> Span {
        match fact.cause {
            Cause::Made(span) if !self.tables.code.sources.in_library(span) => span,
            _ => self.user_span(fact.state),
        }
    }
}

/// Of this many parts that are to blame for an alarm, the one with the shortest chain is told.
const MAX_CHAINS: usize = 16;
