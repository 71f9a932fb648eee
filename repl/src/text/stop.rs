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
            return self.verdict(&machine.report());
        }
        let number = stop.breakpoint.unwrap_or_default();
        if let (Reason::Watch, Some(at)) = (stop.reason, &stop.at) {
            self.put(STRONG, format!("watch {number}, step {step}")).line(PLAIN, format!("  {}", place(at)));
            self.excerpt(program, at, VALUE, "");
            return self.changes(&stop.changes);
        }
        if let (Reason::Alarm, Some(alarm)) = (stop.reason, &stop.alarm) {
            self.line(STRONG, format!("new alarm, step {step}"));
            return self.alarm(None, alarm, program);
        }
        if stop.reason == Reason::Step {
            self.changes(&stop.changes);
        }
        if let Some(alarm) = &stop.alarm {
            self.put(BAD, "  new alarm ").line(PLAIN, format!("at {}: {}", alarm.at, alarm.message));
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
pub(super) fn activation(name: &str, context: &str) -> String {
    if context.is_empty() { name.to_owned() } else { format!("{name} [{context}]") }
}

pub(super) fn remark(state: &StateView) -> &'static str {
    match (state.in_library, state.visited) {
        (false, false) => "",
        (false, true) => " (again, with new values)",
        (true, false) => " (library)",
        (true, true) => " (library; again, with new values)",
    }
}
