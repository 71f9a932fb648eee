//! Playing: steps at a steady pace.

use std::time::{Duration, Instant};

/// In steps a second.
const SPEEDS: [u64; 10] = [1, 2, 5, 10, 20, 60, 200, 1_000, 10_000, 100_000];
const FIRST_SPEED: usize = 2;
/// Above this speed, a frame is several steps.
const FRAMES_PER_SECOND: u64 = 20;

pub struct Player {
    speed: usize,
    /// When the next frame is, if it is playing.
    due: Option<Instant>,
}

impl Default for Player {
    fn default() -> Self {
        Self { speed: FIRST_SPEED, due: None }
    }
}

impl Player {
    pub fn speed(&self) -> u64 {
        SPEEDS[self.speed]
    }

    pub fn change_speed(&mut self, notches: isize) {
        self.speed = self.speed.saturating_add_signed(notches).min(SPEEDS.len() - 1);
    }

    pub fn is_playing(&self) -> bool {
        self.due.is_some()
    }

    pub fn toggle(&mut self) {
        self.due = self.due.is_none().then(Instant::now);
    }

    pub fn pause(&mut self) {
        self.due = None;
    }

    /// The time until the next frame, if there is to be one.
    pub fn wait(&self) -> Option<Duration> {
        self.due.map(|due| due.saturating_duration_since(Instant::now()))
    }

    /// Sets the time of the frame after this one, and says how many steps this one is.
    pub fn start_frame(&mut self) -> u64 {
        let frames = self.speed().min(FRAMES_PER_SECOND);
        self.due = Some(Instant::now() + Duration::from_secs(1) / frames as u32);
        self.speed() / frames
    }
}
