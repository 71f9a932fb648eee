//! The encoding of calls.
//!
//! One rule links a call with every closure of fixed arity that comes to it. Any other callee needs rules of its own for
//! that call. Those are made ahead where the source shows the callee, and otherwise when the host hears of it.

use rustc_hash::FxHashMap;

use super::encoder::Encoder;
use super::gate::Gate;
use super::rules::{Clause, Effect, Entry, Node, Row, Rule, Site};
use super::token::Spot;
use crate::domain::{Group, Value};
use crate::ir::{self, Atom, BinderId, Code, Constant, FunctionId, Kinds, Op, RecordProcedureId, Role};
use crate::machine::address::Addr;
use crate::machine::object::{Field, Object};
use crate::machine::semantics::Part;
use crate::machine::state::{Activation, ContextId, EnvId};

impl Encoder {
    pub(super) fn application(&mut self, at: Node, spot: Spot, callee: Atom) {
        if let Some(primitive) = self.code.primitive(callee) {
            return self.primitive(at, spot, primitive);
        }
        self.landing(spot);
        let mut arguments = self.operands(spot);
        let row = arguments.remove(0);
        let var = match callee {
            Atom::Constant(constant) => {
                let procedure = procedure(&self.code.constants[constant]);
                return procedure.into_iter().for_each(|procedure| self.link(at, spot, procedure));
            }
            Atom::Local(var) | Atom::Captured(var, _) | Atom::Global(var) => var,
        };
        let known = self.code.vars[var].binder.and_then(|binder| self.definitions.get(&binder));
        for procedure in known.cloned().unwrap_or_default() {
            let column = self.layout.column(&self.tables, procedure);
            if let Some(node) = self.link_once(spot, column) {
                self.layout.on(at, [Effect::Watch(row, Rule::Has { node, column })]);
            }
        }
        if self.code.features.handlers {
            arguments.push(self.layout.handler_row(spot.activation));
        }
        let ask = self.site(at, spot, row, arguments);
        self.open_calls.push((ask, spot, row));
    }

    /// Calls the closures of fixed arity in `row`. Returns the node that any other procedure there leads to.
    pub(super) fn site(&mut self, at: Node, spot: Spot, row: Row, arguments: Vec<Row>) -> Node {
        let landing = self.landing(spot);
        let (ask, site) = (self.layout.new_node(), self.layout.matrices.sites.len() as u32);
        self.layout.matrices.sites.push(Site { arguments, result: landing.result, resume: landing.resume, ask });
        self.layout.on(at, [Effect::Watch(row, Rule::Call { site })]);
        self.defer_if_unknown(at, spot, row, Kinds::PROCEDURE);
        ask
    }

    /// A node that makes a call of the procedure in a column, if that needs rules of its own and has none yet.
    pub fn link_once(&mut self, spot: Spot, column: u32) -> Option<Node> {
        let procedure = self.layout.objects[column as usize]?.object(&mut self.tables);
        let count = self.code.instructions[spot.point].op.operands().count() - 1;
        let needs_rules = match procedure {
            Object::Closure { function, .. } => {
                let mut clauses = self.code.functions[function].clauses.iter();
                clauses.find(|clause| clause.accepts(count)).is_some_and(|clause| clause.variadic)
            }
            other => other.group() == Group::Operator,
        };
        (needs_rules && self.links.insert((spot, column))).then(|| {
            let node = self.layout.new_node();
            self.link(node, spot, procedure);
            node
        })
    }

    /// Gives a column its clauses.
    pub(super) fn procedure(&mut self, object: Object, column: u32) {
        let code = self.code.clone();
        let clauses = match object {
            Object::Closure { function, .. } => {
                code.functions[function].clauses.iter().map(|&clause| self.clause(function, clause)).collect()
            }
            _ if object.group() == Group::Operator => vec![Clause { count: 0, entry: None }],
            _ => return,
        };
        let matrices = &mut self.layout.matrices;
        let first = matrices.clauses.len() as u32;
        matrices.clauses.extend(clauses);
        matrices.columns[column as usize].clauses = first..matrices.clauses.len() as u32;
    }

    /// The part of the state at a call that calls one procedure.
    pub(super) fn call_of(&mut self, procedure: Object) -> Part {
        let (_, value) = self.tables.object(procedure);
        Part::Call(self.tables.values.objects(value, procedure.group())[0])
    }

    fn clause(&mut self, function: FunctionId, clause: ir::Clause) -> Clause {
        let has_handler = self.code.features.handlers;
        let count = clause.required as u32 + u32::from(has_handler);
        if clause.variadic {
            return Clause { count, entry: None };
        }
        let (block, layout) = (&self.code.blocks[clause.block], &mut self.layout);
        let activation =
            Activation { function, entry: Some((block.start, EnvId::EMPTY, ContextId::ROOT)), caller: None };
        let addresses = block.parameters.iter().map(|&parameter| Addr::monovariant(parameter));
        let mut parameters: Vec<_> = addresses.map(|address| layout.row(&self.tables, address)).collect();
        parameters.extend(has_handler.then(|| layout.handler_row(activation)));
        let (result, returned) = (layout.result_row(activation), layout.returned_row(activation));
        let node = layout.node(Spot { point: block.start, activation });
        Clause { count, entry: Some(Entry { node, parameters, result, returned }) }
    }

    fn link(&mut self, at: Node, spot: Spot, procedure: Object) {
        match procedure {
            Object::Primitive(primitive) => self.primitive(at, spot, primitive),
            Object::RecordProcedure(procedure) => self.record_procedure(at, spot, procedure),
            _ => {
                let call = self.call_of(procedure);
                self.record(at, spot, call, &|_| Value::NOTHING);
            }
        }
    }

    fn record_procedure(&mut self, at: Node, spot: Spot, procedure: RecordProcedureId) {
        let (code, operands) = (self.code.clone(), self.operands(spot));
        let definition = &code.record_procedures[procedure];
        let (record_type, arguments) = (definition.record_type, &operands[1..]);
        match definition.role {
            _ if arguments.len() != definition.role.arity() => {}
            Role::Construct(_) => {
                let call = self.call_of(Object::RecordProcedure(procedure));
                self.record(at, spot, call, &|_| Value::NOTHING);
            }
            Role::Test => {
                for (is, answer) in [(true, Kinds::TRUE), (false, Kinds::FALSE)] {
                    let side = self.test(at, arguments[0], Gate::record(record_type, is));
                    self.give_kinds(side, spot, answer);
                }
            }
            Role::Get(field) => {
                let at = self.test(at, arguments[0], Gate::record(record_type, true));
                self.give_field(at, spot, arguments[0], Field::Slot(record_type, field));
            }
            Role::Set(field) => {
                let at = self.test(at, arguments[0], Gate::record(record_type, true));
                self.assign_field(at, spot, arguments[0], Field::Slot(record_type, field), arguments[1]);
            }
        }
    }
}

/// The procedures that each variable is plainly defined as. It is a guess: missing one costs only time.
pub fn definitions(code: &Code) -> FxHashMap<BinderId, Vec<Object>> {
    let mut definitions = FxHashMap::<_, Vec<_>>::default();
    for op in code.instructions.values().map(|instruction| &instruction.op) {
        let procedure = match *op {
            Op::Closure { function, .. } if code.functions[function].clauses.iter().any(|clause| clause.variadic) => {
                Some(closure(function))
            }
            Op::Bind { value, .. } | Op::Assign { value, .. } => match value.atom {
                Atom::Constant(constant) => procedure(&code.constants[constant]),
                _ => None,
            },
            _ => None,
        };
        if let Some((binder, procedure)) = op.result().and_then(|var| code.vars[var].binder).zip(procedure) {
            definitions.entry(binder).or_default().push(procedure);
        }
    }
    definitions
}

fn procedure(constant: &Constant) -> Option<Object> {
    match *constant {
        Constant::Primitive(primitive) => Some(Object::Primitive(primitive)),
        Constant::RecordProcedure(procedure) => Some(Object::RecordProcedure(procedure)),
        Constant::Library(function) => Some(closure(function)),
        _ => None,
    }
}

fn closure(function: FunctionId) -> Object {
    Object::Closure { function, env: EnvId::EMPTY, context: ContextId::ROOT }
}
