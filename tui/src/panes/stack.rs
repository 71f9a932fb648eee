//! The abstract stack, innermost frame first, with that frame's variables. A frame returns to the next unless it says
//! otherwise.

use absdb_engine::inspect::StackFrame;
use ratatui::text::{Line, Span};

use super::{Row, Rows, context, store};
use crate::scene::View;
use crate::text::{count, place};
use crate::theme::{DOUBTFUL, FAINT, PLAIN, STRONG};

pub struct Stack<'a>(pub View<'a>);

impl Rows for Stack<'_> {
    fn count(&self) -> usize {
        self.0.stack().len() + self.0.locals().len()
    }

    fn row(&self, index: usize) -> Option<Row> {
        let (stack, locals) = (self.0.stack(), self.0.locals());
        if let Some(local) = index.checked_sub(1).and_then(|index| locals.get(index)) {
            return Some(store::local(local));
        }
        let number = index.saturating_sub(locals.len());
        let frame = stack.get(number)?;
        let function = Span::styled(frame.function.clone(), if frame.in_library { PLAIN.italic() } else { STRONG });
        let place = if frame.in_library { "library".to_owned() } else { place(&frame.at) };
        let cells = vec![
            Span::styled(format!("#{number}"), FAINT).into(),
            Line::from_iter([function, context(&frame.context)]),
            Line::from_iter([Span::raw(place), Span::styled(remarks(frame, number, stack.len()), DOUBTFUL.not_bold())]),
        ];
        Some(Row { cells, at: Some(frame.at.clone()), target: None })
    }

    fn home(&self) -> Option<usize> {
        Some(0)
    }

    fn caption(&self) -> String {
        count(self.0.stack().len(), "frame")
    }

    fn absence(&self) -> String {
        "there is no stack at the fixpoint".into()
    }
}

fn remarks(frame: &StackFrame, number: usize, frames: usize) -> String {
    let returns = match frame.callers[..] {
        [] if number + 1 < frames => "  outermost".to_owned(),
        [] => String::new(),
        [caller] if caller == number + 1 => String::new(),
        _ => frame.callers.iter().fold("  →".to_owned(), |text, caller| format!("{text} #{caller}")),
    };
    format!("{}{returns}", if frame.recursive { "  recursive" } else { "" })
}
