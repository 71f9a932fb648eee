//! A program that is ready to be analysed or run.

use std::rc::Rc;
use std::time::Duration;

use crate::ir::Code;

/// A loaded program.
#[derive(Clone)]
pub struct Program {
    code: Rc<Code>,
    parse_time: Duration,
}

impl Program {
    pub(crate) fn code(&self) -> &Rc<Code> {
        &self.code
    }

    pub(crate) fn parse_time(&self) -> Duration {
        self.parse_time
    }
}
