//! What the text of a program stands for, sorted by place, so that a question about a line costs only that line.

use std::cmp::Reverse;
use std::ops::Range;

use super::names::binder_name;
use crate::ir::{BinderId, Function, Op, Point};
use crate::source::Span;
use crate::{Machine, Position, Program};

/// An index of one program's text. It does not depend on any run.
pub struct Outline {
    program: Program,
    /// The user's instructions, each form before those within it.
    forms: Vec<(Span, Point)>,
    /// From each offset on, the innermost form, as the index of its first instruction in `forms`.
    stretches: Vec<(u32, Option<usize>)>,
    mentions: Vec<(Span, BinderId)>,
}

/// A place where the source names one of its variables.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mention {
    /// The bytes of its line that it takes up.
    pub bytes: Range<usize>,
    /// The variable's name.
    pub name: String,
    /// Where the variable is bound.
    pub binder: Position,
    /// Whether that is here.
    pub binds: bool,
}

/// How far an analysis has come on one line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LineCoverage {
    /// How many of the forms that start on it have been reached.
    pub reached: usize,
    /// How many have not.
    pub unreached: usize,
    /// The bytes whose innermost form has not been reached, in order.
    pub gaps: Vec<Range<usize>>,
}

impl Outline {
    /// Indexes a program.
    pub fn of(program: &Program) -> Self {
        let code = program.code();
        let points = code.user_functions().flat_map(|function| code.functions[function].points());
        let points = points.filter(|&point| !matches!(code.instructions[point].op, Op::Exit));
        let mut forms: Vec<_> = points.map(|point| (code.instructions[point].span, point)).collect();
        forms.sort_unstable_by_key(|&(span, _)| (span.start, Reverse(span.end)));

        let binders = code.binders.iter().map(|(id, binder)| (binder.span, id));
        let mut mentions: Vec<_> = binders.chain(code.uses.iter().map(|&(id, span)| (span, id))).collect();
        mentions.retain(|&(_, binder)| code.binders[binder].reported);
        mentions.sort_by_key(|&(span, _)| span);
        mentions.dedup_by_key(|&mut (span, _)| span);
        Self { program: program.clone(), stretches: stretches(&forms), forms, mentions }
    }

    /// Whether this is the index of `program`.
    pub fn describes(&self, program: &Program) -> bool {
        std::rc::Rc::ptr_eq(self.program.code(), program.code())
    }

    /// The variables that some bytes of a line name, wholly or in part, in order.
    pub fn mentions(&self, file: usize, line: u32, bytes: Range<usize>) -> impl Iterator<Item = Mention> {
        let (code, line) = (self.program.code(), self.span_of_line(file, line));
        let on_line = starting_in(&self.mentions, line);
        let first = on_line.partition_point(|(span, _)| (span.end - line.start) as usize <= bytes.start);
        let wanted =
            on_line[first..].iter().take_while(move |(span, _)| ((span.start - line.start) as usize) < bytes.end);
        wanted.map(move |&(span, binder)| Mention {
            bytes: (span.start - line.start) as usize..(span.end.min(line.end) - line.start) as usize,
            name: binder_name(code, binder).to_owned(),
            binder: code.sources.position(code.binders[binder].span),
            binds: code.binders[binder].span == span,
        })
    }

    /// What a machine that runs this program has reached of a line.
    pub fn coverage(&self, machine: &Machine, file: usize, line: u32) -> LineCoverage {
        let line = self.span_of_line(file, line);
        let is_reached = |form: &[(Span, Point)]| form.iter().any(|&(_, point)| machine.tables.states.reached(point));
        let mut coverage = LineCoverage::default();
        for form in starting_in(&self.forms, line).chunk_by(is_same_form) {
            *if is_reached(form) { &mut coverage.reached } else { &mut coverage.unreached } += 1;
        }
        let first = self.stretches.partition_point(|&(start, _)| start <= line.start).saturating_sub(1);
        for pair in self.stretches[first..].windows(2).take_while(|pair| pair[0].0 < line.end) {
            let form = pair[0].1.and_then(|form| self.forms[form..].chunk_by(is_same_form).next());
            if form.is_some_and(|form| !is_reached(form)) {
                let [start, end] = [pair[0].0, pair[1].0].map(|at| at.clamp(line.start, line.end) - line.start);
                coverage.gaps.push(start as usize..end as usize);
            }
        }
        coverage
    }

    /// The innermost function around a byte of a line, by a name that [`Machine::blocks`] takes.
    pub fn function_around(&self, file: usize, line: u32, byte: usize) -> String {
        let (code, offset) = (self.program.code(), self.span_of_line(file, line).start + byte as u32);
        let functions = code.user_functions().map(|function| &code.functions[function]);
        let is_method = |it: &Function| {
            code.features.julia && code.entries.iter().all(|&top| code.functions[top].first != it.first)
        };
        let around = functions
            .filter(|it| (it.parent.is_some() || is_method(it)) && (it.span.start..it.span.end).contains(&offset));
        match around.max_by_key(|function| function.span.start) {
            Some(function) => {
                let name = function.name.map_or(code.nameless(), |name| code.symbols.name(name));
                format!("{name}@{}", code.sources.position(function.span))
            }
            None => "top-level".to_owned(),
        }
    }

    fn span_of_line(&self, file: usize, line: u32) -> Span {
        self.program.code().sources.span_of_line(file, line).unwrap_or_default()
    }
}

fn is_same_form(a: &(Span, Point), b: &(Span, Point)) -> bool {
    a.0 == b.0
}

fn starting_in<T>(sorted: &[(Span, T)], range: Span) -> &[(Span, T)] {
    let before = |offset| sorted.partition_point(|(span, _)| span.start < offset);
    &sorted[before(range.start)..before(range.end)]
}

/// Flattens nested forms. The last stretch is in no form.
fn stretches(forms: &[(Span, Point)]) -> Vec<(u32, Option<usize>)> {
    let (mut stretches, mut open) = (Vec::new(), Vec::<usize>::new());
    let firsts = (0..forms.len()).filter(|&index| index == 0 || !is_same_form(&forms[index - 1], &forms[index]));
    for next in firsts.map(Some).chain([None]) {
        let start = next.map_or(u32::MAX, |form| forms[form].0.start);
        while let Some(closed) = open.pop_if(|form| forms[*form].0.end <= start) {
            stretches.push((forms[closed].0.end, open.last().copied()));
        }
        open.extend(next);
        stretches.push((start, next));
    }
    stretches
}
