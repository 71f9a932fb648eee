//! The frontier: the states that wait for a step, the next one first.

use ratatui::text::{Line, Span};

use super::{Row, Rows, Target, context};
use crate::scene::View;
use crate::text::{count, place};
use crate::theme::{CURRENT_MARK, FAINT, GOOD, PLAIN, STRONG};

pub struct Frontier<'a>(pub View<'a>);

impl Rows for Frontier<'_> {
    fn count(&self) -> usize {
        self.0.machine().frontier_len()
    }

    fn row(&self, index: usize) -> Option<Row> {
        let state = self.0.machine().state(*self.0.frontier().get(index)?);
        let mark = match index {
            0 => Span::styled(CURRENT_MARK, GOOD),
            _ => Span::styled((index + 1).to_string(), FAINT),
        };
        let function = Span::styled(state.function, if state.in_library { PLAIN.italic() } else { STRONG });
        let again = Span::styled(if state.visited { "↻ " } else { "" }, GOOD);
        let cells = vec![
            mark.into(),
            place(&state.user_at).into(),
            Line::from_iter([function, context(&state.context)]),
            Line::from_iter([again, Span::styled(state.instruction, FAINT)]),
        ];
        Some(Row { cells, at: Some(state.user_at), target: Some(Target::State(index + 1)) })
    }

    fn home(&self) -> Option<usize> {
        Some(0)
    }

    fn caption(&self) -> String {
        count(self.count(), "state")
    }

    fn absence(&self) -> String {
        "nothing waits: this is the fixpoint".into()
    }
}
