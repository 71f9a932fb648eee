//! Moving the machine, while the editor goes on sending requests.
//!
//! Short work is never disturbed, so a client may send several requests without waiting for the answers.

use std::ops::ControlFlow;
use std::time::Duration;

use absdb_sessions::{Command, Error, Progress, Reason, Reply, Stride};
use serde::Deserialize;
use serde_json::{Value, json};

use super::client::Client;
use super::launch::Start;
use super::threads::MAIN_THREAD;
use super::{Adapter, Answer, Sequel};
use crate::text::{Page, escape};

const SHORT_WORK: Duration = Duration::from_millis(200);

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Stepping {
    thread_id: Option<usize>,
    granularity: Option<String>,
}

/// What the session is doing while requests come in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Work {
    /// A run that can be broken off and taken up again with no difference.
    Continuing,
    Moving,
    /// A line in the debug console, from the request with this number.
    Entering(u64),
    /// A watch or a hover, likewise.
    Looking(u64),
}

/// Why work was broken off.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Interruption {
    Paused,
    NewBreakpoints,
    Leaving,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Cancel {
    request_id: u64,
}

impl Adapter {
    /// The machine stops at its fixpoint, where there is most to ask. To continue from there is to leave.
    pub(super) fn resume(&mut self) -> Answer {
        self.require_launch()?;
        let sequel = if self.session.machine().is_done() { Sequel::End } else { Sequel::Move(Command::Continue) };
        Ok((json!({ "allThreadsContinued": true }), sequel))
    }

    pub(super) fn reverse(&mut self) -> Answer {
        self.require_launch()?;
        Ok((json!({}), Sequel::Move(Command::Reverse)))
    }

    /// To step another thread forward is to pick its state first.
    pub(super) fn step(&mut self, stepping: Stepping, command: fn(Stride) -> Command) -> Answer {
        let thread = self.thread(stepping.thread_id.unwrap_or(MAIN_THREAD))?;
        let by_instruction = stepping.granularity.is_some_and(|granularity| granularity == "instruction");
        let command = command(Stride { count: 1, library: by_instruction });
        if let (Some(number @ 2..), false) = (thread.number_in_frontier, matches!(command, Command::Back(_))) {
            self.session.execute(&Command::Pick(number), &mut |_| ControlFlow::Continue(()))?;
        }
        Ok((json!({}), Sequel::Move(command)))
    }

    /// Carries out a command that moves, and says where it ends.
    pub(super) fn travel(&mut self, command: &Command) {
        let work = if matches!(command, Command::Continue) { Work::Continuing } else { Work::Moving };
        loop {
            match self.perform(command, work) {
                (_, Some(Interruption::Leaving)) => return self.handles.expire(),
                (_, Some(Interruption::NewBreakpoints)) => {
                    std::mem::take(&mut self.client.deferred).iter().for_each(|request| self.serve(request));
                }
                (Err(error), _) => break self.client.print(&Page::of_error(&error).into_plain()),
                (Ok(_), _) => break,
            }
        }
        let (machine, mut page) = (self.session.machine(), Page::default());
        let is_last = self.launched == Some(Start::Analyse);
        if is_last || self.session.stop().reason == Reason::Fixpoint {
            page.report(&machine.report(), machine.program());
            self.client.print(&page.into_plain());
        }
        if is_last { self.client.notify("terminated", json!({})) } else { self.announce_stop() }
    }

    /// Carries out a command, and meanwhile sees to the requests that cannot wait.
    pub(super) fn perform(&mut self, command: &Command, work: Work) -> (Result<Reply, Error>, Option<Interruption>) {
        let (client, mut interruption) = (&mut self.client, None);
        let outcome = self.session.execute(command, &mut |progress| {
            if interruption.is_none() && is_long(progress) {
                // An editor offers to pause only what it knows to be running.
                if matches!(work, Work::Entering(_)) && !std::mem::replace(&mut self.owes_stop, true) {
                    client.notify("continued", json!({ "threadId": MAIN_THREAD, "allThreadsContinued": true }));
                }
                interruption = attend(client, work);
            }
            if interruption.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        (outcome, interruption)
    }

    pub(super) fn announce_stop(&mut self) {
        self.handles.expire();
        self.owes_stop = false;
        let stop = self.session.stop();
        let known = stop.breakpoint.and_then(|number| self.breakpoints.find(number));
        let (reason, cause) = match stop.reason {
            Reason::Breakpoint if known.is_some_and(|(_, on_function)| on_function) => {
                ("function breakpoint", "Breakpoint")
            }
            Reason::Breakpoint => ("breakpoint", "Breakpoint"),
            Reason::Watch => ("data breakpoint", "A watched variable grew"),
            Reason::Alarm => ("exception", "New alarm"),
            Reason::Fixpoint => ("fixpoint", "Fixpoint"),
            Reason::Start => ("entry", "Start"),
            Reason::Limit => ("pause", "Limit reached"),
            Reason::Interrupt => ("pause", "Paused"),
            _ => ("step", "Paused"),
        };
        let mut body = json!({
            "reason": reason,
            "description": format!("{cause} at step {}", self.session.machine().steps()),
            "threadId": MAIN_THREAD,
            "allThreadsStopped": true,
            "hitBreakpointIds": Vec::from_iter(known.map(|(id, _)| id)),
        });
        if let Some(alarm) = stop.alarm.filter(|_| stop.reason == Reason::Alarm) {
            body["text"] = json!(escape(&alarm.message));
        }
        if let Some(cutoff) = stop.cutoff.filter(|_| stop.reason == Reason::Limit) {
            let mut page = Page::default();
            page.cutoff(cutoff, &self.session.limits);
            self.client.print(&page.into_plain());
        }
        self.client.notify("stopped", body);
    }
}

pub fn is_long(progress: &Progress) -> bool {
    progress.elapsed >= SHORT_WORK
}

/// Whether the client has gone, or has asked to end the session. Such a request stays to be answered.
pub fn is_leaving(client: &mut Client) -> bool {
    let is_gone = client.collect().is_err();
    is_gone || client.deferred.iter().any(|request| matches!(request.command.as_str(), "disconnect" | "terminate"))
}

/// Answers what can be answered during long work, and defers the rest.
fn attend(client: &mut Client, work: Work) -> Option<Interruption> {
    if is_leaving(client) {
        return Some(Interruption::Leaving);
    }
    let mut is_paused = false;
    for request in std::mem::take(&mut client.deferred) {
        let is_cancelled = |seq| request.arguments().is_ok_and(|cancel: Cancel| cancel.request_id == seq);
        match (request.command.as_str(), work) {
            _ if is_paused => client.deferred.push_back(request),
            ("pause", _) => {
                is_paused = true;
                client.respond(&request, json!({}));
            }
            ("cancel", _) => {
                is_paused = matches!(work, Work::Entering(seq) | Work::Looking(seq) if is_cancelled(seq));
                client.respond(&request, json!({}));
            }
            ("threads", _) => client.respond(&request, running_thread()),
            (_, Work::Entering(_) | Work::Looking(_)) => client.deferred.push_back(request),
            (name, _) if name.starts_with("set") && name.ends_with("Breakpoints") => client.deferred.push_back(request),
            _ => client.refuse_as(&request, "notStopped", "the analysis is running; pause it first"),
        }
    }
    let has_breakpoints = work == Work::Continuing && !client.deferred.is_empty();
    is_paused.then_some(Interruption::Paused).or(has_breakpoints.then_some(Interruption::NewBreakpoints))
}

fn running_thread() -> Value {
    json!({ "threads": [{ "id": MAIN_THREAD, "name": "running" }] })
}
