//! Moves parameters into globals. A procedure stores its argument on entry, so its callers stay as they are.

use std::collections::{BTreeMap, BTreeSet};

use super::edit::Edit;
use super::{Kept, NEAR_MACRO, Rewriter};
use crate::ir::{BinderId, FunctionId, Var};
use crate::scheme::syntax::Syntax;
use crate::source::Span;

impl Rewriter<'_> {
    /// Adds the edits for these parameters, and returns those that stay. A copy of a lambda would not store its
    /// arguments, so the `copied` variables stay.
    pub(super) fn globalize(
        &self,
        parameters: impl Iterator<Item = Var>,
        copied: &BTreeSet<BinderId>,
        edits: &mut Vec<Edit>,
    ) -> BTreeMap<Var, Kept> {
        let code = self.analysis.code;
        let (mut kept, mut names, mut definitions) = (BTreeMap::new(), BTreeSet::new(), String::new());
        let mut stores = BTreeMap::<FunctionId, (&[Syntax], Vec<String>)>::new();
        for home in parameters {
            let (Some(binder), function) = (code.vars[home].binder, code.vars[home].owner) else { continue };
            let uses = self.analysis.variables.uses_within(code.functions[function].span).iter();
            let uses: Vec<Span> = uses.filter(|&&(_, used)| used == binder).map(|&(span, _)| span).collect();
            match self.body_of(function, home) {
                Err(reason) => _ = kept.insert(home, reason),
                Ok(_) if uses.is_empty() => _ = kept.insert(home, "it is never used"),
                Ok(_) if copied.contains(&binder) => _ = kept.insert(home, "an inlined lambda mentions it"),
                Ok(body) => {
                    let global = self.fresh_name(function, binder, &mut names);
                    let store = format!("(set! {global} {})", code.sources.text(code.binders[binder].span));
                    stores.entry(function).or_insert((body, Vec::new())).1.push(store);
                    edits.extend(uses.into_iter().map(|span| Edit::replace(span, global.clone())));
                    definitions += &format!("(define {global} #f)\n");
                }
            }
        }
        if let Some(start) = self.outline.after_imports.filter(|_| !definitions.is_empty()) {
            edits.push(Edit::insert(start, definitions + "\n"));
        }
        stores.into_values().for_each(|(body, stores)| self.store_on_entry(body, &stores, edits));
        kept
    }

    fn body_of(&self, function: FunctionId, parameter: Var) -> Result<&[Syntax<'_>], Kept> {
        let code = self.analysis.code;
        let (span, clauses) = (code.functions[function].span, &code.functions[function].clauses);
        if !clauses.iter().any(|clause| code.blocks[clause.block].parameters.contains(&parameter)) {
            return Err("it belongs to a loop");
        }
        if self.outline.is_opaque(span) || self.outline.after_imports.is_none() {
            return Err(NEAR_MACRO);
        }
        let procedure =
            self.outline.procedure(span).ok_or("the procedure is not written as a lambda or a plain define")?;
        Ok(procedure.body)
    }

    /// `procedure-parameter`, with a number if the program or the standard has that name already.
    fn fresh_name(&self, function: FunctionId, binder: BinderId, given: &mut BTreeSet<String>) -> String {
        let code = self.analysis.code;
        let is_plain = |name: &&str| {
            name.starts_with(|c: char| c.is_ascii_alphabetic())
                && name.chars().all(|c| c.is_ascii_alphanumeric() || "!$%&*/:<=>?^_~+-.".contains(c))
        };
        let procedure = code.functions[function].name.map(|name| code.symbols.name(name)).filter(is_plain);
        let parameter = Some(self.analysis.name(binder)).filter(is_plain);
        let stem = format!("{}-{}", procedure.unwrap_or("the"), parameter.unwrap_or("argument"));
        let (mut name, mut number) = (stem.clone(), 1);
        while self.outline.is_taken(&name) || !given.insert(name.clone()) {
            number += 1;
            name = format!("{stem}-{number}");
        }
        name
    }

    /// Definitions must come first in a body, so one that may have any goes into a `let` of its own.
    fn store_on_entry(&self, body: &[Syntax], stores: &[String], edits: &mut Vec<Edit>) {
        let (Some(first), Some(last)) = (body.first(), body.last()) else { return };
        let sources = &self.analysis.code.sources;
        let at = sources.position(first.span);
        let line = sources.line(at.file, at.line).unwrap_or_default();
        let indentation = &line[..line.len() - line.trim_start().len()];
        let starts_line = indentation.chars().count() + 1 == at.column as usize;
        let gap = if starts_line { format!("\n{indentation}") } else { " ".to_owned() };
        let mut opening: String = stores.iter().flat_map(|store| [store.as_str(), &gap]).collect();
        let may_define = |form| self.outline.head(form).is_some_and(|head| head.starts_with("def") || head == "begin");
        if body.iter().any(may_define) {
            opening += &format!("(let (){gap}");
            edits.push(Edit::insert(last.span.end, ")".into()));
        }
        edits.push(Edit::insert(first.span.start, opening));
    }
}
