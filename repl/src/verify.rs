//! `absdb verify` and `:verify`: the analysis, held against a real run.
//!
//! The verdict is the result, so what the program prints goes to standard error.

use std::io::{self, Read};

use absdb_engine::{Machine, Miss, Outcome, Share, Verdict};
use absdb_sessions::{Cutoff, Error, Limits};
use serde_json::{Value, json};

use crate::cli::{Files, Options};
use crate::exit::{Fatal, Status};
use crate::run::{Computer, WholeLines, cut_off, error_at};
use crate::text::{self, Page, count, place};
use crate::{gpu, progress};

pub fn main(arguments: &Files, options: &Options) -> Result<Status, Fatal> {
    let mut machine = options.setup(&arguments.files)?.machine()?;
    gpu::solve(&mut machine, options.limits())?;
    let check = Check::of(machine, options.limits(), &mut io::stdin().lock())?;
    if options.json {
        text::print_json(&check.json())?;
    } else if check.verdict.miss.is_none() {
        Page::of_note(&check.summary()).print()?;
    }
    let Some(error) = check.problem() else { return Ok(Status::Done) };
    Page::of_error(&error).eprint();
    Ok(Status::Failed.unless_cut_off(&error))
}

/// An analysis and a real run that have been compared.
pub struct Check {
    machine: Machine,
    verdict: Verdict,
    /// What stopped the run before its end.
    cutoff: Option<Cutoff>,
}

impl Check {
    /// Takes `machine` to its fixpoint, and then runs its program on `input`.
    pub fn of(mut machine: Machine, limits: Limits, input: &mut dyn Read) -> Result<Self, Error> {
        let solved = progress::watch(|monitor| limits.solve(&mut machine, monitor));
        let mut output = WholeLines::new(Box::new(io::LineWriter::new(io::stderr())));
        let mut computer = Computer::new(input, &mut output, limits);
        let Some(verdict) = progress::catching_ctrl_c(|| machine.verify(&mut computer)) else {
            return Err(cut_off(solved.err().unwrap_or(Cutoff::Interrupt), "analysis", "nothing was verified"));
        };
        let cutoff = computer.cutoff();
        // If standard error fails, there is nowhere left to say so.
        _ = output.finish(true);
        Ok(Self { machine, verdict, cutoff })
    }

    /// The miss, or else the limit that left the check incomplete.
    pub fn problem(&self) -> Option<Error> {
        let incomplete = || Some(cut_off(self.cutoff?, "run", "only its beginning was verified"));
        self.verdict.miss.as_ref().map(|miss| self.describe(miss)).or_else(incomplete)
    }

    pub fn json(&self) -> Value {
        let run = match &self.verdict.outcome {
            Outcome::Finished(value) => json!({ "result": value }),
            Outcome::Exited(status) => json!({ "exit": status }),
            Outcome::Failed { at, kind, message, .. } => {
                json!({ "error": { "at": at, "kind": kind, "message": message } })
            }
            _ => json!({ "stopped": self.cutoff }),
        };
        json!({
            "format": 1,
            "sound": self.verdict.miss.is_none(),
            "complete": self.cutoff.is_none() && self.verdict.broken_premise.is_none(),
            "settings": self.machine.settings(),
            "miss": self.verdict.miss,
            "broken_premise": self.verdict.broken_premise,
            "checked": { "bindings": self.verdict.bindings, "calls": self.verdict.calls, "equalities": self.verdict.equalities, "flow": self.verdict.flow_facts, "heaps": self.verdict.heaps, "heaps_until": self.verdict.heaps_until },
            "tightness": self.verdict.tightness,
            "run": run,
        })
    }

    /// The verdict in words, if there was no miss.
    pub fn summary(&self) -> String {
        let Verdict { bindings, calls, equalities, flow_facts, tightness, outcome, .. } = &self.verdict;
        let ending = match outcome {
            Outcome::Finished(value) => format!("the run ended with {value}\n"),
            Outcome::Exited(status) => format!("the run exited with status {status}\n"),
            Outcome::Failed { at, message, .. } => format!("the run failed at {}: {message}\n", place(at)),
            _ => String::new(),
        };
        let premise = self.verdict.broken_premise.as_ref().map_or_else(String::new, |at| {
            format!("a port failed at {}, against the report's premises: the check ends there\n", place(at))
        });
        let held = match equalities {
            0 => String::new(),
            _ => format!("claimed equalities held in all of {}\n", count(*equalities, "check")),
        };
        let flow = match flow_facts {
            0 => String::new(),
            _ => format!("the facts of flow analysis held at all of {}\n", count(*flow_facts, "read")),
        };
        let until = self.verdict.heaps_until.map(|it| format!(", in the first {}", count(it.into(), "instruction")));
        let heaps = count(self.verdict.heaps, "heap") + &until.unwrap_or_default();
        let heaps = format!("the facts of shape analysis held in all of {heaps}\n");
        format!(
            "{ending}{premise}no miss: the analysis predicted all of {} and {}\n{held}{flow}{heaps}exact: {}, {}",
            count(*bindings, "binding"),
            count(*calls, "call"),
            share(tightness.variables, "variable"),
            share(tightness.calls, "call site"),
        )
    }

    fn describe(&self, miss: &Miss) -> Error {
        let error = error_at(self.machine.program(), miss.at.clone(), miss.to_string());
        error.help("this is a fault in absdb, not in the program")
    }
}

fn share(share: Share, noun: &str) -> String {
    let percentage = (100 * share.exact).checked_div(share.seen).map(|it| format!(" ({it}%)")).unwrap_or_default();
    format!("{} of {}{percentage}", share.exact, count(share.seen as u64, noun))
}
