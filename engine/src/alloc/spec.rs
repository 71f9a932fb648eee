//! The notation for allocators: `A`, `A+B` and `A,NAME=B`.
//!
//! A specification keeps the text that it was read from, so every error can point into it.

use std::fmt;
use std::ops::Range;
use std::rc::Rc;
use std::str::FromStr;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::overrides::Overrides;
use super::product::Product;
use super::styles::{Make, STYLES};
use super::{Allocator, Function};
use crate::ir::{Code, FunctionId};
use crate::source::{Language, closest};

/// Names an allocator, as `--alloc` does. The default is `0cfa`. Two are equal if they are spelt alike.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct AllocSpec {
    text: String,
    default: Choice,
    /// Where each function's name stands in the text, and its allocator. Of two for one function the later counts.
    overrides: Vec<(Range<usize>, Choice)>,
}

/// What is wrong with the text of a setting.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SettingError {
    /// What is wrong, and the likely fix.
    pub message: String,
    /// The bytes of the text that are at fault.
    pub range: Range<usize>,
    /// What could stand there.
    pub choices: Vec<String>,
}

impl AllocSpec {
    /// What a language is analysed with unless the user says otherwise: `0cfa` for Scheme, and `cpa` for Julia.
    pub fn default_for(language: Language) -> Self {
        match language {
            Language::Scheme => Self::default(),
            Language::Julia => "cpa".parse().expect("it is a built-in allocator"),
        }
    }

    /// Gives a name to an allocator from outside this crate. Reports show the name, but it cannot be parsed back.
    pub fn custom(name: &str, allocator: Rc<dyn Allocator>) -> Self {
        let default = Choice { range: 0..name.len(), factors: vec![Factor::Custom(allocator)] };
        Self { text: name.to_owned(), default, overrides: Vec::new() }
    }

    /// The spelling of each built-in allocator, and what it is good for.
    pub fn choices() -> Vec<(&'static str, &'static str)> {
        STYLES.iter().map(|style| (style.spelling, style.purpose)).collect()
    }

    /// The same, without the overrides for functions that `program` does not have.
    pub fn restricted_to(&self, program: &crate::Program) -> Self {
        let mut spec = self.clone();
        let names = self.overrides.iter().map(|(name, _)| &self.text[name.clone()]);
        names
            .filter(|name| program.code().functions_called(name).is_empty())
            .for_each(|name| spec.remove_override(name));
        spec
    }

    pub(crate) fn is_monovariant(&self) -> bool {
        matches!(self.default.factors[..], [Factor::BuiltIn(..)]) && self.text.trim() == "0cfa"
    }

    pub(crate) fn build(&self, code: &Code) -> Result<Rc<dyn Allocator>, SettingError> {
        let mut built = FxHashMap::default();
        let mut build = |choice: &Choice| -> Rc<dyn Allocator> {
            Rc::clone(built.entry(&self.text[choice.range.clone()]).or_insert_with(|| choice.build(code)))
        };
        let default = build(&self.default);
        let mut own = FxHashMap::default();
        for (range, choice) in &self.overrides {
            let name = &self.text[range.clone()];
            let functions = code.functions_called(name);
            if functions.is_empty() {
                let problem = format!("the program has no function `{name}`");
                return Err(SettingError::unknown(problem, name, range.clone(), code.function_names()));
            }
            own.extend(functions.into_iter().map(|function| (Function(function), build(choice))));
        }
        Ok(if own.is_empty() { default } else { Rc::new(Overrides { default, own }) })
    }

    /// The factors of a function's allocator, each with its spelling.
    pub(crate) fn choice_for(&self, code: &Code, function: FunctionId) -> Factors<'_> {
        let mut overrides = self.overrides.iter().rev();
        let own = overrides.find(|(name, _)| code.functions_called(&self.text[name.clone()]).contains(&function));
        let choice = own.map_or(&self.default, |(_, choice)| choice);
        let spellings = self.text[choice.range.clone()].splitn(choice.factors.len(), '+').map(str::trim);
        Factors(spellings.zip(choice.factors.iter().cloned()).collect())
    }

    /// Gives a function the product of the factors that it had and some built-in ones.
    pub(crate) fn raise(&mut self, name: &str, Factors(mut factors): Factors<'_>, more: &[&'static str]) {
        factors.retain(|(spelling, _)| *spelling != "0cfa" && !more.contains(spelling));
        factors.extend(more.iter().map(|&word| (word, Factor::parse(word, 0..word.len()).expect("it is built in"))));
        let (spellings, factors): (Vec<_>, _) = factors.into_iter().unzip();
        if self.overrides.iter().any(|(other, _)| self.text[other.clone()] == *name) {
            self.remove_override(name);
        }
        self.push_override(name, &spellings.join("+"), factors);
    }

    fn remove_override(&mut self, name: &str) {
        let old = std::mem::take(&mut self.overrides);
        let text = self.text.clone();
        self.text.truncate(self.default.range.end);
        for (other, choice) in old.into_iter().filter(|(other, _)| text[other.clone()] != *name) {
            self.push_override(&text[other], &text[choice.range], choice.factors);
        }
    }

    fn push_override(&mut self, name: &str, spelling: &str, factors: Vec<Factor>) {
        let name_range = self.text.len() + 1..self.text.len() + 1 + name.len();
        self.text += &format!(",{name}={spelling}");
        self.overrides.push((name_range.clone(), Choice { range: name_range.end + 1..self.text.len(), factors }));
    }

    /// Reads the override that stands at `range`.
    fn add_override(&mut self, range: Range<usize>) -> Result<(), SettingError> {
        // A function's name may hold `=`; an allocator's never does.
        let Some(equals) = self.text[range.clone()].rfind('=').map(|at| range.start + at) else {
            let message = "after a comma comes NAME=ALLOCATOR, as in `0cfa,f=call:1`; to combine allocators, use `+`";
            return Err(SettingError::new(message, range, Vec::new()));
        };
        let name = trimmed(&self.text, range.start..equals);
        if name.is_empty() {
            return Err(SettingError::new("a function's name is missing before `=`", equals..equals + 1, Vec::new()));
        }
        self.overrides.push((name, Choice::parse(&self.text, equals + 1..range.end)?));
        Ok(())
    }
}

impl FromStr for AllocSpec {
    type Err = SettingError;

    fn from_str(text: &str) -> Result<Self, SettingError> {
        let mut parts = pieces(text, 0..text.len(), ',');
        let first = parts.next().unwrap_or_default();
        if text[first.clone()].contains('=') {
            let message = format!("the allocator for all other functions comes first, as in `0cfa,{}`", text.trim());
            return Err(SettingError::new(message, first, spellings()));
        }
        let mut spec = Self { text: text.to_owned(), default: Choice::parse(text, first)?, overrides: Vec::new() };
        parts.try_for_each(|part| spec.add_override(part))?;
        Ok(spec)
    }
}

impl Default for AllocSpec {
    fn default() -> Self {
        "0cfa".parse().expect("0cfa is built in")
    }
}

impl fmt::Display for AllocSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl fmt::Debug for AllocSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.text, f)
    }
}

impl PartialEq for AllocSpec {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Eq for AllocSpec {}

impl TryFrom<String> for AllocSpec {
    type Error = SettingError;

    fn try_from(text: String) -> Result<Self, SettingError> {
        text.parse()
    }
}

impl From<AllocSpec> for String {
    fn from(spec: AllocSpec) -> Self {
        spec.text
    }
}

impl SettingError {
    pub(crate) fn new(message: impl Into<String>, range: Range<usize>, choices: Vec<String>) -> Self {
        Self { message: message.into(), range, choices }
    }

    pub(crate) fn unknown(mut message: String, word: &str, range: Range<usize>, choices: Vec<String>) -> Self {
        let stem = |choice: &str| choice.find(':').filter(|_| !choice.contains('@')).unwrap_or(choice.len());
        if let Some(meant) = closest(word, choices.iter().map(|choice| &choice[..stem(choice)])) {
            message += &format!("; did you mean `{meant}`?");
        }
        Self::new(message, range, choices)
    }
}

impl fmt::Display for SettingError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for SettingError {}

/// What [`AllocSpec::choice_for`] gives.
pub(crate) struct Factors<'a>(Vec<(&'a str, Factor)>);

/// An allocator without overrides: a product of one factor or more.
#[derive(Clone)]
struct Choice {
    range: Range<usize>,
    factors: Vec<Factor>,
}

#[derive(Clone)]
enum Factor {
    BuiltIn(Make, usize),
    Custom(Rc<dyn Allocator>),
}

impl Choice {
    fn parse(text: &str, range: Range<usize>) -> Result<Self, SettingError> {
        let factors = pieces(text, range.clone(), '+').map(|factor| Factor::parse(text, factor));
        Ok(Self { range: trimmed(text, range), factors: factors.collect::<Result<_, _>>()? })
    }

    fn build(&self, code: &Code) -> Rc<dyn Allocator> {
        let build = |factor: &Factor| match factor {
            Factor::BuiltIn(make, number) => make(*number, code),
            Factor::Custom(allocator) => Rc::clone(allocator),
        };
        match &self.factors[..] {
            [only] => build(only),
            factors => Rc::new(Product(factors.iter().map(build).collect())),
        }
    }
}

impl Factor {
    fn parse(text: &str, range: Range<usize>) -> Result<Self, SettingError> {
        let word = &text[range.clone()];
        let (name, number) = match (word.split_once(':'), word.strip_suffix("cfa")) {
            (Some((name, number)), _) => (name, Some((number, range.end - number.len()))),
            (_, Some(k)) if k != "0" && k.starts_with(|c: char| c.is_ascii_digit()) => ("call", Some((k, range.start))),
            _ => (word, None),
        };
        let Some(style) = STYLES.iter().find(|style| style.name() == name) else {
            let problem = match name {
                "" => "an allocator is missing here".to_owned(),
                _ => format!("there is no allocator `{name}`"),
            };
            return Err(SettingError::unknown(problem, name, range.start..range.start + name.len(), spellings()));
        };
        let wrong = |message: String, range| SettingError::new(message, range, spellings());
        let number = match (style.takes_number(), number) {
            (false, None) => 0,
            (false, Some((_, start))) => return Err(wrong(format!("`{name}` takes no number"), start - 1..range.end)),
            (true, None) => return Err(wrong(format!("`{name}` needs a number, as in `{name}:1`"), range)),
            (true, Some((digits, start))) => digits.parse().map_err(|_| {
                wrong(
                    format!("`{}` needs a whole number, as in `{name}:1`", style.spelling),
                    start..start + digits.len(),
                )
            })?,
        };
        Ok(Self::BuiltIn(style.make, number))
    }
}

fn spellings() -> Vec<String> {
    STYLES.iter().map(|style| style.spelling.to_owned()).collect()
}

/// The parts of `text[range]` between separators, without the space around them.
pub fn pieces(text: &str, range: Range<usize>, separator: char) -> impl Iterator<Item = Range<usize>> {
    text[range.clone()].split(separator).scan(range.start, move |start, piece| {
        let piece = *start..*start + piece.len();
        *start = piece.end + 1;
        Some(trimmed(text, piece))
    })
}

fn trimmed(text: &str, range: Range<usize>) -> Range<usize> {
    let start = range.end - text[range.clone()].trim_start().len();
    start..start + text[range].trim().len()
}
