//! A bound on work that is counted, not timed, so that the same program always gets the same answers.

pub struct Budget {
    /// `None` once it has been overdrawn.
    left: Option<u64>,
}

/// The work was given up, and what it had found must not be used.
pub struct Spent;

impl Budget {
    pub fn new(work: u64) -> Self {
        Self { left: Some(work) }
    }

    pub fn spend(&mut self, work: usize) -> Result<(), Spent> {
        self.left = self.left.and_then(|left| left.checked_sub(work as u64));
        if self.is_spent() { Err(Spent) } else { Ok(()) }
    }

    pub fn is_spent(&self) -> bool {
        self.left.is_none()
    }
}
