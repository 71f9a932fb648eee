//! The two bottom lines: where the analysis stands, and then a message or the keys that are of most use.

use absdb_engine::{Settings, Solver};
use absdb_sessions::Reason;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::app::Ui;
use crate::plot;
use crate::scene::View;
use crate::text::{count, grouped, paint_line};
use crate::theme::{self, ACCENT, BAD, CONTEXT, DOUBTFUL, FAINT, GOOD, PLAIN, STRONG};

/// A key, and a word or two on what it does.
pub type Hint = (&'static str, &'static str);

const PLOT_WIDTHS: std::ops::RangeInclusive<usize> = 8..=32;
const GAP: &str = "  ";

pub fn draw(buffer: &mut Buffer, area: Rect, ui: &Ui, view: View<'_>) {
    let machine = view.machine();
    let (state, style) = state(ui, view);
    let mut spans = vec![
        Span::styled(format!(" {state} "), style.reversed()),
        Span::styled(format!(" step {}", grouped(machine.steps())), STRONG),
        Span::styled(format!("{GAP}{}", settings(machine.settings())), CONTEXT),
    ];
    spans.extend(findings(view));

    let size = grouped(machine.frontier_len() as u64);
    let room = |spans: &[Span<'_>]| usize::from(area.width).saturating_sub(spans.iter().map(Span::width).sum());
    let states = Span::styled(format!("{GAP}{}", count(machine.stats().states, "state")), FAINT);
    let name = "  frontier ";
    let least = PLOT_WIDTHS.start() + size.len() + 2;
    if room(&spans) >= least + name.len() + states.width() + PLOT_WIDTHS.start() {
        spans.push(states);
    }
    let name = if room(&spans) >= least + name.len() { name } else { " " };
    let plot_width = room(&spans).saturating_sub(name.len() + size.len() + 2);
    let plot_width = plot_width.clamp(*PLOT_WIDTHS.start(), *PLOT_WIDTHS.end()).min(machine.steps() as usize + 1);

    let widths = [name.len(), plot_width, size.len() + 2].map(|width| Constraint::Length(width as u16));
    let [facts, legend, chart, now] =
        area.layout(&Layout::horizontal([Constraint::Fill(1), widths[0], widths[1], widths[2]]));
    paint_line(buffer, facts, 0, &Line::from(spans));
    buffer.set_string(legend.x, legend.y, name, FAINT);
    plot::draw(buffer, chart, &Vec::from_iter(view.session.frontier_sizes()), machine.steps());
    buffer.set_string(now.x + 1, now.y, size, STRONG);
}

pub fn draw_bottom(buffer: &mut Buffer, area: Rect, ui: &Ui, view: View<'_>) {
    let area = Rect { x: area.x + 1, width: area.width - 1, ..area };
    if let Some(message) = &ui.message {
        return paint_line(buffer, area, 0, message);
    }
    let play = ("Space", if ui.player.is_playing() { "pause" } else { "play" });
    let (moves, rarer_moves): (&[Hint], &[Hint]) = match view.machine().is_done() {
        true => (&[("b", "back"), ("R", "restart")], &[]),
        false => (&[("s", "step"), ("b", "back"), ("c", "continue"), play], &[("n", "next"), ("f", "finish")]),
    };
    let others = [("a", "allocator"), (":", "command"), ("Tab", "pane")];
    let always = hints(&[("?", "keys"), ("q", "leave")], area.width);
    let [left, right] =
        area.layout(&Layout::horizontal([Constraint::Fill(1), Constraint::Length(always.width() as u16 + 2)]));
    paint_line(buffer, left, 0, &hints(&[moves, ui.focus().hints(view), &others, rarer_moves].concat(), left.width));
    paint_line(buffer, right.inner(Margin::new(1, 0)), 0, &always);
}

/// As many of the hints as fit.
pub fn hints(hints: &[Hint], width: u16) -> Line<'static> {
    let mut line = Line::default();
    for (index, (key, purpose)) in hints.iter().enumerate() {
        let gap = if index == 0 { "" } else { GAP };
        let hint = [Span::styled(format!("{gap}{key}"), ACCENT), Span::styled(format!(" {purpose}"), FAINT)];
        if line.width() + hint.iter().map(Span::width).sum::<usize>() > usize::from(width) {
            break;
        }
        line.extend(hint);
    }
    line
}

fn state(ui: &Ui, view: View<'_>) -> (String, Style) {
    let number = view.scene.stop.breakpoint.unwrap_or_default();
    match view.scene.stop.reason {
        _ if ui.player.is_playing() => (format!("PLAYING {}/s", grouped(ui.player.speed())), GOOD),
        Reason::Breakpoint => (format!("BREAKPOINT {number}"), BAD),
        Reason::Watch => (format!("WATCH {number}"), BAD),
        Reason::Alarm => ("ALARM".into(), DOUBTFUL),
        _ if view.machine().is_done() => ("FIXPOINT".into(), GOOD),
        Reason::Limit => ("LIMIT".into(), BAD),
        Reason::Interrupt => ("INTERRUPTED".into(), BAD),
        Reason::Start => ("START".into(), ACCENT),
        _ if view.session.is_at_breakpoint() => ("BREAKPOINT".into(), BAD),
        _ => ("PAUSED".into(), ACCENT),
    }
}

fn settings(Settings { alloc, kont, domain, solver, .. }: &Settings) -> String {
    let solver = if *solver == Solver::default() { String::new() } else { format!(" {solver}") };
    format!("{alloc} {kont} {domain}{solver}")
}

/// How many alarms of each kind there are, and how many assumptions.
fn findings(view: View<'_>) -> Vec<Span<'static>> {
    let (alarms, certain) = (view.alarms().count(), view.alarms().certain());
    let tallies = [
        (theme::alarm(true), certain),
        (theme::alarm(false), alarms - certain),
        ((theme::ASSUMPTION_MARK, PLAIN), view.assumptions().len()),
    ];
    let tally = |((mark, style), number): ((&str, Style), usize)| {
        (number > 0).then(|| Span::styled(format!("{GAP}{mark} {}", grouped(number as u64)), style))
    };
    let none = (alarms == 0 && view.machine().is_done()).then(|| Span::styled(format!("{GAP}no alarms"), GOOD));
    none.into_iter().chain(tallies.into_iter().filter_map(tally)).collect()
}
