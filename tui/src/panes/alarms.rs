//! The alarms, the certain ones first, and after them the assumptions that the analysis rests on.

use ratatui::text::{Line, Span};

use super::{Row, Rows, Target};
use crate::scene::View;
use crate::text::{count, grouped, place};
use crate::theme::{self, ASSUMPTION_MARK, FAINT, PLAIN};

pub struct Alarms<'a>(pub View<'a>);

impl Rows for Alarms<'_> {
    fn count(&self) -> usize {
        self.0.alarms().count() + self.0.assumptions().len()
    }

    fn row(&self, index: usize) -> Option<Row> {
        let Some(alarm) = self.0.alarms().row(self.0.machine(), index) else {
            let assumption = self.0.assumptions().get(index - self.0.alarms().count())?;
            let cells = vec![ASSUMPTION_MARK.into(), place(&assumption.at).into(), assumption.message.clone().into()];
            return Some(Row { cells, at: Some(assumption.at.clone()), target: None });
        };
        let (mark, style) = theme::alarm(alarm.certain);
        let kind = Span::styled(format!("  {}", alarm.kind), FAINT);
        let cells = vec![
            Span::styled(format!("{mark} {}", index + 1), style).into(),
            place(&alarm.at).into(),
            Line::from_iter([Span::styled(alarm.message, PLAIN), kind]),
        ];
        Some(Row { cells, at: Some(alarm.at), target: Some(Target::Alarm(index + 1)) })
    }

    fn home(&self) -> Option<usize> {
        let at = &self.0.scene.stop.alarm.as_ref()?.at;
        let mut on_line = self.0.alarms().on_line(at.file, at.line).iter();
        on_line.find(|(other, _)| other == at).map(|&(_, index)| index)
    }

    fn caption(&self) -> String {
        let (certain, all) = (self.0.alarms().certain(), self.0.alarms().count());
        let tallies = [(certain, "certain"), (all - certain, "possible")].into_iter().filter(|&(number, _)| number > 0);
        let mut parts: Vec<_> = tallies.map(|(number, kind)| format!("{} {kind}", grouped(number as u64))).collect();
        parts.extend((all < self.count()).then(|| count(self.count() - all, "assumption")));
        if parts.is_empty() { String::new() } else { parts.join(", ") + self.0.so_far() }
    }

    fn absence(&self) -> String {
        format!("no alarms{}", self.0.so_far())
    }
}
