//! Why a value got to a variable or an alarm: what is asked about, and the answer.

use serde::Serialize;

use super::chain::{Link, Teller};
use super::part::Part;
use super::trace::Tracer;
use super::{LookupError, Variable};
use crate::ir::Var;
use crate::machine::address::Addr;
use crate::machine::store::Source;
use crate::report::alarms::{Blame, Site};
use crate::report::value::Summary;
use crate::{Machine, Position};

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

impl Machine {
    /// How a variable came to hold a kind or a constant, or else what it gained last.
    pub fn why(&self, variable: &Variable, part: Option<&str>) -> Result<Why, LookupError> {
        let (tracer, name) = (self.tracer()?, self.program().variable_name(variable));
        let bindings: Vec<_> = self.bindings(|var| self.is_binding_of(var, Some(variable))).collect();
        let addresses: Vec<Addr> = bindings.iter().map(|&(.., address)| address).collect();
        let so_far = if self.is_done() { "" } else { " so far" };
        let part =
            part.map(|text| Part::parse(text, &self.tables.code)).transpose()?.or_else(|| tracer.newest(&addresses));
        let part = part.ok_or_else(|| LookupError::new(format!("no value gets to `{name}`{so_far}")))?;
        let held = |is_wanted: &dyn Fn(Var) -> bool| {
            let wanted = bindings.iter().filter(|&&(var, ..)| is_wanted(var));
            Summary::of(self, wanted.map(|&(.., address)| self.store.get(address))).text()
        };
        let (code, what) = (&self.tables.code, part.describe(self));
        let found = tracer.shortest(&addresses, &[part]).and_then(|way| {
            let end = way.facts.last()?.address;
            let &(var, ..) = bindings.iter().find(|&&(.., address)| address == end)?;
            Some((way, code.vars[var].binder?))
        });
        let Some((way, binder)) = found else {
            let error = LookupError::new(format!("{what} does not get to `{name}`{so_far}"));
            return Err(error.help(format!("it holds {}", held(&|_| true))));
        };
        Ok(Why {
            at: self.position(code.binders[binder].span),
            subject: format!("{name} may be {what}"),
            value: held(&|var| code.vars[var].binder == Some(binder)),
            links: Teller(self).links(&tracer, &way),
        })
    }

    /// How the value at fault came to an alarm. Alarms count from 1, in the order of [`Self::alarms`].
    pub fn why_alarm(&self, number: usize) -> Result<Why, LookupError> {
        let (tracer, sites) = (self.tracer()?, self.alarm_sites());
        let Some(site) = number.checked_sub(1).and_then(|index| sites.get(index)) else {
            let help = match sites.len() {
                0 if self.is_done() => "there are no alarms".to_owned(),
                0 => "there are no alarms so far".to_owned(),
                1 => "there is only alarm 1".to_owned(),
                count => format!("they count from 1 to {count}"),
            };
            return Err(LookupError::new(format!("there is no alarm {number}")).help(help));
        };
        Ok(self.why_site(&tracer, site))
    }

    /// [`Self::why_alarm`] for each alarm in turn, at less cost.
    pub fn why_alarms(&self) -> Result<Vec<Why>, LookupError> {
        let tracer = self.tracer()?;
        Ok(self.alarm_sites().iter().map(|site| self.why_site(&tracer, site)).collect())
    }

    fn why_site(&self, tracer: &Tracer, site: &Site) -> Why {
        let (alarm, blame) = (self.alarm_at(site), self.spoken_of(&site.blames));
        let mut links = blame.and_then(|blame| self.links_to_fault(tracer, blame)).unwrap_or_default();
        let step = links.iter().map(|link| link.step).chain(blame.map(|blame| blame.fate.step)).max().unwrap_or(0);
        let event = if links.is_empty() { &alarm.message } else { "it sets off the alarm" };
        links.push(Link::new(alarm.at.clone(), step, event));
        let (at, value) = alarm.culprit.clone().unwrap_or((alarm.at.clone(), String::new()));
        Why { at, subject: alarm.message.clone(), value, links }
    }

    /// The fault that an alarm's message is about: the first in the source, and then the first that was found.
    fn spoken_of<'b>(&self, blames: &'b [Blame]) -> Option<&'b Blame> {
        blames.iter().min_by_key(|Blame { fault, fate, .. }| {
            let operand = fault.reason.culprit().or(fate.payload).map(|operand| operand.span);
            (self.in_library(fault.state), self.span_of(fault.state), operand, fate.step)
        })
    }

    fn links_to_fault(&self, tracer: &Tracer, blame: &Blame) -> Option<Vec<Link>> {
        let (operand, parts) = tracer.suspects(blame)?;
        Some(match operand.source {
            Source::Address(address) | Source::Class(address, _) => {
                Teller(self).links(tracer, &tracer.shortest(&[address], &parts)?)
            }
            Source::Value(value) => {
                vec![Teller(self).origin(parts.first()?, value, operand.span, blame.fault.state, blame.fate.step)]
            }
        })
    }

    fn tracer(&self) -> Result<Tracer<'_>, LookupError> {
        let missing = || LookupError::new("the machine keeps no history").help("call `record_history` before it runs");
        self.store.history.as_ref().map(|_| Tracer::new(self)).ok_or_else(missing)
    }
}
