//! The source, with the facts of flow analysis beside each line.

use std::collections::{BTreeSet, HashMap};

use absdb_engine::{BlockFlow, FlowReport, FunctionFlow, LineFlow, Position, Program, Throw};

use super::{Cell, DOUBTFUL, FAINT, GOOD, KEYWORD, PLAIN, Page, STRONG, VALUE, cell, count, place, shortened};

/// A longer line of source is cut, so that the facts stay in one column.
const MAX_SOURCE_WIDTH: usize = 56;

impl Page {
    pub fn flow(&mut self, flow: &FlowReport, program: &Program) {
        for function in &flow.functions {
            self.function_flow(function, program);
            self.end();
        }
        self.assumptions(&flow.assumptions);
        let total = |part: fn(&FunctionFlow) -> usize| flow.functions.iter().map(part).sum::<usize>() as u64;
        let totals = [
            count(total(|it| it.unreachable.len()), "unreachable form"),
            count(total(|it| usize::from(!it.reached)), "function") + " never called",
            count(total(|it| it.dead_stores.len()), "dead store"),
            count(total(|it| it.ruled_out.len()), "alarm") + " ruled out",
        ];
        self.line(PLAIN, totals.join(", "));
    }

    /// Lines of the first file, each with its notes.
    pub(super) fn annotated(&mut self, lines: &[LineFlow], program: &Program) {
        self.table(0, lines.iter().map(|line| annotated(line, program)));
    }

    fn function_flow(&mut self, function: &FunctionFlow, program: &Program) {
        self.put(STRONG, &function.name).put(PLAIN, format!(" at {}", place(&function.at)));
        if !function.reached {
            return self.line(DOUBTFUL, "  never called");
        }
        let name = |throw: &Throw| throw.exception.clone().unwrap_or_else(|| throw.kind.to_string());
        let kinds = Vec::from_iter(function.throws.iter().map(name).collect::<BTreeSet<_>>());
        self.line(FAINT, if kinds.is_empty() { String::new() } else { format!("  may throw: {}", kinds.join(", ")) });

        let mut heads: HashMap<_, _> = function.blocks.iter().map(|block| (&block.id, block)).collect();
        let mut rows = Vec::new();
        for line in &function.lines {
            rows.extend(heads.remove(&line.block).filter(|block| block.idom.is_some()).map(head));
            rows.push(annotated(line, program));
        }
        self.table(0, rows);

        let finding = |at: &Position, style, text| [cell(PLAIN, place(at)), cell(style, text)];
        let unreachable = function.unreachable.iter().map(|at| finding(at, DOUBTFUL, "unreachable".to_owned()));
        let dead = function.dead_stores.iter();
        let dead =
            dead.map(|store| finding(&store.at, DOUBTFUL, format!("dead store: nothing reads this {}", store.name)));
        let ruled_out =
            function.ruled_out.iter().map(|it| finding(&it.at, GOOD, format!("{} alarm ruled out", it.kind)));
        self.table(2, unreachable.chain(dead).chain(ruled_out));
    }
}

fn head(block: &BlockFlow) -> [Cell; 3] {
    let summary: Vec<_> = block.summary.iter().map(|(name, value)| format!("{name} = {}", value.text)).collect();
    let title = format!("{}, dominated by {}", block.id, block.idom.as_deref().unwrap_or_default());
    [cell(FAINT, "    ├"), cell(KEYWORD, title), cell(KEYWORD, summary.join("; "))]
}

fn annotated(line: &LineFlow, program: &Program) -> [Cell; 3] {
    let source = shortened(program.line(0, line.line).unwrap_or_default().trim_end(), MAX_SOURCE_WIDTH);
    let (plain, noted) = if line.reached { (PLAIN, VALUE) } else { (FAINT, DOUBTFUL) };
    [cell(FAINT, format!("{:>3} │", line.line)), cell(plain, source), cell(noted, line.notes().join("; "))]
}
