//! What flow analysis has found, by function and by line, in the source's own names.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::ValueReport;
use super::alarms::Blame;
use super::lines::Annotator;
use crate::flow::analysis::Analysis;
use crate::flow::thrown::Thrown;
use crate::ir::FunctionId;
use crate::machine::{Machine, Settings};
use crate::primitives::Failure;
use crate::source::Position;

/// The most live variables that a line's notes name.
const MAX_NOTED: usize = 8;

/// All that flow analysis has found. It serialises to the JSON of `absdb flow`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FlowReport {
    /// The version of this layout.
    pub format: u32,
    /// The settings of the analysis that it rests on.
    pub settings: Settings,
    /// The user's functions, the top level included, in the order of the source.
    pub functions: Vec<FunctionFlow>,
    /// What could not be modelled. The facts hold under these.
    pub assumptions: Vec<super::Assumption>,
}

/// The facts about one function, over all its contexts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FunctionFlow {
    /// Its name.
    pub name: String,
    /// Where it is defined.
    pub at: Position,
    /// Whether anything calls it. If not, it has no blocks and no lines.
    pub reached: bool,
    /// The extended basic blocks that are reached, in the order of the source.
    pub blocks: Vec<BlockFlow>,
    /// The lines of the first file on which it has an instruction.
    pub lines: Vec<LineFlow>,
    /// The first form of each stretch of code that no run comes to.
    pub unreachable: Vec<Position>,
    /// The definitions whose value nothing reads.
    pub dead_stores: Vec<DeadStore>,
    /// Where an exception may end the function.
    pub throws: Vec<Throw>,
    /// The alarms that the machine alone would raise here, and that flow analysis rules out.
    pub ruled_out: Vec<Throw>,
}

/// One extended basic block.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct BlockFlow {
    /// Its name in the IR, such as `block3`.
    pub id: String,
    /// Its first form.
    pub at: Position,
    /// The block that its immediate dominator is in. The first block of a function has none.
    pub idom: Option<String>,
    /// Its parameters, and all else that may have changed on the way from its immediate dominator.
    pub summary: BTreeMap<String, ValueReport>,
    /// What the live cells hold at its head, whether or not they have changed on the way.
    #[serde(skip)]
    pub(crate) known: BTreeMap<String, ValueReport>,
}

/// The facts just before the first instruction of a line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LineFlow {
    /// The line, from 1.
    pub line: u32,
    /// The form of its first instruction.
    pub at: Position,
    /// The block that the instruction is in.
    pub block: String,
    /// Whether any run may come to it. If not, there are no other facts.
    pub reached: bool,
    /// What the variables hold, and the fields of which more is known than that they hold whatever they ever do.
    pub values: BTreeMap<String, ValueReport>,
    /// For each variable, the lines of the definitions that may be the latest.
    pub reaching: BTreeMap<String, Vec<u32>>,
    /// The local variables whose values may still be read.
    pub live: Vec<String>,
    /// The kinds of exception that may end the function here or later.
    pub throws: Vec<Failure>,
    /// The keys of `values` that the line itself reads, procedures that it only calls aside.
    #[serde(skip)]
    pub(crate) reads: Vec<String>,
}

/// A definition whose value nothing reads.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct DeadStore {
    /// Where it is made.
    pub at: Position,
    /// The variable.
    pub name: String,
}

/// One way in which one form may fail.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct Throw {
    /// The form.
    pub at: Position,
    /// How it fails.
    pub kind: Failure,
    /// In Julia, the type of an exception that may end the function.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exception: Option<String>,
}

impl LineFlow {
    /// The facts that bear on the line, in a few words each.
    pub fn notes(&self) -> Vec<String> {
        if !self.reached {
            return vec!["unreachable".to_owned()];
        }
        let read = |name: &String| {
            let lines: Vec<_> = self.reaching.get(name).into_iter().flatten().map(u32::to_string).collect();
            let origin = if lines.is_empty() { String::new() } else { format!(" (from {})", abridged(&lines)) };
            format!("{name} = {}{origin}", self.values[name].text)
        };
        let live = (!self.live.is_empty()).then(|| format!("live: {}", abridged(&self.live)));
        self.reads.iter().map(read).chain(live).collect()
    }
}

fn abridged(words: &[String]) -> String {
    match words.split_at_checked(MAX_NOTED) {
        Some((first, more @ [_, ..])) => format!("{} and {} more", first.join(", "), more.len()),
        _ => words.join(", "),
    }
}

impl Machine {
    pub(crate) fn flow_of(&self, mut functions: Vec<FunctionId>) -> Option<FlowReport> {
        let (code, mut analysis) = (&self.tables.code, Analysis::of(self)?);
        let (possible, refuted) = Self::sift_blames(&mut analysis, self.blames(|_| true));
        let thrown = self.thrown(&analysis, &possible);
        let site = |blame: &Blame| {
            let function = code.instructions[self.tables.states.all[blame.user].point].function;
            let at = code.sources.position(self.span_of(blame.user));
            (function, Throw { at, kind: blame.fault.reason.failure(), exception: None })
        };
        let alarms =
            |blames: &[Blame]| blames.iter().filter(|blame| blame.fate.uncaught).map(site).collect::<BTreeSet<_>>();
        let ruled_out = &alarms(&refuted) - &alarms(&possible);

        functions.retain(|&function| Some(function) != code.open_entry);
        functions.sort_by_key(|&function| code.functions[function].span.start);
        let mut annotator = Annotator::new(analysis, thrown);
        let annotate = |function| {
            let ruled_out = ruled_out.iter().filter(|(owner, _)| *owner == function).map(|(_, site)| site.clone());
            FunctionFlow { ruled_out: ruled_out.collect(), ..annotator.function(function) }
        };
        let functions = functions.into_iter().map(annotate).collect();
        Some(FlowReport { format: 1, settings: self.settings().clone(), functions, assumptions: self.assumptions() })
    }

    pub(crate) fn thrown(&self, analysis: &Analysis, blames: &[Blame]) -> Thrown {
        let failure = |blame: &Blame| (self.tables.states.all[blame.user].point, blame.fault.reason);
        Thrown::of(&analysis.calls, blames.iter().map(failure))
    }
}
