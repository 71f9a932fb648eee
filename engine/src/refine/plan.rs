//! The changes that the search can make to an allocator, and their spelling.

use std::collections::BTreeMap;
use std::rc::Rc;

use cranelift_entity::SecondaryMap;

use crate::AllocSpec;
use crate::ir::{Code, FunctionId};

/// A style that a function can be given. Of those that look at calls, a later one replaces an earlier one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Style {
    Stack1,
    Stack2,
    Stack3,
    Call2,
    Types,
    Receiver,
}

/// What each round tries, the cheapest first. Where a round has several styles, it keeps the earliest that will do.
pub const ROUNDS: &[&[Style]] = &[
    &[Style::Stack1],
    &[Style::Types],
    &[Style::Stack1, Style::Stack2],
    &[Style::Receiver],
    &[Style::Stack1, Style::Types],
    &[Style::Stack1, Style::Stack2, Style::Stack3],
    &[Style::Call2],
];

/// One more style for one function.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Raise {
    pub function: FunctionId,
    pub style: Style,
}

/// Turns raises into specifications.
pub struct Speller {
    code: Rc<Code>,
    base: AllocSpec,
    /// The name that an override knows each function by, and the first function that answers to it.
    names: SecondaryMap<FunctionId, Option<(String, FunctionId)>>,
}

impl Style {
    fn spelling(self) -> &'static str {
        match self {
            Self::Stack1 => "stack:1",
            Self::Stack2 => "stack:2",
            Self::Stack3 => "stack:3",
            Self::Call2 => "call:2",
            Self::Types => "cpa",
            Self::Receiver => "object:1",
        }
    }

    fn looks_at_calls(self) -> bool {
        self <= Self::Call2
    }
}

impl Speller {
    pub fn new(code: Rc<Code>, base: AllocSpec) -> Self {
        let mut names = SecondaryMap::new();
        for function in code.user_functions().filter(|function| !code.entries.contains(function)) {
            names[function] = override_name(&code, function);
        }
        Self { code, base, names }
    }

    /// The function that stands for all that an override cannot tell from this one, if an override can name it.
    pub fn representative(&self, function: FunctionId) -> Option<FunctionId> {
        self.names[function].as_ref().map(|(_, first)| *first)
    }

    /// The first allocator with these raises, in the order of the source.
    pub fn spec(&self, raises: impl IntoIterator<Item = Raise>) -> AllocSpec {
        let mut styles = BTreeMap::<_, Vec<Style>>::new();
        for Raise { function, style } in raises {
            styles.entry((self.code.functions[function].span, function)).or_default().push(style);
        }
        let mut spec = self.base.clone();
        for ((_, function), mut styles) in styles {
            // Calls come first in every product, where a callee that looks at calls alone will find them.
            styles.sort_unstable();
            let replaced = styles.partition_point(|style| style.looks_at_calls()).saturating_sub(1);
            let factors: Vec<_> = styles[replaced..].iter().map(|style| style.spelling()).collect();
            if let Some((name, _)) = &self.names[function] {
                spec.raise(name, self.base.choice_for(&self.code, function), &factors);
            }
        }
        spec
    }
}

/// The plain name if no function elsewhere shares it, and otherwise the name with a position.
fn override_name(code: &Code, function: FunctionId) -> Option<(String, FunctionId)> {
    let (plain, span) = (code.function_name(function), code.functions[function].span);
    let position = code.sources.position(span);
    let can_be_written = |name: &String| !name.contains([',', '"']) && name.trim() == name;
    let names = [plain.clone(), format!("{plain}@{position}"), format!("lambda@{position}")];
    names.into_iter().filter(can_be_written).find_map(|name| {
        let called = code.functions_called(&name);
        let first = *called.first()?;
        called.iter().all(|&other| code.functions[other].span == span).then_some((name, first))
    })
}
