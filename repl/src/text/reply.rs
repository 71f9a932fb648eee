//! Which layout each reply gets.

use absdb_sessions::{Reply, Session};

use super::{FAINT, PLAIN, Page, STRONG, VALUE, count};

impl Page {
    /// The answer to a command that `session` has just carried out.
    pub fn reply(&mut self, reply: &Reply, session: &Session) {
        let program = session.program();
        match reply {
            Reply::Done { note } | Reply::Settings { note, .. } => self.lines(note),
            Reply::Moved { stop, note } => {
                note.iter().for_each(|note| self.lines(note));
                self.stop(stop, session);
            }
            Reply::BreakpointSet { breakpoint } => self.breakpoints(std::slice::from_ref(breakpoint)),
            Reply::Breakpoints { breakpoints } if breakpoints.is_empty() => self.lines("there are no breakpoints"),
            Reply::Breakpoints { breakpoints } => self.breakpoints(breakpoints),
            Reply::Listing { path, lines } => self.listing(path, lines),
            Reply::Ir { ir } => self.lines(ir),
            Reply::State { state, locals } => {
                self.state(state, program);
                self.put(FAINT, "  instruction: ").line(PLAIN, &state.instruction);
                self.locals(2, locals);
            }
            Reply::Stack { stack } if stack.is_empty() => self.lines("there is no stack at the fixpoint"),
            Reply::Stack { stack } => self.stack(stack),
            Reply::Frontier { frontier, .. } if frontier.is_empty() => {
                self.lines("the frontier is empty: this is the fixpoint")
            }
            Reply::Frontier { frontier, more } => {
                self.frontier(frontier);
                self.more(*more, "state", "");
            }
            Reply::Store { store, .. } if store.is_empty() => self.nothing("no value has been bound", session),
            Reply::Store { store, more } => {
                self.store(store);
                self.more(*more, "variable", "; :store VAR shows any one");
            }
            Reply::Value { value, complete, alarms, at } => {
                alarms.iter().for_each(|alarm| self.alarm(None, alarm, program));
                let scope = at.as_ref().map(|at| format!(" (over every visit to {at})")).unwrap_or_default();
                self.put(VALUE, &value.text).line(FAINT, if *complete { &scope } else { " (so far)" });
            }
            Reply::Blocks { blocks } => self.blocks(blocks, program),
            Reply::Types { functions, .. } => self.types(functions, session.machine()),
            Reply::Calls { calls } if calls.is_empty() => self.nothing("no call has been reached", session),
            Reply::Calls { calls } => self.calls(calls, program),
            Reply::Alarms { alarms, .. } if alarms.is_empty() => self.nothing("no alarms", session),
            Reply::Alarms { alarms, complete } => {
                alarms.iter().zip(1..).for_each(|(alarm, number)| self.alarm(Some(number), alarm, program));
                if !complete {
                    self.line(FAINT, "the fixpoint is not reached, so there may be more");
                }
            }
            Reply::Why { at, subject, value, why } => self.why(at, subject, value, why, program),
            Reply::Profile { profile } => self.profile(profile),
            Reply::Report { report } => self.report(report, program),
            Reply::Comparison { comparison } => self.comparison(comparison),
            Reply::Refined { refinement, stop, .. } => {
                self.refinement(refinement);
                self.remaining(refinement);
                self.stop(stop, session);
            }
            Reply::Flow { flow } => self.flow(flow, program),
            Reply::Shape { shape, in_detail } => self.shapes(shape, *in_detail, program),
            Reply::Optimization { optimize } => self.optimization(optimize),
            Reply::Same { names, same } => self.sameness(names, same),
            Reply::Matrices { round, summary, report } => {
                round.iter().for_each(|round| self.round(round));
                self.fallback(&summary.venue);
                self.matrices(summary);
                self.verdict(report);
            }
            Reply::Round { venue, round } => {
                if round.number == 1 {
                    self.fallback(venue);
                    self.line(STRONG, venue.heading());
                }
                self.round(round);
            }
            Reply::Help { commands } => self.commands(commands),
            Reply::Manual { manual, choices } => self.manual(manual, choices),
            _ => {}
        }
    }

    fn nothing(&mut self, sentence: &str, session: &Session) {
        self.put(PLAIN, sentence).line(PLAIN, if session.machine().is_done() { "" } else { " so far" });
    }

    pub(super) fn more(&mut self, number: usize, noun: &str, advice: &str) {
        if number > 0 {
            self.line(FAINT, format!("  … and {}{advice}", count(number as u64, &format!("more {noun}"))));
        }
    }
}
