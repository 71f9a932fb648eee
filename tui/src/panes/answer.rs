//! The answer to a question: a `:why` chain, whose links lead to their steps, or the text of another command.
//!
//! It stays as it is when the machine moves within one run, so that the user can go from link to link.

use absdb_engine::inspect::Link;
use ratatui::text::{Line, Span};

use super::{Row, Rows, Target};
use crate::scene::View;
use crate::status::Hint;
use crate::text::grouped;
use crate::theme::{CURRENT_MARK, DOUBTFUL, FAINT, GOOD, PLAIN};

pub struct Answer {
    question: String,
    /// The step at which it was asked.
    step: u64,
    body: Body,
}

enum Body {
    Chain(Vec<Link>),
    Text(Vec<Line<'static>>),
}

struct AnswerRows<'a> {
    answer: &'a Answer,
    now: u64,
}

impl Answer {
    pub fn chain(question: String, links: Vec<Link>, step: u64) -> Self {
        Self { question, step, body: Body::Chain(links) }
    }

    pub fn text(question: &str, lines: Vec<Line<'static>>, step: u64) -> Self {
        Self { question: question.to_owned(), step, body: Body::Text(lines) }
    }

    pub fn title(&self) -> &'static str {
        match self.body {
            Body::Chain(_) => "Why",
            Body::Text(_) => "Output",
        }
    }

    pub fn hints(&self) -> &'static [Hint] {
        match self.body {
            Body::Chain(_) => &[("Enter", "travel"), ("Esc", "close")],
            Body::Text(_) => &[("Esc", "close"), ("z", "zoom")],
        }
    }

    pub fn rows<'a>(&'a self, view: View<'a>) -> impl Rows {
        AnswerRows { answer: self, now: view.machine().steps() }
    }
}

impl Rows for AnswerRows<'_> {
    fn count(&self) -> usize {
        match &self.answer.body {
            Body::Chain(links) => links.len(),
            Body::Text(lines) => lines.len(),
        }
    }

    fn row(&self, index: usize) -> Option<Row> {
        let link = match &self.answer.body {
            Body::Chain(links) => links.get(index)?,
            Body::Text(lines) => return Some(Row { cells: vec![lines.get(index)?.clone()], ..Row::default() }),
        };
        let (mark, style) = if link.step == self.now { (CURRENT_MARK, GOOD) } else { (" ", FAINT) };
        let bullet = match index {
            _ if link.merge => Span::styled("├─ ", DOUBTFUL),
            0 => Span::styled("╭─ ", FAINT),
            _ if index + 1 == self.count() => Span::styled("╰─ ", FAINT),
            _ => Span::styled("│  ", FAINT),
        };
        let merge = Span::styled(if link.merge { "  flows merge here" } else { "" }, DOUBTFUL);
        let cells = vec![
            Span::styled(format!("{mark} step {}", grouped(link.step)), style).into(),
            Line::from_iter([bullet, Span::styled(link.text.clone(), PLAIN), merge]),
        ];
        Some(Row { cells, at: Some(link.at.clone()), target: Some(Target::Step(link.step)) })
    }

    fn home(&self) -> Option<usize> {
        None
    }

    fn caption(&self) -> String {
        match self.answer {
            Answer { question, step, .. } if *step == self.now => question.clone(),
            Answer { question, step, .. } => format!("{question}, as of step {}", grouped(*step)),
        }
    }

    fn absence(&self) -> String {
        "there is nothing to tell".into()
    }
}
