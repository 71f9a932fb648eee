//! Scopes and variables, and the numbers by which the editor asks for them.

use absdb_engine::StateId;
use absdb_engine::inspect::{Binding, Local};
use absdb_sessions::Error;
use serde::Deserialize;
use serde_json::{Value, json};

use super::Adapter;
use crate::text::escape;

/// Numbers are never used again, so one from before the machine moved is refused and not mistaken.
#[derive(Default)]
pub struct Handles {
    expired: usize,
    current: Vec<Handle>,
}

#[derive(Clone)]
pub enum Handle {
    /// A frame of the stack. The one that stands for the fixpoint has no state.
    Frame(Option<StateId>),
    Locals(StateId),
    Globals,
    Alarms,
    Machine(Option<StateId>),
    /// A variable in each of its contexts, by the name that `:store` takes.
    Contexts(String),
    /// The way to the alarm with this number.
    Why(usize),
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Scopes {
    frame_id: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Variables {
    variables_reference: usize,
    filter: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DataBreakpointInfo {
    name: String,
    variables_reference: Option<usize>,
    frame_id: Option<usize>,
}

/// A name, a value, and what lies below them.
type Row = (String, String, Option<Handle>);

impl Handles {
    pub fn add(&mut self, handle: Handle) -> usize {
        self.current.push(handle);
        self.expired + self.current.len()
    }

    pub fn expire(&mut self) {
        self.expired += std::mem::take(&mut self.current).len();
    }

    pub fn frame(&self, id: usize) -> Result<Option<StateId>, Error> {
        match self.get(id)? {
            Handle::Frame(state) => Ok(state),
            _ => Err(Error::new(format!("{id} is not a frame"))),
        }
    }

    fn get(&self, number: usize) -> Result<Handle, Error> {
        let handle = number.checked_sub(self.expired + 1).and_then(|index| self.current.get(index));
        handle.cloned().ok_or_else(|| Error::new(format!("{number} refers to nothing since the last stop")))
    }
}

impl Adapter {
    pub(super) fn scopes(&mut self, request: Scopes) -> Result<Value, Error> {
        let state = self.handles.frame(request.frame_id)?;
        let locals = state.map(|state| ("Locals", Handle::Locals(state)));
        let others = [("Globals", Handle::Globals), ("Alarms", Handle::Alarms), ("Machine", Handle::Machine(state))];
        let describe = |(name, handle)| {
            let is_locals = matches!(handle, Handle::Locals(_));
            let mut scope = json!({ "name": name, "variablesReference": self.handles.add(handle), "expensive": false });
            if is_locals {
                scope["presentationHint"] = json!("locals");
            }
            scope
        };
        Ok(json!({ "scopes": locals.into_iter().chain(others).map(describe).collect::<Vec<_>>() }))
    }

    pub(super) fn variables(&mut self, request: Variables) -> Result<Value, Error> {
        let mut rows = self.rows(&self.handles.get(request.variables_reference)?)?;
        // Every row counts as named.
        if request.filter.is_some_and(|filter| filter == "indexed") {
            rows.clear();
        }
        let describe = |(name, value, below): Row| {
            let reference = below.map_or(0, |handle| self.handles.add(handle));
            json!({ "name": escape(&name), "value": escape(&value), "variablesReference": reference })
        };
        Ok(json!({ "variables": rows.into_iter().map(describe).collect::<Vec<_>>() }))
    }

    pub(super) fn data_breakpoint_info(&self, request: DataBreakpointInfo) -> Value {
        let container = match request.variables_reference {
            Some(number) => self.handles.get(number).ok(),
            None => request.frame_id.and_then(|id| self.handles.frame(id).ok()?).map(Handle::Locals),
        };
        let rows = container.and_then(|handle| self.rows(&handle).ok());
        let row = rows.into_iter().flatten().find(|(name, ..)| *name == request.name);
        let name = if let Some((.., Some(Handle::Contexts(name)))) = row { name } else { request.name };
        match self.session.program().variable(&name) {
            Ok(_) => {
                json!({ "dataId": name, "description": escape(&format!("{name} grows")), "accessTypes": ["write"] })
            }
            Err(error) => json!({ "dataId": null, "description": escape(&Error::from(error).message) }),
        }
    }

    fn rows(&self, handle: &Handle) -> Result<Vec<Row>, Error> {
        let machine = self.session.machine();
        Ok(match handle {
            Handle::Frame(_) => return Err(Error::new("a frame has scopes, not variables")),
            Handle::Locals(state) => machine.locals(*state).into_iter().map(variable_row).collect(),
            Handle::Globals => machine.globals().into_iter().map(variable_row).collect(),
            Handle::Machine(state) => self.machine_rows(*state),
            Handle::Contexts(name) => {
                let entries = machine.store(&machine.program().variable(name)?);
                entries.into_iter().flat_map(|entry| entry.bindings).map(binding_row).collect()
            }
            Handle::Alarms => {
                let alarms = machine.alarms().into_iter().zip(1..);
                alarms
                    .map(|(it, number)| (format!("{} {}", it.at, it.kind), it.message, Some(Handle::Why(number))))
                    .collect()
            }
            Handle::Why(number) => {
                let links = machine.why_alarm(*number)?.links.into_iter().zip(1..);
                links.map(|(link, number)| (format!("{number}, step {}", link.step), link.text, None)).collect()
            }
        })
    }

    fn machine_rows(&self, state: Option<StateId>) -> Vec<Row> {
        let machine = self.session.machine();
        let (stats, settings) = (machine.stats(), machine.settings());
        let mut rows = vec![
            ("step", stats.steps.to_string()),
            ("states", stats.states.to_string()),
            ("waiting", stats.frontier.to_string()),
            ("alloc", settings.alloc.to_string()),
            ("kont", settings.kont.to_string()),
            ("domain", settings.domain.to_string()),
        ];
        match state.map(|state| machine.state(state)) {
            Some(state) => {
                rows.extend([("context", format!("[{}]", state.context)), ("instruction", state.instruction)])
            }
            None => rows.push(("result", machine.result(0).text)),
        }
        rows.into_iter().map(|(name, value)| (name.to_owned(), value, None)).collect()
    }
}

pub fn contexts_of(local: &Local) -> Handle {
    Handle::Contexts(format!("{}@{}", local.name, local.at))
}

fn variable_row(local: Local) -> Row {
    let contexts = contexts_of(&local);
    (local.name, local.value.text, Some(contexts))
}

fn binding_row(binding: Binding) -> Row {
    (format!("[{}] {}", binding.context, binding.allocator), binding.value.text, None)
}
