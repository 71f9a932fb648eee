//! The store: each variable, and under it each of its contexts. What the last move added to is marked.

use absdb_engine::ValueReport;
use absdb_engine::inspect::{Local, StoreRow};
use absdb_sessions::Reason;
use ratatui::text::{Line, Span};

use super::{Row, Rows, Target};
use crate::scene::View;
use crate::text::count;
use crate::theme::{BAD, CHANGE_MARK, CONTEXT, FAINT, GOOD, PLAIN, STRONG, VALUE, WATCH_MARK};

/// How far down a variable's contexts the selection goes to find the one that changed.
const MAX_CONTEXTS_PASSED: usize = 200;

pub struct Store<'a>(pub View<'a>);

impl Rows for Store<'_> {
    fn count(&self) -> usize {
        self.0.found().count()
    }

    fn row(&self, index: usize) -> Option<Row> {
        let StoreRow { name, at, function, context, value, .. } = self.0.found().row(self.0.machine(), index)?;
        let change = self.0.changes_to(&at).filter(|it| context.as_ref().is_none_or(|own| it.context == *own)).last();
        let key = format!("{name}@{at}");
        let mark = match change {
            Some(_) => Span::styled(CHANGE_MARK, GOOD),
            None if context.is_none() && self.is_watched([&name, &key]) => Span::styled(WATCH_MARK, BAD),
            None => Span::raw(" "),
        };
        // A local is indented, and so comes under its function, unless a search has left that out.
        let indent = if function.is_some() && self.0.scene.search().is_empty() { "  " } else { "" };
        let mut label = Line::from_iter([mark, Span::raw(format!(" {indent}"))]);
        match (&context, function) {
            (Some(context), _) => label.push_span(Span::styled(format!("  [{context}]"), CONTEXT)),
            (None, None) => label.push_span(Span::styled(name, STRONG)),
            (None, Some(_)) if self.0.scene.search().is_empty() => label.push_span(name),
            (None, Some(function)) => label.extend([Span::raw(name), Span::styled(format!(" in {function}"), FAINT)]),
        }
        let line = Span::styled(if context.is_none() { at.line.to_string() } else { String::new() }, FAINT);
        let mut held = Line::from(Span::styled(value.text.clone(), if change.is_some() { GOOD } else { VALUE }));
        if let Some(change) = change.filter(|change| change.added != value.text) {
            held.push_span(Span::styled(format!("  new: {}", change.added), PLAIN));
        }
        let target = Target::Variable { name: key, part: context.and_then(|_| telling_part(value)) };
        Some(Row { cells: vec![label, line.into(), held], at: Some(at), target: Some(target) })
    }

    fn home(&self) -> Option<usize> {
        let (machine, found) = (self.0.machine(), self.0.found());
        let mut changes = self.0.scene.stop.changes.iter().rev();
        let (change, variable) = changes.find_map(|change| Some((change, found.find(machine, &change.at)?)))?;
        let mut contexts = (variable + 1..).map_while(|index| found.row(machine, index)?.context);
        let offset = contexts.by_ref().take(MAX_CONTEXTS_PASSED).position(|context| context == change.context);
        Some(offset.map_or(variable, |offset| variable + 1 + offset))
    }

    fn caption(&self) -> String {
        let variables = count(self.0.found().variables(), "variable");
        match self.0.scene.search() {
            "" => variables,
            search => format!("/{search}: {variables}"),
        }
    }

    fn absence(&self) -> String {
        match self.0.scene.search() {
            "" => format!("no variable has a value{}", self.0.so_far()),
            search => format!("no variable with a value matches {search}{}", self.0.so_far()),
        }
    }
}

impl Store<'_> {
    fn is_watched(&self, names: [&String; 2]) -> bool {
        self.0.session.breakpoints().any(|set| set.kind == Reason::Watch && names.contains(&&set.request))
    }
}

/// The row of a variable that another pane lists under a heading.
pub fn local(Local { name, at, value, .. }: &Local) -> Row {
    let cells = vec![format!("    {name}").into(), Span::styled(value.text.clone(), VALUE).into()];
    Row { cells, at: Some(at.clone()), target: Some(Target::variable(name, at)) }
}

/// What `:why` is to follow so that it explains this value, rather than that of another context.
fn telling_part(value: ValueReport) -> Option<String> {
    match (value.constants.as_deref(), &value.kinds[..]) {
        (Some([name]), ["symbol"]) => Some(format!("'{name}")),
        (Some([constant]), _) => Some(constant.clone()),
        (_, [kind]) if *kind != "promise" => Some((*kind).to_owned()),
        _ => None,
    }
}
