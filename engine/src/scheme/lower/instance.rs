//! Instances of the prelude's procedures. Each mention in the program gets a copy of its own, along with all that the
//! procedure mentions in turn, so that the analysis does not merge the callers of `map`.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::Lowerer;
use crate::ir::{Constant, ConstantId, FunctionId, Literal};
use crate::scheme::tree::{Class, Expr, Kind, Lambda, LambdaClause, VariableId};
use crate::source::Span;

#[derive(Default)]
pub struct Instances<'a> {
    /// How many there are.
    count: u32,
    /// The one that is being lowered.
    present: Option<u32>,
    /// The procedures of each, by their variable and the one clause that they are cut down to.
    procedures: FxHashMap<(u32, VariableId, Option<usize>), ConstantId>,
    waiting: VecDeque<(u32, FunctionId, &'a [LambdaClause<'a>])>,
}

impl<'a> Lowerer<'a, '_> {
    /// The value of a standard variable. A call with a known number of `arguments` needs only one clause of it.
    pub(super) fn library_constant(&mut self, id: VariableId, arguments: Option<usize>) -> ConstantId {
        match self.tree.variables[id].class {
            Class::Primitive(primitive) => self.primitive(primitive),
            Class::Library(Some(&Expr { kind: Kind::Lambda(lambda), span })) => {
                self.instance_procedure(id, lambda, span, arguments)
            }
            Class::Library(Some(Expr { kind: Kind::Record(procedure), .. })) => self.record_procedure(*procedure),
            Class::Library(Some(Expr { kind: Kind::Quote(datum), .. })) => self.datum(datum),
            // The program never mentions the standard meaning of this name.
            _ => self.literal(Literal::Void),
        }
    }

    pub(super) fn lower_instances(&mut self) {
        self.let_depth = 1;
        while let Some((instance, function, clauses)) = self.instances.waiting.pop_front() {
            self.instances.present = Some(instance);
            self.define_function(function, |this| this.clauses(clauses));
        }
        (self.instances.present, self.let_depth) = (None, 0);
    }

    fn instance_procedure(
        &mut self,
        id: VariableId,
        lambda: &Lambda<'a>,
        span: Span,
        arguments: Option<usize>,
    ) -> ConstantId {
        let fits =
            |clause: &LambdaClause, count| count == clause.required() || (clause.variadic && count > clause.required());
        let chosen = arguments.and_then(|count| lambda.clauses.iter().position(|clause| fits(clause, count)));
        let chosen = chosen.filter(|_| lambda.clauses.len() > 1);
        let instance = self.instances.present.unwrap_or_else(|| {
            self.instances.count += 1;
            self.instances.count
        });
        if let Some(&constant) = self.instances.procedures.get(&(instance, id, chosen)) {
            return constant;
        }
        let function = self.declare_function(lambda.name, span, true);
        self.code.functions[function].let_depth = 1;
        let constant = self.code.constants.push(Constant::Library(function));
        self.instances.procedures.insert((instance, id, chosen), constant);
        let clauses = chosen.map_or(lambda.clauses, |index| &lambda.clauses[index..=index]);
        self.instances.waiting.push_back((instance, function, clauses));
        constant
    }
}
