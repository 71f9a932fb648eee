//! Calls: a choice among all that the machine has seen a call do.

use super::variables::Builder;
use crate::flow::calls::{Call, Passing};
use crate::flow::operation::Operation;
use crate::ir::{self, Body, FunctionId, MethodId};
use crate::primitives::{self, Builtin, Meaning};
use crate::shape::followed::Holds;
use crate::shape::language::{Ending, Enter, Op, Opaque, Operand, Target};

/// A call that may enter more functions than this is not followed into them.
const MOST_CALLEES: usize = 12;

/// One call, on its way to a choice of sequences.
pub struct Lowering<'b, 'a> {
    pub builder: &'b mut Builder<'a>,
    pub callee: ir::Operand,
    pub arguments: &'a [ir::Operand],
    /// `None` if the result is dropped, or is no object.
    pub holds: Option<Holds>,
    pub ending: Ending,
    /// The functions that it enters and waits for.
    pub entered: Vec<FunctionId>,
    /// The named tuple of a Julia call's keywords.
    keywords: Option<ir::Operand>,
    /// The sequences so far, each with its result.
    alternatives: Vec<(Vec<Op>, Operand)>,
}

/// A way into a function.
#[derive(Clone, Copy)]
enum Door {
    Clause(FunctionId, usize),
    Method(MethodId),
}

impl Builder<'_> {
    /// Gives the result. `holds` is what the machine found that to be, unless it is dropped.
    pub fn call(&mut self, call: &Call, holds: Option<Holds>, ending: Ending) -> Operand {
        let survey = self.survey;
        let ir::Op::Call { callee, ref arguments, .. } = survey.code.instructions[self.point].op else { return None };
        let awaited = call.enters.iter().filter(|callee| callee.passing != Passing::Failure);
        let mut entered: Vec<_> = awaited.map(|callee| callee.function).collect();
        entered.dedup();
        let may_capture = entered.iter().any(|&function| survey.may_capture(function));
        let (holds, alternatives) = (holds.filter(|holds| holds.objects), Vec::new());
        let mut lowering =
            Lowering { builder: self, callee, arguments, holds, ending, entered, keywords: None, alternatives };
        if may_capture || call.operations.contains(&Operation::Capture) {
            let enters = lowering.entered.clone();
            return lowering.opaque(Opaque { enters, holds_frame: true, ..Opaque::unknown() });
        }
        lowering.offer_all(call);
        lowering.choose()
    }
}

impl Lowering<'_, '_> {
    /// Adds one thing that the call may do.
    pub fn offer(&mut self, emit: impl FnOnce(&mut Self) -> Operand) {
        let start = self.builder.ops.len();
        let result = emit(self).filter(|_| self.holds.is_some());
        let ops = self.builder.ops.split_off(start);
        let is_repeat = ops.is_empty() && self.alternatives.iter().any(|it| it.0.is_empty() && it.1 == result);
        if !is_repeat {
            self.alternatives.push((ops, result));
        }
    }

    pub fn target(&mut self) -> Option<Target> {
        self.holds.map(|holds| self.builder.temporary(holds))
    }

    pub fn argument(&mut self, index: usize) -> Operand {
        self.builder.read(self.arguments[index].atom)
    }

    pub fn all_arguments(&mut self) -> Vec<Operand> {
        (0..self.arguments.len()).map(|index| self.argument(index)).collect()
    }

    /// What the callee means, if it is a constant primitive.
    pub fn meaning(&self) -> Option<Meaning> {
        self.builder.survey.code.primitive(self.callee.atom).map(|primitive| primitives::row(primitive).meaning)
    }

    pub fn opaque(&mut self, call: Opaque) -> Operand {
        let mut inputs = self.all_arguments();
        inputs.extend([self.callee].into_iter().chain(self.keywords).map(|it| self.builder.read(it.atom)));
        let (to, inputs) = (self.target(), inputs.into_iter().flatten().collect());
        let is_site = call.is_site || self.builder.survey.allocates_at(self.builder.point);
        self.builder.ops.push(Op::Opaque(Opaque { to, inputs, is_site, ..call }));
        to.map(|to| to.variable)
    }

    fn offer_all(&mut self, call: &Call) {
        let is_keyword_call = self.unwrap_keywords(call);
        if !is_keyword_call {
            let sole = self.builder.survey.calls.sole_operation(self.builder.point);
            let operations = if sole.is_some() { sole.as_slice() } else { &call.operations };
            operations.iter().for_each(|operation| self.operation(operation));
        }
        let is_indirect = !is_keyword_call && call.enters.iter().any(|callee| callee.passing == Passing::Indirect);
        let doors = self.doors(call);
        if is_indirect || doors.len() > MOST_CALLEES {
            self.offer(|this| this.opaque(Opaque { enters: this.entered.clone(), ..Opaque::default() }));
        } else {
            doors.into_iter().for_each(|door| self.offer(|this| this.enter(door)));
        }
        if self.ending == Ending::Unwinds {
            // The call may fail before it has done anything.
            self.offer(|_| None);
        }
    }

    /// Sees through a Julia call that only adds keywords to a call of methods with bodies. Returns whether it is one.
    fn unwrap_keywords(&mut self, call: &Call) -> bool {
        let survey = self.builder.survey;
        let has_body = |&method: &MethodId| matches!(survey.code.methods.all[method].body, Body::Clause { .. });
        let is_one = matches!(self.meaning(), Some(Meaning::Builtin(Builtin::Invoke)))
            && !call.operations.contains(&Operation::Unknown)
            && survey.methods_at(self.builder.point).iter().all(has_body);
        let (true, [callee, keywords, positional @ ..]) = (is_one, self.arguments) else { return false };
        (self.callee, self.keywords, self.arguments) = (*callee, Some(*keywords), positional);
        true
    }

    fn doors(&self, call: &Call) -> Vec<Door> {
        let survey = self.builder.survey;
        if survey.code.features.julia && !self.entered.is_empty() {
            let has_body = |&method: &MethodId| matches!(survey.code.methods.all[method].body, Body::Clause { .. });
            return survey.methods_at(self.builder.point).into_iter().filter(has_body).map(Door::Method).collect();
        }
        let doors = call.enters.iter().filter_map(|callee| match callee.passing {
            Passing::Direct(clause) => Some(Door::Clause(callee.function, clause)),
            _ => None,
        });
        doors.collect()
    }

    fn enter(&mut self, door: Door) -> Operand {
        let code = self.builder.survey.code;
        let (function, clause, takes_keywords, takes_callee) = match door {
            Door::Clause(function, clause) => (function, clause, false, false),
            Door::Method(id) => {
                let method = &code.methods.all[id];
                let Body::Clause { function, clause, takes_callee, .. } = method.body else { return None };
                (function, clause, method.keywords.is_some(), takes_callee)
            }
        };
        let (clause, mut parameters) = (code.functions[function].clauses[clause], self.all_arguments());
        if clause.variadic {
            let further = parameters.split_off(clause.required);
            parameters.push(if code.features.julia { self.tuple(&further) } else { self.list(&further) });
        }
        if takes_keywords {
            parameters.push(self.keywords.and_then(|keywords| self.builder.read(keywords.atom)));
        }
        let needs_callee = takes_callee || !code.functions[function].captures.is_empty();
        let callee = if needs_callee { self.builder.read(self.callee.atom) } else { None };
        parameters.extend(takes_callee.then_some(callee));
        let to = self.target().filter(|_| self.builder.survey.result_of(function).objects);
        self.builder.ops.push(Op::Enter(Enter { to, function, callee, parameters, ending: self.ending }));
        to.map(|to| to.variable)
    }

    fn choose(mut self) -> Operand {
        if self.alternatives.len() <= 1 {
            let (ops, result) = self.alternatives.pop()?;
            self.builder.ops.extend(ops);
            return result;
        }
        let to = self.target();
        let ending_alike = |(mut ops, result): (Vec<Op>, Operand)| {
            ops.extend(to.map(|to| Op::Move(vec![(to, result)])));
            ops
        };
        self.builder.ops.push(Op::Choice(self.alternatives.into_iter().map(ending_alike).collect()));
        to.map(|to| to.variable)
    }
}
