//! The start of a debugging session: capabilities, the launch configuration, and the first run.

use std::ops::ControlFlow;

use absdb_sessions::{Command, Error, Language, Session, Setup};
use serde::Deserialize;
use serde_json::json;

use super::breakpoints::ALARM_FILTER;
use super::running::{is_leaving, is_long};
use super::{Adapter, Answer, Sequel};
use crate::cli::set;
use crate::text::escape;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Initialize {
    lines_start_at1: Option<bool>,
    columns_start_at1: Option<bool>,
    path_format: Option<String>,
}

/// Editors add fields of their own, so unknown ones are let through.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Launch {
    program: Option<Files>,
    cwd: Option<String>,
    stop_on_entry: bool,
    no_debug: bool,
    alloc: Option<String>,
    kont: Option<String>,
    domain: Option<String>,
    solver: Option<String>,
    lang: Option<Language>,
    open: Option<bool>,
    fold_case: Option<bool>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "`program` must be a path or a list of paths")]
enum Files {
    One(String),
    Several(Vec<String>),
}

/// What happens once the client has sent its breakpoints.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    Wait,
    Run,
    /// Run past every breakpoint, print the report, and end.
    Analyse,
}

impl Adapter {
    pub(super) fn initialize(&mut self, arguments: Initialize) -> Answer {
        if let Some(format) = arguments.path_format.filter(|format| format != "path") {
            return Err(Error::new(format!("the pathFormat `{format}` is not supported")).help("use `path`"));
        }
        if std::mem::replace(&mut self.is_initialized, true) {
            return Err(Error::new("`initialize` can be sent only once"));
        }
        self.places.first_line = u32::from(arguments.lines_start_at1.unwrap_or(true));
        self.places.first_column = u32::from(arguments.columns_start_at1.unwrap_or(true));
        let alarms = json!({
            "filter": ALARM_FILTER,
            "label": "Alarms",
            "description": "Stop when the analysis finds a new way for the program to fail",
            "default": false,
        });
        let capabilities = json!({
            "supportsConfigurationDoneRequest": true,
            "supportsConditionalBreakpoints": true,
            "supportsHitConditionalBreakpoints": true,
            "supportsFunctionBreakpoints": true,
            "supportsDataBreakpoints": true,
            "supportsStepBack": true,
            "supportsSteppingGranularity": true,
            "supportsEvaluateForHovers": true,
            "supportsExceptionInfoRequest": true,
            "supportsDelayedStackTraceLoading": true,
            "supportsCancelRequest": true,
            "supportsTerminateRequest": true,
            "exceptionBreakpointFilters": [alarms],
        });
        Ok((capabilities, Sequel::Configure))
    }

    pub(super) fn launch(&mut self, launch: Launch) -> Answer {
        if self.launched.is_some() {
            return Err(Error::new("a program is launched already").help(":load in the debug console changes it"));
        }
        if let Some(folder) = &launch.cwd {
            std::env::set_current_dir(folder).map_err(|error| Error::new(format!("cannot enter {folder}: {error}")))?;
        }
        let (setup, limits) = (launch.setup(self.defaults.clone())?, self.session.limits);
        let saved = if let [path] = &setup.files[..] { Session::is_saved_at(path).then_some(path) } else { None };
        let start = match saved {
            _ if launch.no_debug => Start::Analyse,
            None if !launch.stop_on_entry => Start::Run,
            _ => Start::Wait,
        };
        self.session = match saved {
            Some(path) => self.open(path)?,
            None => Session::new(setup)?,
        };
        self.session.limits = limits;
        self.launched = Some(start);
        Ok((json!({}), Sequel::Begin))
    }

    pub(super) fn finish_configuration(&mut self) -> Answer {
        let is_again = std::mem::replace(&mut self.is_configured, true);
        Ok((json!({}), if is_again { Sequel::Nothing } else { Sequel::Begin }))
    }

    pub(super) fn begin(&mut self) {
        self.update_breakpoints();
        match self.launched.filter(|_| self.is_configured) {
            None => {}
            Some(Start::Wait) => self.announce_stop(),
            Some(Start::Run) => self.travel(&Command::Continue),
            Some(Start::Analyse) => self.travel(&Command::Goto(u64::MAX)),
        }
    }

    fn open(&mut self, path: &str) -> Result<Session, Error> {
        let client = &mut self.client;
        let (session, notes) = Session::open(path, self.session.limits, &mut |progress| {
            let is_leaving = is_long(progress) && is_leaving(client);
            if is_leaving { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        notes.iter().for_each(|note| client.print(&(escape(note) + "\n")));
        Ok(session)
    }
}

impl Launch {
    fn setup(&self, mut setup: Setup) -> Result<Setup, Error> {
        setup.files = match &self.program {
            Some(Files::One(path)) => vec![path.clone()],
            Some(Files::Several(paths)) if !paths.is_empty() => paths.clone(),
            _ => return Err(Error::new("the launch configuration has no `program`").help("give a path, or a list")),
        };
        setup.open = self.open.unwrap_or(setup.open);
        setup.fold_case = self.fold_case.unwrap_or(setup.fold_case);
        setup.language = self.lang.or(setup.language);
        setup.exact_alloc |= self.alloc.is_some();
        set(&mut setup.settings.alloc, &self.alloc)?;
        set(&mut setup.settings.kont, &self.kont)?;
        set(&mut setup.settings.domain, &self.domain)?;
        set(&mut setup.settings.solver, &self.solver)?;
        Ok(setup)
    }
}
