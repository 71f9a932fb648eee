//! The words of an alarm.

use super::alarms::Blame;
use super::calls::Target;
use super::value::Summary;
use crate::domain::{Group, ObjectId};
use crate::ir::{Clause, Kinds, Op, PrimitiveId, RecordTypeId};
use crate::machine::Machine;
use crate::machine::fault::Reason;
use crate::machine::object::{Field, Object};
use crate::primitives::{self, Hazard};
use crate::source::Position;

/// The message for faults of one kind at one place, and the operand to point at.
///
/// It speaks of the fault that comes first in the source, over all the contexts in which that fault arises.
pub fn compose(machine: &Machine, blames: &[Blame], certain: bool) -> (String, Option<(Position, String)>) {
    let code = &machine.tables.code;
    let subject = |blame: &Blame| blame.fault.reason.culprit().or(blame.fate.payload);
    let place = |blame: &Blame| {
        let at = machine.span_of(blame.fault.state);
        (code.sources.in_library(at), at, subject(blame).map(|operand| operand.span))
    };
    let first = blames.iter().map(place).min();
    let blames: Vec<_> = blames.iter().filter(|blame| Some(place(blame)) == first).collect();
    let value =
        Summary::of(machine, blames.iter().filter_map(|blame| subject(blame)).map(|it| machine.store.value(it)));
    let sentence = |blame: &&Blame| Wording { machine, blame, value: &value, certain }.sentence();
    let message = blames.iter().map(sentence).min().unwrap_or_default();
    let is_whole = |blame: &&&Blame| !matches!(blame.fault.reason, Reason::WrongKind { is_part: true, .. });
    let culprit = blames.iter().find(is_whole).and_then(|blame| blame.fault.reason.culprit());
    let culprit = culprit.filter(|operand| !code.sources.in_library(operand.span));
    (message, culprit.map(|operand| (code.sources.position(operand.span), value.text())))
}

pub(super) struct Wording<'a> {
    pub machine: &'a Machine,
    pub blame: &'a Blame,
    /// All that the culprit may be, or all that may be raised.
    pub value: &'a Summary<'a>,
    certain: bool,
}

impl Wording<'_> {
    fn sentence(&self) -> String {
        let code = &self.machine.tables.code;
        let gets = self.verb("gets", "may get");
        match self.blame.fault.reason {
            _ if code.features.julia => self.julia_sentence(),
            Reason::Thrown(_) | Reason::Misuse { .. } | Reason::Mismatch { .. } => self.julia_sentence(),
            Reason::WrongKind { primitive, wanted, is_part, .. } => {
                let verb = if is_part || self.in_library() { self.verb("finds", "may find") } else { gets };
                let (name, needed) = (self.name(primitive), wanted.wanted());
                match self.misfit(wanted) {
                    Some(misfit) => format!("{name} {verb} {misfit} where it needs {needed}"),
                    None => format!("{name} {verb} something other than {needed}"),
                }
            }
            Reason::WrongRecord { procedure, .. } => {
                let procedure = &code.record_procedures[procedure];
                let record = code.symbols.name(code.record_types[procedure.record_type].name);
                let name = self.library_callee().unwrap_or_else(|| code.symbols.name(procedure.name).to_owned());
                format!("{name} {gets} something other than a record of type {record}")
            }
            Reason::CircularList { primitive } => format!("{} may get a circular list", self.name(primitive)),
            Reason::Hazard { primitive, hazard, .. } => format!("{} {}", self.name(primitive), self.hazard(hazard)),
            Reason::Arity { callee, given, or_more } => {
                let (name, takes) = (self.machine.procedure_name(callee), self.arity(callee));
                let more = if or_more { " or more" } else { "" };
                self.on_behalf(format!("{name} takes {takes}, but {gets} {given}{more}"))
            }
            Reason::NotCallable { .. } => {
                let is = self.verb("is", "may be");
                self.on_behalf(match self.misfit(Kinds::PROCEDURE) {
                    Some(misfit) => format!("what is called {is} {misfit}, not a procedure"),
                    None => format!("what is called {is} something other than a procedure"),
                })
            }
            Reason::TooEarly => format!("{} {} used before its definition", self.checked(), self.verb("is", "may be")),
            Reason::UnknownName => {
                let name = self.checked();
                let advice = crate::scheme::advice_on_undefined(name, &self.machine.tables.code);
                format!("{name} is not defined{}", advice.map(|advice| format!(" ({advice})")).unwrap_or_default())
            }
            Reason::Raise => format!("{} {}", self.verb("raises", "may raise"), self.raised()),
        }
    }

    pub fn hazard(&self, hazard: Hazard) -> String {
        let gets = self.verb("gets", "may get");
        match hazard {
            Hazard::Index => format!("{gets} an index that is out of range"),
            Hazard::Boundary => format!("{gets} an index that is inside a character"),
            Hazard::Within(_, low, primitives::MAX_LENGTH..) => format!("{gets} a number below {low}, or a huge one"),
            Hazard::Within(_, low, high) => format!("{gets} a number that is not from {low} to {high}"),
            Hazard::ExactZero | Hazard::Zero => format!("{} by zero", self.verb("divides", "may divide")),
            Hazard::Overflow => format!("{} the least Int64 by -1", self.verb("divides", "may divide")),
            Hazard::Fraction => format!("{gets} a number that is not whole"),
            Hazard::NotFinite => format!("{gets} a number that has no exact form"),
            Hazard::Value(reason) => format!("{gets} {reason}"),
            Hazard::File => "fails if the file is out of reach".to_owned(),
            Hazard::Malformed => "fails if the text is malformed".to_owned(),
            Hazard::Port => "may get a port that has been closed".to_owned(),
        }
    }

    /// The part of the culprit that is not of the `wanted` kinds, if a few words can say it.
    fn misfit(&self, wanted: Kinds) -> Option<String> {
        let misfit = self.value.clone().within(!wanted);
        Some(match misfit.kinds() {
            kinds if kinds.contains(Kinds::ANY) => "a value from unknown code".to_owned(),
            kinds if kinds.words().len() > 3 => return None,
            _ if misfit.report().constants.is_some_and(|constants| constants.len() == 1) => misfit.text(),
            kinds => kinds.wanted(),
        })
    }

    fn raised(&self) -> String {
        let code = &self.machine.tables.code;
        let records = self.value.objects(Group::Record).into_iter();
        let mut types = records.filter_map(|record| self.machine.tables.objects.get(record).record_type());
        let is_error = |id: &_| {
            code.record_types[*id].in_library && code.symbols.name(code.record_types[*id].name) == "error-object"
        };
        match types.find(is_error) {
            Some(error) if self.value.kinds() == Kinds::RECORD => format!("an error: {}", self.error_message(error)),
            _ => self.value.text(),
        }
    }

    /// In `(error 'who "message" …)`, the message comes second.
    fn error_message(&self, error: RecordTypeId) -> String {
        let first = self.value.field(Field::Slot(error, 0));
        let second = self.value.field(Field::Slot(error, 1)).field(Field::Car);
        match (first.kinds(), second.kinds()) {
            (Kinds::FALSE, Kinds::STRING) => second.text(),
            (Kinds::SYMBOL, Kinds::STRING) => format!("{} {}", first.text(), second.text()),
            _ => first.text(),
        }
    }

    fn arity(&self, callee: ObjectId) -> String {
        let code = &self.machine.tables.code;
        let exactly = |count: usize| (count, Some(count));
        let clause = |clause: &Clause| (clause.required, (!clause.variadic).then_some(clause.required));
        let ranges = match self.machine.tables.objects.get(callee) {
            Object::Closure { function, .. } => code.functions[function].clauses.iter().map(clause).collect(),
            Object::Primitive(primitive) => {
                let row = primitives::row(primitive);
                vec![(row.required, row.rest.is_none().then_some(row.parameters.len()))]
            }
            Object::RecordProcedure(procedure) => vec![exactly(code.record_procedures[procedure].role.arity())],
            _ => vec![exactly(1)],
        };
        let range = |&(least, most): &(usize, Option<usize>)| match most {
            None => format!("at least {least}"),
            Some(most) if most == least => least.to_string(),
            Some(most) => format!("{least} to {most}"),
        };
        let noun = if matches!(ranges[..], [(1, None | Some(1))]) { "argument" } else { "arguments" };
        let counts = if ranges.is_empty() {
            "no number of".to_owned()
        } else {
            ranges.iter().map(range).collect::<Vec<_>>().join(" or ")
        };
        format!("{counts} {noun}")
    }

    /// The name that a check reads.
    pub fn checked(&self) -> &str {
        let code = &self.machine.tables.code;
        match code.instructions[self.machine.tables.states.all[self.blame.fault.state].point].op {
            Op::Check { source, .. } => source.var().and_then(|var| code.var_name(var)).unwrap_or_default(),
            _ => "",
        }
    }

    /// The user knows a primitive within the library only by the procedure that they called.
    fn name(&self, primitive: PrimitiveId) -> String {
        self.library_callee().unwrap_or_else(|| primitives::row(primitive).name.to_owned())
    }

    pub fn on_behalf(&self, sentence: String) -> String {
        self.library_callee().map_or_else(|| sentence.clone(), |callee| format!("in {callee}, {sentence}"))
    }

    fn library_callee(&self) -> Option<String> {
        let mut targets = self.in_library().then(|| self.machine.targets(self.blame.user))?.into_iter();
        let name = targets.find_map(|target| if let Target::Builtin(name) = target { Some(name) } else { None })?;
        Some(name.trim_start_matches('%').to_owned())
    }

    fn in_library(&self) -> bool {
        self.blame.user != self.blame.fault.state
    }

    pub fn verb(&self, certainly: &'static str, possibly: &'static str) -> &'static str {
        if self.certain { certainly } else { possibly }
    }
}
