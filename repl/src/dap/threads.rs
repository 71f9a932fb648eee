//! The frontier as threads, and the abstract stack of each.
//!
//! The first thread is always there, and is the state in focus. The others are the states that wait, in their order.

use std::iter::once;

use absdb_engine::StateId;
use absdb_engine::inspect::StackFrame;
use absdb_sessions::{Error, Reason};
use serde::Deserialize;
use serde_json::{Value, json};

use super::Adapter;
use super::variables::Handle;
use crate::text::{activation, escape};

pub const MAIN_THREAD: usize = 1;
const MAX_THREADS: usize = 50;

#[derive(Clone, Copy)]
pub struct Thread {
    /// At the fixpoint there is none.
    state: Option<StateId>,
    /// What `:pick` knows it by.
    pub number_in_frontier: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct StackTrace {
    thread_id: usize,
    start_frame: Option<usize>,
    levels: Option<usize>,
}

impl Adapter {
    pub(super) fn threads(&self) -> Value {
        let machine = self.session.machine();
        let threads = self.all_threads();
        let hidden =
            machine.stats().frontier - threads.iter().filter_map(|it| it.number_in_frontier).max().unwrap_or(0);
        let describe = |(thread, id): (&Thread, usize)| {
            let mut name = thread.state.map_or("fixpoint".to_owned(), |state| {
                let state = machine.state(state);
                format!("{} at {}", activation(&state.function, &state.context), state.user_at)
            });
            if id == MAX_THREADS && hidden > 0 {
                name += &format!(" ({hidden} more are waiting)");
            }
            json!({ "id": id, "name": escape(&name) })
        };
        json!({ "threads": threads.iter().zip(MAIN_THREAD..).map(describe).collect::<Vec<_>>() })
    }

    pub(super) fn thread(&self, id: usize) -> Result<Thread, Error> {
        self.require_launch()?;
        let thread = id.checked_sub(MAIN_THREAD).and_then(|index| self.all_threads().get(index).copied());
        thread.ok_or_else(|| Error::new(format!("there is no thread {id}")))
    }

    /// The stack is a graph. It is listed depth first, and a frame that is another way to return starts with `or`.
    pub(super) fn stack_trace(&mut self, request: StackTrace) -> Result<Value, Error> {
        let machine = self.session.machine();
        let first = request.start_frame.unwrap_or(0);
        let Some(top) = self.thread(request.thread_id)?.state else {
            let mut frame = self.places.start(machine.program());
            frame["id"] = json!(self.handles.add(Handle::Frame(None)));
            frame["name"] = json!("fixpoint");
            return Ok(json!({ "stackFrames": Vec::from_iter((first == 0).then_some(frame)), "totalFrames": 1 }));
        };
        let stack = machine.stack(top);
        let levels = request.levels.filter(|&levels| levels > 0).unwrap_or(usize::MAX);
        let describe = |(index, frame): (usize, &StackFrame)| {
            let is_fork = index > 0 && frame.depth <= stack[index - 1].depth;
            let (before, after) = (if is_fork { "or " } else { "" }, if frame.recursive { " (recursive)" } else { "" });
            let mut shown = self.places.locate(machine.program(), &machine.state(frame.state).user_at);
            shown["id"] = json!(self.handles.add(Handle::Frame(Some(frame.state))));
            shown["name"] = json!(escape(&format!("{before}{}{after}", activation(&frame.function, &frame.context))));
            shown["presentationHint"] = json!(if frame.in_library { "subtle" } else { "normal" });
            shown
        };
        let frames: Vec<Value> = stack.iter().enumerate().skip(first).take(levels).map(describe).collect();
        Ok(json!({ "stackFrames": frames, "totalFrames": stack.len() }))
    }

    /// The new alarm, and how the value at fault came to it.
    pub(super) fn exception_info(&self) -> Result<Value, Error> {
        let (machine, stop) = (self.session.machine(), self.session.stop());
        let alarm = stop.alarm.filter(|_| stop.reason == Reason::Alarm);
        let alarm = alarm.ok_or_else(|| Error::new("the machine has not stopped at an alarm"))?;
        let index = machine.alarms().iter().position(|known| *known == alarm).unwrap_or_default();
        let links: Vec<String> = machine.why_alarm(index + 1)?.links.iter().map(|link| escape(&link.text)).collect();
        Ok(json!({
            "exceptionId": alarm.kind,
            "description": escape(&alarm.message),
            "breakMode": "unhandled",
            "details": { "stackTrace": links.join("\n") },
        }))
    }

    fn all_threads(&self) -> Vec<Thread> {
        let (focus, frontier) = (self.session.focus(), self.session.machine().frontier());
        let is_next = focus.is_some() && focus == frontier.first().copied();
        let main = Thread { state: focus, number_in_frontier: is_next.then_some(1) };
        let waiting = frontier.into_iter().zip(1..).skip(usize::from(is_next));
        let waiting = waiting.map(|(state, number)| Thread { state: Some(state), number_in_frontier: Some(number) });
        once(main).chain(waiting).take(MAX_THREADS).collect()
    }
}
