//! Applies what is proved to the program's own text, so that its names, comments and layout stay.
//!
//! A proof is about bindings, and a rewrite is about names. So a rewrite is left out wherever a macro could see it,
//! and the result is loaded again to check that each name in a copied lambda still means what it did.

mod copy;
mod edit;
mod global;
mod outline;

use std::collections::{BTreeMap, BTreeSet};

use bumpalo::Bump;

use super::inlining::Call;
use super::{Analysis, Proofs};
use crate::ir::{BinderId, Point, Var};
use edit::{Draft, Edit};
use outline::Outline;

/// Why a rewrite that is proved is left out.
type Kept = &'static str;

const NEAR_MACRO: Kept = "a macro or a library form could tell the difference";

pub struct Rewritten {
    pub text: String,
    pub kept_calls: BTreeMap<Point, Kept>,
    pub kept_parameters: BTreeMap<Var, Kept>,
}

struct Rewriter<'a> {
    analysis: &'a Analysis<'a>,
    outline: Outline<'a>,
}

pub fn apply(analysis: &Analysis, proofs: &Proofs) -> Rewritten {
    let arena = Bump::new();
    let rewriter = Rewriter { analysis, outline: Outline::of(analysis, &arena) };
    let (mut copies, mut kept_calls) = (Vec::new(), BTreeMap::new());
    for call in proofs.calls.iter().filter(|call| call.is_proved()) {
        match rewriter.inline(call) {
            Ok(edits) => copies.push((call, edits)),
            Err(kept) => _ = kept_calls.insert(call.point, kept),
        }
    }
    loop {
        let edits = copies.iter().flat_map(|(_, edits)| edits.iter().cloned()).collect();
        let captured = rewriter.captured_copies(&copies, edits);
        if captured.is_empty() {
            break;
        }
        copies.retain(|(call, _)| !captured.contains(&call.point));
        kept_calls.extend(captured.into_iter().map(|point| (point, "a name in the lambda means something else there")));
    }
    let copied = rewriter.variables_of_copies(copies.iter().map(|(call, _)| *call));
    let mut edits: Vec<Edit> = copies.into_iter().flat_map(|(_, edits)| edits).collect();
    let kept_parameters = rewriter.globalize(proofs.globals.iter().map(|&(home, _)| home), &copied, &mut edits);
    Rewritten { text: Draft::new(analysis.code, &rewriter.outline.files, edits).text, kept_calls, kept_parameters }
}

impl Rewriter<'_> {
    /// The variables that the copies mention, whether they bind them or not.
    fn variables_of_copies<'c>(&self, calls: impl Iterator<Item = &'c Call>) -> BTreeSet<BinderId> {
        let mut mentioned = BTreeSet::new();
        for call in calls {
            let uses = self.analysis.variables.uses_within(self.analysis.code.functions[call.lambda].span);
            mentioned.extend(uses.iter().map(|&(_, binder)| binder));
            mentioned.extend(self.analysis.substitution(call).into_values());
        }
        mentioned
    }
}
