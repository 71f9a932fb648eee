//! `absdb dap`: the debugger for editors, by the Debug Adapter Protocol.
//!
//! Every request becomes a command of the session or one of the machine's views, and gets exactly one response. The
//! events that a request leads to follow its response.

mod breakpoints;
mod client;
mod evaluate;
mod launch;
mod places;
mod running;
mod threads;
mod variables;
mod wire;

use absdb_sessions::{Command, Error, Session, Setup};
use serde_json::{Value, json};

use crate::cli::Options;
use crate::exit::{Fatal, Status};
use breakpoints::Breakpoints;
use client::Client;
use launch::Start;
use places::Places;
use variables::Handles;
use wire::Request;

pub fn main(options: &Options) -> Result<Status, Fatal> {
    let mut session = Session::new(Setup::default())?;
    session.limits = options.limits();
    let mut adapter = Adapter {
        defaults: options.setup(&[])?,
        client: Client::on_standard_streams(),
        session,
        launched: None,
        is_initialized: false,
        is_configured: false,
        owes_stop: false,
        places: Places::default(),
        breakpoints: Breakpoints::default(),
        handles: Handles::default(),
    };
    while let Some(request) = adapter.client.receive() {
        adapter.serve(&request);
        if adapter.owes_stop {
            adapter.announce_stop();
        }
        if request.command == "disconnect" {
            break;
        }
    }
    Ok(Status::Done)
}

struct Adapter {
    client: Client,
    /// It has no program until the launch.
    session: Session,
    /// The settings of the command line, which a launch may override.
    defaults: Setup,
    launched: Option<Start>,
    is_initialized: bool,
    /// Whether the client has sent its first breakpoints.
    is_configured: bool,
    /// Whether the client has been told that a command in the debug console is running.
    owes_stop: bool,
    places: Places,
    breakpoints: Breakpoints,
    handles: Handles,
}

/// The body of a response, and what follows it.
type Answer = Result<(Value, Sequel), Error>;

enum Sequel {
    Nothing,
    /// Ask for the breakpoints.
    Configure,
    /// Set off, if both the program and the breakpoints are there.
    Begin,
    Move(Command),
    /// Say where the machine is, since a command in the debug console has moved it.
    Arrive,
    End,
}

impl Adapter {
    fn serve(&mut self, request: &Request) {
        let (body, sequel) = match self.answer(request) {
            Ok(answer) => answer,
            Err(error) => return self.client.refuse(request, &error),
        };
        self.client.respond(request, body);
        match sequel {
            Sequel::Nothing => {}
            Sequel::Configure => self.client.notify("initialized", json!({})),
            Sequel::Begin => self.begin(),
            Sequel::Move(command) => self.travel(&command),
            Sequel::Arrive => self.announce_stop(),
            Sequel::End => self.client.notify("terminated", json!({})),
        }
    }

    fn answer(&mut self, request: &Request) -> Answer {
        let body = match request.command.as_str() {
            "initialize" => return self.initialize(request.arguments()?),
            "launch" => return self.launch(request.arguments()?),
            "configurationDone" => return self.finish_configuration(),
            "terminate" => return Ok((json!({}), Sequel::End)),
            "attach" => return Err(Error::new("there is no process to attach to").help("use a launch configuration")),
            // Work that is under way sees these before they get here.
            "disconnect" | "cancel" | "pause" => json!({}),

            "setBreakpoints" => self.set_line_breakpoints(request.arguments()?),
            "setFunctionBreakpoints" => self.set_function_breakpoints(request.arguments()?),
            "setExceptionBreakpoints" => self.set_exception_breakpoints(request.arguments()?)?,
            "dataBreakpointInfo" => self.data_breakpoint_info(request.arguments()?),
            "setDataBreakpoints" => self.set_data_breakpoints(request.arguments()?),

            "continue" => return self.resume(),
            "reverseContinue" => return self.reverse(),
            "next" => return self.step(request.arguments()?, |_| Command::Next),
            "stepIn" => return self.step(request.arguments()?, Command::Step),
            "stepOut" => return self.step(request.arguments()?, |_| Command::Finish),
            "stepBack" => return self.step(request.arguments()?, Command::Back),

            "threads" => self.threads(),
            "stackTrace" => self.stack_trace(request.arguments()?)?,
            "exceptionInfo" => self.exception_info()?,
            "source" => self.places.text(self.session.program(), request.arguments()?)?,
            "scopes" => self.scopes(request.arguments()?)?,
            "variables" => self.variables(request.arguments()?)?,
            "evaluate" => return self.evaluate(request.seq, request.arguments()?),

            "" => return Err(Error::new("a request must have a `command`")),
            other => return Err(Error::new(format!("absdb does not support the request `{other}`"))),
        };
        Ok((body, Sequel::Nothing))
    }

    fn require_launch(&self) -> Result<(), Error> {
        self.launched.map(drop).ok_or_else(|| Error::new("there is no program yet").help("send `launch` first"))
    }
}
