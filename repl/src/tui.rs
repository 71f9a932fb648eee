//! `absdb tui` and `:tui`. The console is the panes' host, so both have one session and one way of telling things.

use std::io;

use absdb_sessions::{Error, Reply, Request, Session};
use absdb_tui::{Departure, Host};

use crate::cli::{Files, Options};
use crate::console::{self, Answer, Console};
use crate::exit::{Fatal, Status};
use crate::text::{self, Page};
use crate::{progress, prompt};

pub fn main(Files { files }: &Files, options: &Options) -> Result<Status, Fatal> {
    absdb_tui::require_terminal()?;
    let mut console = Console::open(files, options)?;
    if console.show_panes()? == Departure::Prompt {
        progress::catching_ctrl_c(|| prompt::interact(&mut console))?;
    }
    Ok(Status::Done)
}

impl Console {
    /// `:tui`. Its answer is where the panes left the machine.
    pub fn tui(&mut self) -> io::Result<Result<Answer, Error>> {
        if let Err(error) = absdb_tui::require_terminal() {
            return Ok(Err(error));
        }
        Ok(Ok(Answer::Reply(match self.show_panes()? {
            Departure::Quit => Reply::Request { request: Request::Quit },
            _ => self.session.stop().into(),
        })))
    }

    fn show_panes(&mut self) -> io::Result<Departure> {
        progress::catching_ctrl_c(|| absdb_tui::show(self))
    }
}

impl Host for Console {
    fn session(&self) -> &Session {
        &self.session
    }

    fn session_mut(&mut self) -> &mut Session {
        &mut self.session
    }

    fn describe(&self, outcome: &Result<Reply, Error>) -> String {
        let mut page = Page::default();
        match outcome {
            Ok(reply) => page.reply(reply, &self.session),
            Err(error) => page = Page::of_error(error),
        }
        page.into_styled()
    }

    fn complete(&self, line: &str) -> (usize, Vec<String>) {
        let (start, candidates) = prompt::candidates(line, self.session.program());
        (start, candidates.into_iter().map(|candidate| candidate.replacement).collect())
    }

    fn fulfil(&mut self, request: Request) -> io::Result<()> {
        let outcome = self.carry_out(request)?;
        console::show(&outcome, &self.session)
    }

    fn has_colour(&self) -> bool {
        text::has_colour(&io::stdout())
    }
}
