//! Inferred signatures, written as Julia would declare them.

use absdb_engine::Machine;
use absdb_engine::inspect::{FunctionTypes, InferredType, Signature};

use super::{DOUBTFUL, FAINT, GOOD, PLAIN, Page, STRONG, VALUE, cell, count, place};

impl Page {
    pub fn types(&mut self, functions: &[FunctionTypes], machine: &Machine) {
        let never = if machine.is_done() { "never called" } else { "not called so far" };
        for FunctionTypes { name, at, signatures, .. } in functions {
            if signatures.is_empty() {
                self.put(STRONG, name).line(FAINT, format!("  {never}  {}", place(at)));
            }
            for signature in signatures {
                self.heading(name, signature);
                self.line(FAINT, format!("  {}", place(at)));
                let rows = signature.variables.iter().map(|variable| {
                    let mark = if variable.ty.stable { "" } else { UNSTABLE };
                    [
                        cell(style(&variable.ty), format!("{}::{}", variable.name, variable.ty.text)),
                        cell(DOUBTFUL, mark),
                    ]
                });
                self.table(4, rows);
            }
        }
        self.totals(functions, machine);
    }

    fn heading(&mut self, name: &str, signature: &Signature) {
        self.put(STRONG, name).put(PLAIN, "(");
        for (index, argument) in signature.arguments.iter().enumerate() {
            self.put(PLAIN, format!("{}{}::", if index == 0 { "" } else { ", " }, argument.name));
            self.put(style(&argument.ty), &argument.ty.text);
        }
        self.put(PLAIN, ")::").put(style(&signature.returns), &signature.returns.text);
        if !signature.returns.stable {
            self.put(DOUBTFUL, format!("  {UNSTABLE}"));
        }
    }

    fn totals(&mut self, functions: &[FunctionTypes], machine: &Machine) {
        let signatures = || functions.iter().flat_map(|function| &function.signatures);
        self.put(PLAIN, format!("{}, ", count(signatures().count() as u64, "signature")));
        match signatures().filter(|signature| !signature.stable).count() {
            0 => self.put(GOOD, "none unstable"),
            unstable => self.put(DOUBTFUL, format!("{unstable} unstable")),
        };
        self.line(PLAIN, if machine.is_done() { "" } else { ", so far: the fixpoint is not reached" });
        let assumptions = machine.brief_report().assumptions.len() as u64;
        if assumptions > 0 {
            self.line(FAINT, format!("this rests on {}, which the report lists", count(assumptions, "assumption")));
        }
        let has_uncalled = functions.iter().any(|function| function.signatures.is_empty());
        if has_uncalled && machine.is_done() && !machine.program().input().open {
            self.line(FAINT, "--open also calls each top-level function, with the types that it declares");
        }
    }
}

const UNSTABLE: &str = "← unstable";

fn style(ty: &InferredType) -> anstyle::Style {
    if ty.stable { VALUE } else { DOUBTFUL }
}
