//! The styles and marks.
//!
//! Only the terminal's own palette is used, and no background is set, so light and dark terminals both work. Colour
//! is never the only sign of anything: each thing that matters also has a mark, a weight or reverse video.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Style};

pub const PLAIN: Style = Style::new();
pub const STRONG: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dim();
pub const ACCENT: Style = Style::new().fg(Color::Blue).bold();
pub const VALUE: Style = Style::new().fg(Color::Cyan);
pub const CONTEXT: Style = Style::new().fg(Color::Magenta);
pub const GOOD: Style = Style::new().fg(Color::Green).bold();
pub const DOUBTFUL: Style = Style::new().fg(Color::Yellow).bold();
pub const BAD: Style = Style::new().fg(Color::Red).bold();

pub const KEYWORD: Style = Style::new().fg(Color::Magenta);
pub const BINDER: Style = Style::new().fg(Color::Blue);
pub const STRING: Style = Style::new().fg(Color::Green);
pub const COMMENT: Style = Style::new().dim().italic();

/// These replace whatever style the text had.
pub const CURRENT: Style = Style::reset().fg(Color::Green).reversed();
pub const SELECTED: Style = Style::reset().fg(Color::Blue).reversed();

pub const CURRENT_MARK: &str = "▶";
pub const BREAKPOINT_MARK: &str = "●";
pub const WATCH_MARK: &str = "◆";
pub const CHANGE_MARK: &str = "+";
pub const ASSUMPTION_MARK: &str = "≈";

/// The mark and the style of an alarm.
pub fn alarm(certain: bool) -> (&'static str, Style) {
    if certain { ("✗", BAD) } else { ("▲", DOUBTFUL) }
}

pub fn remove_colour(picture: &mut Buffer) {
    picture.set_style(picture.area, Style::new().fg(Color::Reset).bg(Color::Reset));
}
