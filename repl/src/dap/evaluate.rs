//! `evaluate`: the debug console is the REPL, and a hover or a watch only ever looks.

use absdb_engine::inspect::Local;
use absdb_sessions::{Command, Error, Reply, Request};
use serde::Deserialize;
use serde_json::{Value, json};

use super::running::Work;
use super::variables::contexts_of;
use super::{Adapter, Answer, Sequel};
use crate::text::{Page, escape};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Evaluate {
    expression: String,
    frame_id: Option<usize>,
    context: Option<String>,
}

impl Adapter {
    pub(super) fn evaluate(&mut self, seq: u64, request: Evaluate) -> Answer {
        self.require_launch()?;
        let (text, machine) = (request.expression.trim(), self.session.machine());
        let frame = request.frame_id.map(|id| self.handles.frame(id)).transpose();
        let is_console = request.context.as_deref().is_none_or(|context| context == "repl");
        // A command needs no frame, and an editor may send one that the command before has made stale.
        let frame = if is_console && text.starts_with(':') { None } else { frame?.flatten() };
        let locals = frame.or(self.session.focus()).map(|state| machine.locals(state)).unwrap_or_default();
        if let Some(local) = locals.iter().chain(&machine.globals()).find(|local| local.name == text) {
            let body = result(&escape(&local.value.text), self.handles.add(contexts_of(local)));
            return Ok((body, Sequel::Nothing));
        }
        if frame.is_some_and(|frame| Some(frame) != self.session.focus()) {
            self.refuse_locals_of_other_frame(text, &locals)?;
        }
        match request.context.as_deref() {
            _ if is_console => self.enter(Work::Entering(seq), &text.parse()?),
            // Any word under the pointer is asked about, and most are not worth an analysis.
            Some("hover") if !text.starts_with('(') => {
                Err(Error::new(format!("`{text}` is not a variable that holds a value here")))
            }
            _ => self.enter(Work::Looking(seq), &Command::Print(text.to_owned())),
        }
    }

    /// An expression sees the variables of the state in focus, so in another frame it would quietly mean other ones.
    fn refuse_locals_of_other_frame(&self, text: &str, own: &[Local]) -> Result<(), Error> {
        let in_focus = self.session.focus().map(|state| self.session.machine().locals(state)).unwrap_or_default();
        let names: Vec<&str> = own.iter().chain(&in_focus).map(|local| local.name.as_str()).collect();
        match self.session.program().language().names(text).into_iter().find(|word| names.contains(word)) {
            Some(name) => Err(Error::new(format!("an expression can use `{name}` only in the top frame of thread 1"))),
            None => Ok(()),
        }
    }

    fn enter(&mut self, work: Work, command: &Command) -> Answer {
        let (program, digest) = (self.session.program().clone(), self.session.machine().digest());
        let reply = self.perform(command, work).0?;
        let is_elsewhere =
            !std::ptr::eq(program.input(), self.session.program().input()) || digest != self.session.machine().digest();
        let sequel = match &reply {
            Reply::Request { request: Request::Quit } => Sequel::End,
            Reply::Request { .. } => {
                return Err(Error::new(format!("`{command}` needs a terminal")).help("use it in the REPL"));
            }
            Reply::Moved { .. } | Reply::Refined { .. } => Sequel::Arrive,
            _ if is_elsewhere => Sequel::Arrive,
            _ => Sequel::Nothing,
        };
        self.update_breakpoints();
        let mut page = Page::default();
        page.reply(&reply, &self.session);
        Ok((result(page.into_plain().trim_end(), 0), sequel))
    }
}

fn result(text: &str, reference: usize) -> Value {
    json!({ "result": text, "variablesReference": reference })
}
