//! Reading and writing the IR's variables, wherever they live: in the frame, in a cell, or in the world.
//!
//! A variable that never holds an object is left out, and reads as a scalar.

use crate::ir::{self, Atom, BlockId, FunctionId, Narrowing, Point, Storage, Undefined, Var};
use crate::shape::followed::Holds;
use crate::shape::language::{Field, Op, Opaque, Operand, Root, Site, Target, Variable};
use crate::shape::parts::Part;
use crate::shape::sets::Variables;
use crate::shape::survey::Survey;

/// Gathers the operations of one step.
pub struct Builder<'a> {
    pub survey: &'a Survey<'a>,
    pub point: Point,
    pub ops: Vec<Op>,
    pub uses: Variables,
    pub defines: Variables,
    temporaries: u32,
    sites: u32,
}

impl<'a> Builder<'a> {
    pub fn new(survey: &'a Survey<'a>, point: Point) -> Self {
        let (uses, defines) = Default::default();
        Self { survey, point, ops: Vec::new(), uses, defines, temporaries: 0, sites: 0 }
    }

    pub fn temporary(&mut self, holds: Holds) -> Target {
        self.temporaries += 1;
        Target { variable: Variable::temporary(self.temporaries), is_object: !holds.scalars, is_flat: !holds.nests }
    }

    /// A site for one of the objects that this instruction makes.
    pub fn site(&mut self, is_counted: bool) -> Site {
        self.sites += 1;
        Site { at: self.point, part: (self.point, self.sites), is_counted }
    }

    pub fn allocate(&mut self, is_counted: bool, fields: impl IntoIterator<Item = (Field, Operand)>) -> Variable {
        let (to, site) = (self.temporary(Holds::ANYTHING).variable, self.site(is_counted));
        let fields = fields.into_iter().filter_map(|(field, value)| Some((field, value?))).collect();
        self.ops.push(Op::New { to, site, fields });
        to
    }

    pub fn load(&mut self, from: Variable, field: Field, holds: Holds) -> Variable {
        let to = self.temporary(holds);
        self.ops.push(Op::Load { to, from, field });
        to.variable
    }

    pub fn receive(&mut self, root: Root) -> Variable {
        let to = self.temporary(Holds::ANYTHING).variable;
        self.ops.push(Op::Receive { to, root });
        to
    }

    /// What the frame holds for an atom: its value, or its cell.
    pub fn home(&mut self, atom: Atom) -> Operand {
        let survey = self.survey;
        match atom {
            Atom::Global(var) if survey.is_private(var) => Some(self.used(Variable::of(var))),
            Atom::Local(var) if survey.holds(var).objects => Some(self.used(Variable::of(var))),
            Atom::Captured(var, _) if survey.holds(var).objects => {
                let (callee, field) = (self.used(Variable::CALLEE), survey.field(Part::Capture(var)));
                Some(self.load(callee, field, if survey.is_boxed(var) { Holds::OBJECT } else { survey.holds(var) }))
            }
            _ => None,
        }
    }

    fn used(&mut self, variable: Variable) -> Variable {
        if !self.defines.contains(variable) {
            self.uses.insert(variable);
        }
        variable
    }

    pub fn read(&mut self, atom: Atom) -> Operand {
        let survey = self.survey;
        match atom {
            Atom::Constant(constant) => {
                survey.is_object(constant).then(|| self.load(Variable::WORLD, Field::Element, Holds::OBJECT))
            }
            Atom::Global(var) if !survey.is_private(var) => {
                let holds = survey.holds(var);
                holds.objects.then(|| self.load(Variable::WORLD, survey.field(Part::Global(var)), holds))
            }
            Atom::Local(var) | Atom::Captured(var, _) | Atom::Global(var) => {
                let home = self.home(atom)?;
                Some(if survey.is_boxed(var) {
                    self.load(home, survey.field(Part::Contents(var)), survey.holds(var))
                } else {
                    home
                })
            }
        }
    }

    /// Reads a variable that may not be defined.
    pub fn checked(&mut self, source: Atom, var: Var, undefined: Undefined) -> Operand {
        match undefined {
            Undefined::Fails => self.read(source),
            Undefined::Standard { .. } if source.var().is_some_and(|source| !self.survey.holds(source).objects) => None,
            _ => self.caught(var),
        }
    }

    /// A value that comes from the world, or is new.
    pub fn caught(&mut self, var: Var) -> Operand {
        let holds = self.survey.holds(var);
        let to = holds.objects.then(|| self.temporary(holds))?;
        self.ops.push(Op::Opaque(Opaque { to: Some(to), sees_world: true, ..Opaque::default() }));
        Some(to.variable)
    }

    pub fn define(&mut self, var: Var) -> Target {
        self.defines.insert(Variable::of(var));
        // A global may hold nothing yet, so the machine does not know all that it holds.
        let is_plain_object = !self.survey.holds(var).scalars && !self.survey.is_private(var);
        Target { is_object: self.survey.is_boxed(var) || is_plain_object, ..Target::of(Variable::of(var)) }
    }

    /// Makes new bindings, all at once.
    pub fn bind_all(&mut self, bindings: &[(Var, Operand)]) {
        let (survey, mut moves) = (self.survey, Vec::new());
        for &(var, mut value) in bindings.iter().filter(|(var, _)| survey.holds(*var).objects) {
            if survey.code.vars[var].storage == Storage::Global && !survey.is_private(var) {
                self.write(Atom::Global(var), value);
                continue;
            }
            if survey.is_boxed(var) {
                value = Some(self.allocate(false, [(survey.field(Part::Contents(var)), value)]));
            }
            moves.push((self.define(var), value));
        }
        if !moves.is_empty() {
            self.ops.push(Op::Move(moves));
        }
    }

    /// Writes through to a cell or a global, and binds anything else.
    pub fn write(&mut self, place: Atom, value: Operand) {
        let Some(var) = place.var().filter(|&var| self.survey.holds(var).objects) else { return };
        let (into, part) = match place {
            Atom::Global(_) if !self.survey.is_private(var) => (Some(Variable::WORLD), Part::Global(var)),
            _ if self.survey.is_boxed(var) => (self.home(place), Part::Contents(var)),
            _ => return self.bind_all(&[(var, value)]),
        };
        self.ops.extend(into.map(|into| Op::Store { into, field: self.survey.field(part), value }));
    }

    /// The function's private globals outlast it.
    pub fn give(&mut self, value: Operand) {
        let globals = self.survey.private_globals(self.survey.code.instructions[self.point].function);
        let globals: Vec<_> = globals.map(|var| self.used(Variable::of(var))).collect();
        if !globals.is_empty() {
            self.ops.push(Op::Escape(globals));
        }
        self.defines.insert(Variable::RESULT);
        self.ops.push(Op::Move(vec![(Target::of(Variable::RESULT), value)]));
    }

    pub fn pass<'o>(&mut self, block: BlockId, arguments: impl Iterator<Item = &'o ir::Operand>) {
        let parameters = self.survey.code.blocks[block].parameters.iter();
        let bindings: Vec<_> =
            parameters.zip(arguments).map(|(&var, argument)| (var, self.read(argument.atom))).collect();
        self.bind_all(&bindings);
    }

    pub fn narrow(&mut self, narrowings: &[Narrowing]) {
        for narrowing in narrowings {
            if self.survey.holds(narrowing.var).objects {
                let value = self.read(narrowing.source);
                self.bind_all(&[(narrowing.var, value)]);
            }
        }
    }

    pub fn closure(&mut self, function: FunctionId, captures: &[Atom]) -> Operand {
        let survey = self.survey;
        let captured = survey.code.functions[function].captures.iter().zip(captures);
        let fields: Vec<_> =
            captured.map(|(&var, &atom)| (survey.field(Part::Capture(var)), self.home(atom))).collect();
        (!captures.is_empty()).then(|| self.allocate(!survey.code.features.julia, fields))
    }
}
