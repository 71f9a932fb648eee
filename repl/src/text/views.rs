//! The layouts of the commands that look at the machine.

use std::collections::HashMap;

use absdb_engine::inspect::{BlockView, FunctionProfile, Link, Local, StackFrame, StateView, StoreEntry};
use absdb_engine::{CallSite, Language, Position, Program};
use absdb_sessions::{Breakpoint, ListedLine, Reason};

use super::stop::{activation, remark};
use super::{BAD, DOUBTFUL, FAINT, GOOD, PLAIN, Page, STRONG, VALUE, cell, count, place, shortened};

/// Longer lists are folded; JSON has them whole.
const MAX_FRAMES: usize = 40;
const MAX_CONTEXTS: usize = 24;
const MAX_FUNCTIONS: usize = 20;
const MAX_RUNS: usize = 4;
const MAX_TARGETS: usize = 8;
/// How many characters of a form, and of a listed line, are shown.
const FORM_WIDTH: usize = 36;
const LINE_WIDTH: usize = 200;

impl Page {
    pub(super) fn breakpoints(&mut self, breakpoints: &[Breakpoint]) {
        for Breakpoint { number, kind, request, at, problem, .. } in breakpoints {
            self.put(STRONG, format!("{} {number}", if *kind == Reason::Watch { "watch" } else { "breakpoint" }));
            match (kind, at) {
                (Reason::Alarm, _) => self.put(PLAIN, ": each new alarm"),
                (_, Some(at)) => self.put(PLAIN, format!(": {request}")).put(FAINT, format!(" (at {})", place(at))),
                (_, None) => self.put(PLAIN, format!(": {request}")),
            };
            self.line(BAD, problem.as_ref().map(|problem| format!(" (idle: {problem})")).unwrap_or_default());
        }
    }

    pub(super) fn listing(&mut self, path: &str, lines: &[ListedLine]) {
        self.line(STRONG, path);
        let width = lines.last().map_or(0, |last| last.line.to_string().len());
        for ListedLine { line, text, current, breakpoint, .. } in lines {
            self.put(BAD, if *breakpoint { "*" } else { " " }).put(GOOD, if *current { ">" } else { " " });
            self.put(FAINT, format!("{line:>width$} │"));
            self.line(if *current { STRONG } else { PLAIN }, format!(" {}", shortened(text, LINE_WIDTH)).trim_end());
        }
    }

    pub(super) fn locals(&mut self, indent: usize, locals: &[Local]) {
        self.table(indent, locals.iter().map(|local| [cell(PLAIN, &local.name), cell(VALUE, &local.value.text)]));
    }

    /// Each frame returns to the next one, unless it says otherwise.
    pub(super) fn stack(&mut self, stack: &[StackFrame]) {
        let has_forks = stack.iter().any(|frame| frame.callers.len() > 1);
        let rows = stack.iter().enumerate().take(MAX_FRAMES).map(|(index, frame)| {
            let returns = match frame.callers[..] {
                [] if has_forks => Some("outermost".to_owned()),
                [] => None,
                [caller] if caller == index + 1 => None,
                _ => Some(format!("returns to {}", frame_numbers(&frame.callers))),
            };
            let remarks: Vec<_> = returns.into_iter().chain(frame.recursive.then(|| "recursive".to_owned())).collect();
            let style = if frame.in_library { FAINT } else { PLAIN };
            [
                cell(STRONG, format!("#{index}")),
                cell(style, activation(&frame.function, &frame.context)),
                cell(style, if frame.in_library { "library".to_owned() } else { place(&frame.at) }),
                cell(DOUBTFUL, remarks.join("; ")),
            ]
        });
        self.table(0, rows);
        self.more(stack.len().saturating_sub(MAX_FRAMES), "frame", "");
    }

    pub(super) fn frontier(&mut self, frontier: &[StateView]) {
        let rows = frontier.iter().zip(1..).map(|(state, number)| {
            [
                cell(STRONG, number),
                cell(PLAIN, &state.user_at),
                cell(PLAIN, activation(&state.function, &state.context)),
                cell(FAINT, format!("{}{}", state.instruction, remark(state))),
            ]
        });
        self.table(0, rows);
    }

    pub(super) fn store(&mut self, store: &[StoreEntry]) {
        for entry in store {
            self.put(STRONG, &entry.name).put(FAINT, format!(" ({} in {})", entry.at, entry.function));
            self.put(PLAIN, "  ").put(VALUE, &entry.value.text);
            self.line(FAINT, if entry.anodized { "  (anodized)" } else { "" });
            if matches!(&entry.bindings[..], [only] if only.context.is_empty()) {
                continue;
            }
            let rows = entry.bindings.iter().take(MAX_CONTEXTS).map(|binding| {
                [
                    cell(PLAIN, format!("[{}]", binding.context)),
                    cell(FAINT, &binding.allocator),
                    cell(VALUE, &binding.value.text),
                    cell(GOOD, if binding.changed { "← just changed" } else { "" }),
                ]
            });
            self.table(2, rows);
            self.more(entry.bindings.len().saturating_sub(MAX_CONTEXTS), "context", "");
        }
    }

    pub(super) fn blocks(&mut self, blocks: &[BlockView], program: &Program) {
        for block in blocks {
            self.put(STRONG, &block.id).put(PLAIN, format!(" at {}", block.at));
            if let Some(dominator) = &block.idom {
                self.put(PLAIN, format!(", dominated by {dominator}"));
            }
            if !block.successors.is_empty() {
                self.put(PLAIN, format!(", goes to {}", block.successors.join(" or ")));
            }
            match (block.current, block.reached) {
                (true, _) => self.line(GOOD, "  ← next"),
                (_, false) => self.line(FAINT, "  (not reached)"),
                _ => self.end(),
            }
            self.locals(2, &block.summary);
            self.annotated(&block.lines, program);
            block.instructions.iter().for_each(|instruction| self.line(FAINT, format!("    {instruction}")));
        }
    }

    pub(super) fn calls(&mut self, calls: &[CallSite], program: &Program) {
        let places = program.function_places().into_iter();
        let names: HashMap<String, String> = places.map(|(at, name)| (at.to_string(), name)).collect();
        let name = |target: &String| match (target.strip_prefix("builtin:"), names.get(target)) {
            (Some(builtin), _) => builtin.to_owned(),
            (_, Some(name)) => format!("{name}@{target}"),
            _ if target == "any" => "unknown code".to_owned(),
            _ if target == "continuation" => target.clone(),
            _ if program.language() == Language::Julia => format!("anonymous@{target}"),
            _ => format!("lambda@{target}"),
        };
        let rows = calls.iter().map(|CallSite { at, targets, .. }| {
            let mut shown = targets.iter().take(MAX_TARGETS).map(name).collect::<Vec<_>>().join(", ");
            match targets.len().checked_sub(MAX_TARGETS) {
                Some(more @ 1..) => shown += &format!(" and {more} more"),
                _ if targets.is_empty() => shown += "nothing",
                _ => {}
            }
            [cell(STRONG, at), cell(PLAIN, form(at, program)), cell(VALUE, format!("→ {shown}"))]
        });
        self.table(0, rows);
    }

    pub(super) fn why(&mut self, at: &Position, subject: &str, value: &str, links: &[Link], program: &Program) {
        self.put(STRONG, place(at)).line(PLAIN, format!("  {subject}"));
        self.excerpt(program, at, VALUE, value);
        let rows = links.iter().map(|link| match link.merge {
            true => [cell(FAINT, ""), cell(DOUBTFUL, format!("  {}", link.text)), cell(DOUBTFUL, "← flows merge here")],
            false => [
                cell(FAINT, format!("step {}", link.step)),
                cell(PLAIN, &link.text),
                cell(FAINT, form(&link.at, program)),
            ],
        });
        self.table(2, rows);
    }

    pub(super) fn profile(&mut self, profile: &[FunctionProfile]) {
        let total: usize = profile.iter().map(|function| function.states).sum();
        let heading = ["   states  share  contexts", "function", "at", "largest value"].map(|title| cell(FAINT, title));
        let rows = profile.iter().take(MAX_FUNCTIONS).map(|function| {
            let FunctionProfile { name, at, in_library, states, contexts, largest, .. } = function;
            let largest = largest.as_ref().map(|(name, size)| format!("{name}: {}", count(*size as u64, "part")));
            [
                cell(PLAIN, format!("{states:>9} {:>5}% {contexts:>9}", (100 * states + total / 2) / total)),
                cell(STRONG, if *in_library { format!("{name} (library)") } else { name.clone() }),
                cell(PLAIN, at),
                cell(VALUE, largest.unwrap_or_default()),
            ]
        });
        self.table(0, std::iter::once(heading).chain(rows));
        self.more(profile.len().saturating_sub(MAX_FUNCTIONS), "function", "");
    }
}

/// `#1 or #4-#9`, from ascending numbers.
fn frame_numbers(numbers: &[usize]) -> String {
    let runs: Vec<_> = numbers.chunk_by(|a, b| a + 1 == *b).collect();
    let spell = |run: &&[usize]| match **run {
        [first, _, .., last] => format!("#{first}-#{last}"),
        _ => run.iter().map(|number| format!("#{number}")).collect::<Vec<_>>().join(" or "),
    };
    let mut shown: Vec<_> = runs.iter().take(MAX_RUNS).map(spell).collect();
    let more: usize = runs.iter().skip(MAX_RUNS).map(|run| run.len()).sum();
    shown.extend((more > 0).then(|| format!("{more} more")));
    shown.join(" or ")
}

/// The start of the form at a position.
fn form(at: &Position, program: &Program) -> String {
    let line = program.line(at.file, at.line).unwrap_or_default();
    let rest: String = line.chars().skip(at.column as usize - 1).take(FORM_WIDTH + 1).collect();
    let shown = shortened(rest[..rest.floor_char_boundary(at.length as usize)].trim_end(), FORM_WIDTH);
    if shown.len() < at.length as usize && !shown.ends_with('…') { shown + " …" } else { shown }
}
