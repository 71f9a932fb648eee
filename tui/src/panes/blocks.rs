//! One function's extended basic blocks: each with its immediate dominator, its successors and its summary.
//! At the fixpoint it also has what flow analysis says of each of its lines.

use absdb_engine::LineFlow;
use absdb_engine::inspect::BlockView;
use ratatui::text::{Line, Span};

use super::{Row, Rows, Target, store};
use crate::scene::View;
use crate::text::{count, place};
use crate::theme::{CONTEXT, CURRENT_MARK, FAINT, GOOD, PLAIN, STRONG};

pub struct Blocks<'a> {
    view: View<'a>,
    /// The first row of each block, and then the number of rows.
    starts: Vec<usize>,
}

impl<'a> Blocks<'a> {
    pub fn of(view: View<'a>) -> Self {
        let mut starts = vec![0];
        for (index, block) in view.blocks().iter().enumerate() {
            let instructions = if view.scene.unfolded.contains(&block.id) { block.instructions.len() } else { 0 };
            starts.push(starts[index] + 1 + block.summary.len() + block.lines.len() + instructions);
        }
        Self { view, starts }
    }

    /// What flow analysis says before a line.
    fn annotated(block: &BlockView, line: &LineFlow) -> Row {
        let number = Span::styled(format!("    line {}", line.line), FAINT);
        let notes = Span::styled(line.notes().join("; "), if line.reached { PLAIN } else { FAINT });
        let at = Some(line.at.clone());
        Row { cells: vec![number.into(), notes.into()], at, target: Some(Target::Block(block.id.clone())) }
    }
}

impl Rows for Blocks<'_> {
    fn count(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    fn row(&self, index: usize) -> Option<Row> {
        let number = self.starts.partition_point(|&start| start <= index) - 1;
        let block = self.view.blocks().get(number)?;
        let Some(within) = (index - self.starts[number]).checked_sub(1) else { return Some(heading(block)) };
        let annotated = || Some(Self::annotated(block, block.lines.get(within - block.summary.len())?));
        block.summary.get(within).map(store::local).or_else(annotated).or_else(|| {
            let instruction = block.instructions.get(within - block.summary.len() - block.lines.len())?;
            let cells = vec![Span::styled(format!("    │ {instruction}"), FAINT).into()];
            Some(Row { cells, at: None, target: Some(Target::Block(block.id.clone())) })
        })
    }

    fn home(&self) -> Option<usize> {
        Some(self.starts[self.view.blocks().iter().position(|block| block.current).unwrap_or(0)])
    }

    fn caption(&self) -> String {
        let function = self.view.function();
        let name = function.split_once('@').map_or(&*function, |(name, _)| name);
        format!("{name}: {}", count(self.view.blocks().len(), "block"))
    }

    fn absence(&self) -> String {
        "there is no function here".into()
    }
}

fn heading(block: &BlockView) -> Row {
    let (mark, style) = match (block.current, block.reached) {
        (true, _) => (CURRENT_MARK, GOOD),
        (false, true) => (" ", STRONG),
        (false, false) => ("·", FAINT),
    };
    let faded = if block.reached { PLAIN } else { FAINT };
    let dominator = block.idom.as_ref().map_or("entry".to_owned(), |dominator| format!("idom {dominator}"));
    let mut rest = Line::from(Span::styled(place(&block.at), FAINT));
    if !block.successors.is_empty() {
        rest.push_span(Span::styled(format!("  → {}", block.successors.join(" ")), faded));
    }
    let name = Span::styled(format!("{mark} {}", block.id), style);
    let cells = vec![name.into(), Span::styled(dominator, CONTEXT.patch(faded)).into(), rest];
    Row { cells, at: Some(block.at.clone()), target: Some(Target::Block(block.id.clone())) }
}
