//! What can be told about a callee before the program runs.
//!
//! Programs wrap their tests and accessors in procedures of their own, such as `leaf?` and `left`. A summary lets a
//! caller learn from those as it would from the primitives inside. The call itself is still made.

use std::rc::Rc;

use super::Lowerer;
use super::access::Access;
use super::knowledge::Outcomes;
use crate::ir::{RecordProcedureId, Role};
use crate::primitives::{self, Primitive};
use crate::scheme::tree::{Class, Expr, Kind, Lambda, LambdaClause, Outcome, VariableId};

/// The most expressions in a procedure that is summarised.
const MAX_SIZE: usize = 48;

#[derive(Clone)]
pub enum Callee<'a> {
    Primitive(&'static Primitive),
    Record(RecordProcedureId),
    Small(Rc<Summary<'a>>),
    Unknown,
}

/// A procedure made of calls and choices alone.
pub struct Summary<'a> {
    pub parameters: &'a [VariableId],
    /// What it gives, if it only reads.
    pub reads: Option<Access>,
    /// What the truth of its result shows.
    pub outcomes: Outcomes,
    /// Whether it leaves every variable and object as it was.
    pub is_quiet: bool,
}

impl<'a> Lowerer<'a, '_> {
    /// What an operator is sure to be, seen through the program's synonyms.
    pub(super) fn callee(&mut self, operator: &Expr) -> Callee<'a> {
        let Some(id) = operator.variable().map(|id| self.tree.resolve(id)) else { return Callee::Unknown };
        let variable = &self.tree.variables[id];
        let value = match variable.class {
            Class::Primitive(primitive) => return Callee::Primitive(primitives::row(primitive)),
            Class::Library(value) => value,
            _ if variable.assigned || variable.definitions > 1 => None,
            Class::Global(standard) if self.tree.evaluates || (standard.is_some() && self.may_be_undefined(id)) => None,
            _ => variable.value,
        };
        match (value, variable.record) {
            (None, _) => Callee::Unknown,
            (Some(_), Some(procedure)) => Callee::Record(procedure),
            (Some(value), None) => self.defined_callee(id, value),
        }
    }

    /// Whether a call of `callee` leaves every variable and object as it was.
    pub(super) fn is_quiet(&self, callee: &Callee) -> bool {
        match callee {
            Callee::Primitive(row) => !row.has_effects(),
            Callee::Record(procedure) => !matches!(self.code.record_procedures[*procedure].role, Role::Set(_)),
            Callee::Small(summary) => summary.is_quiet,
            Callee::Unknown => false,
        }
    }

    fn defined_callee(&mut self, id: VariableId, value: &Expr<'a>) -> Callee<'a> {
        if let Some(known) = self.callees.get(&id) {
            return known.clone();
        }
        // A procedure that calls itself finds this.
        self.callees.insert(id, Callee::Unknown);
        let callee = self.deeper(|this| match value.kind {
            // A synonym for a standard name that the program defines may hold either meaning.
            Kind::Variable(other) => match this.tree.variables[this.tree.resolve(other)].class {
                Class::Global(Some(_)) => Callee::Unknown,
                _ => this.callee(value),
            },
            Kind::Lambda(Lambda { clauses: [clause], .. }) => {
                this.summarise(clause).map_or(Callee::Unknown, Callee::Small)
            }
            _ => Callee::Unknown,
        });
        self.callees.insert(id, callee.clone());
        callee
    }

    fn summarise(
        &mut self,
        &LambdaClause { parameters, variadic, ref body }: &LambdaClause<'a>,
    ) -> Option<Rc<Summary<'a>>> {
        let operators = operators(body).filter(|_| !variadic)?;
        let is_quiet = operators.into_iter().all(|operator| {
            let callee = self.callee(operator);
            self.is_quiet(&callee)
        });
        Some(Rc::new(Summary { parameters, reads: self.access(body), outcomes: self.outcomes_within(body), is_quiet }))
    }
}

/// The operators of all calls in an expression, if it is small and has only calls and choices.
fn operators<'e, 'a>(expr: &'e Expr<'a>) -> Option<Vec<&'e Expr<'a>>> {
    let (mut parts, mut operators, mut next) = (vec![expr], Vec::new(), 0);
    while let Some(&part) = parts.get(next) {
        match part.kind {
            Kind::Void | Kind::Quote(_) | Kind::Variable(_) => {}
            Kind::Call([operator, operands @ ..], _) => {
                operators.push(operator);
                parts.extend(operands);
            }
            Kind::And(tests) => parts.extend(tests),
            Kind::Cond(arms, otherwise) => {
                for arm in arms {
                    parts.push(&arm.test);
                    match &arm.outcome {
                        Outcome::Test => {}
                        Outcome::Body(body) => parts.push(body),
                        Outcome::With(..) => return None,
                    }
                }
                parts.push(otherwise);
            }
            _ => return None,
        }
        next += 1;
        if parts.len() > MAX_SIZE {
            return None;
        }
    }
    Some(operators)
}
