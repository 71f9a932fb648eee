//! Where a state is, in the terms of the source.

use std::collections::BTreeMap;

use cranelift_entity::EntityRef;
use serde::Serialize;

use super::Points;
use super::listing::Listing;
use super::place::lines_of_points;
use crate::ir::{FunctionId, Op, Point};
use crate::machine::state::{ContextId, State};
use crate::report::calls::Target;
use crate::source::Span;
use crate::{Machine, Position, StateId};

/// One state of the machine.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct StateView {
    /// The form that it is about to run.
    pub at: Position,
    /// The same, or for a state in the library the user's call that it serves.
    pub user_at: Position,
    /// The function that it is in.
    pub function: String,
    /// Whether that is a library procedure.
    pub in_library: bool,
    /// Whether it hands its function's result to the callers. Its place is then the function's last character.
    pub returning: bool,
    /// Whether it has taken a step before.
    pub visited: bool,
    /// Its context, which is empty at the root.
    pub context: String,
    /// Its instruction, as [`Program::ir`](crate::Program::ir) prints it.
    pub instruction: String,
}

impl Machine {
    /// Describes a state.
    pub fn state(&self, id: StateId) -> StateView {
        let state = self.state_of(id);
        StateView {
            at: self.position(self.shown_span(id)),
            user_at: self.position(if self.in_library(id) { self.user_span(id) } else { self.shown_span(id) }),
            function: self.title(self.function_of(id)),
            in_library: self.in_library(id),
            returning: matches!(self.op_of(id), Op::Exit),
            visited: self.has_visited(id),
            context: self.context_text(state.context),
            instruction: Listing(&self.tables.code).instruction(state.point),
        }
    }

    /// Whether a state is in a library procedure.
    pub fn in_library(&self, state: StateId) -> bool {
        self.tables.code.functions[self.function_of(state)].in_library
    }

    /// The file and the line that a state is on.
    pub fn line_of(&self, state: StateId) -> (usize, u32) {
        let at = self.position(self.shown_span(state));
        (at.file, at.line)
    }

    /// Whether a state is at one of these points.
    pub fn is_at(&self, state: StateId, points: &Points) -> bool {
        points.points.contains(&self.state_of(state).point)
    }

    /// The lines of a file that have code, in order, each with whether any of that code has been reached.
    pub fn coverage(&self, file: usize) -> Vec<(u32, bool)> {
        let mut lines = BTreeMap::<u32, bool>::new();
        for (point, line) in lines_of_points(&self.tables.code, file) {
            *lines.entry(line).or_default() |= self.tables.states.reached(point);
        }
        lines.into_iter().collect()
    }

    pub(super) fn state_of(&self, state: StateId) -> State {
        self.tables.states.all[state]
    }

    pub(super) fn function_of(&self, state: StateId) -> FunctionId {
        self.tables.code.instructions[self.state_of(state).point].function
    }

    pub(super) fn position(&self, span: Span) -> Position {
        self.tables.code.sources.position(span)
    }

    pub(super) fn shown_span(&self, state: StateId) -> Span {
        self.shown_span_at(self.state_of(state).point)
    }

    /// A point's form, or for an exit the last character of its function. What a top level does to set up the library
    /// is placed at the user's next form.
    pub(super) fn shown_span_at(&self, point: Point) -> Span {
        let code = &self.tables.code;
        let id = code.instructions[point].function;
        let function = &code.functions[id];
        let ahead = (point.index()..function.exit.index()).map(Point::new);
        let mut ahead = ahead.map(|point| code.instructions[point].span);
        if let Some(span) = ahead.find(|&span| function.in_library || !code.sources.in_library(span)) {
            return span;
        }
        // In a program without files, the user's next form is the first that was typed.
        if let [first, typed, ..] = code.entries[..]
            && id == first
            && code.sources.in_library(function.span)
        {
            return code.functions[typed].span;
        }
        // The span of a top level is a whole file, comments and all.
        let is_top_level = code.entries.contains(&id);
        let forms =
            function.points().filter(|&point| point != function.exit).map(|point| code.instructions[point].span);
        let form = forms.filter(|_| is_top_level).max_by_key(|span| span.end).unwrap_or(function.span);
        let last = code.sources.text(form).chars().next_back().map_or(0, char::len_utf8);
        Span { start: form.end - last as u32, end: form.end }
    }

    /// The state itself, or for one in the library the first of the user's calls that it serves.
    pub(super) fn user_state(&self, state: StateId) -> StateId {
        self.user_states(state).into_iter().min_by_key(|&user| self.span_of(user)).unwrap_or(state)
    }

    /// The form in the user's code that a state runs, or runs on behalf of.
    pub(super) fn user_span(&self, state: StateId) -> Span {
        self.span_of(self.user_state(state))
    }

    pub(super) fn context_text(&self, context: ContextId) -> String {
        self.tables.states.context(context).describe(&self.tables.code)
    }

    /// What the user calls a function.
    pub(super) fn title(&self, function: FunctionId) -> String {
        match self.function_target(function) {
            _ if self.tables.code.unknown_code == Some(function) => "unknown code".to_owned(),
            Target::Builtin(name) => name.trim_start_matches('%').to_owned(),
            _ => self.tables.code.function_name(function),
        }
    }
}
