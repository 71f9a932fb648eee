//! Where the machine stopped: what the last steps changed, and then the form that is next.

use absdb_engine::Program;
use absdb_engine::inspect::{Change, StateView};
use absdb_sessions::{Reason, Session, Stop};

use super::{BAD, FAINT, GOOD, PLAIN, Page, STRONG, VALUE, count, place};

/// The most changes that one stop lists.
const MAX_CHANGES: usize = 8;

impl Page {
    pub fn stop(&mut self, stop: &Stop, session: &Session) {
        let (machine, program) = (session.machine(), session.program());
        let step = machine.steps();
        if stop.reason == Reason::Fixpoint {
            return self.verdict(&machine.brief_report());
        }
        let number = stop.breakpoint.unwrap_or_default();
        if let (Reason::Watch, Some(state)) = (stop.reason, session.focus()) {
            self.put(STRONG, format!("{}, step {step}", watches(&stop.watches))).put(PLAIN, "  ");
            self.state(&machine.state(state), program);
            self.changes(&stop.changes);
            return self.new_alarm(stop);
        }
        if let (Reason::Alarm, Some(alarm)) = (stop.reason, &stop.alarm) {
            self.line(STRONG, format!("new alarm, step {step}"));
            return self.alarm(None, alarm, program);
        }
        if stop.cutoff.is_none() {
            self.changes(&stop.changes);
        }
        self.new_alarm(stop);
        if !stop.watches.is_empty() {
            self.put(STRONG, format!("{}, ", watches(&stop.watches)));
        }
        match stop.cutoff {
            Some(cutoff) => self.put(BAD, format!("{cutoff}, step {step}")),
            None if stop.reason == Reason::Breakpoint => self.put(STRONG, format!("breakpoint {number}, step {step}")),
            None => self.put(STRONG, format!("step {step}")),
        };
        match &stop.next {
            Some(state) => self.put(PLAIN, "  ").state(state, program),
            None => self.end(),
        }
        if stop.cutoff.is_some() {
            self.line(FAINT, "the result is incomplete; :continue goes on");
        }
    }

    /// A state's place, function and context, and its form in the user's code.
    pub(super) fn state(&mut self, state: &StateView, program: &Program) {
        self.put(PLAIN, place(&state.user_at))
            .put(PLAIN, format!(" in {}", activation(&state.function, &state.context)));
        self.line(FAINT, remark(state));
        self.excerpt(program, &state.user_at, GOOD, "");
    }

    fn new_alarm(&mut self, stop: &Stop) {
        if let Some(alarm) = &stop.alarm {
            self.put(BAD, "  new alarm ").line(PLAIN, format!("at {}: {}", alarm.at, alarm.message));
        }
    }

    fn changes(&mut self, changes: &[Change]) {
        let hidden = changes.len().saturating_sub(MAX_CHANGES);
        if hidden > 0 {
            self.line(FAINT, format!("  … {}", count(hidden as u64, "earlier change")));
        }
        for change in &changes[hidden..] {
            self.put(PLAIN, format!("  {}", activation(&change.name, &change.context)));
            if change.added != change.value.text {
                self.put(PLAIN, " gains ").put(VALUE, &change.added).put(PLAIN, ", and");
            }
            self.put(PLAIN, " is now ").line(VALUE, &change.value.text);
        }
    }
}

/// A function or variable, with its context if it has one.
pub fn activation(name: &str, context: &str) -> String {
    if context.is_empty() { name.to_owned() } else { format!("{name} [{context}]") }
}

pub(super) fn remark(state: &StateView) -> String {
    let remarks = [(state.in_library, "library"), (state.returning, "returning"), (state.visited, "again")];
    let words: Vec<_> = remarks.into_iter().filter_map(|(holds, word)| holds.then_some(word)).collect();
    if words.is_empty() { String::new() } else { format!(" ({})", words.join(", ")) }
}

fn watches(numbers: &[usize]) -> String {
    numbers.iter().map(|number| format!("watch {number}")).collect::<Vec<_>>().join(", ")
}
