//! Which local variables a function may still read at each of its points.

use cranelift_entity::EntityRef;

use super::{Atom, Code, Destination, Filter, FunctionId, Narrowing, Op, Point, Storage, Target, Var};

pub struct Liveness {
    first: Point,
    /// The variables live just before each instruction, sorted.
    before: Vec<Vec<Var>>,
}

impl Liveness {
    pub(crate) fn of(code: &Code, function: FunctionId) -> Self {
        let function = &code.functions[function];
        let mut liveness = Self { first: function.first, before: vec![Vec::new(); function.points().count()] };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for point in function.points().rev() {
                let live = liveness.transfer(code, point);
                changed |= live != liveness.before(point);
                liveness.before[point.index() - function.first.index()] = live;
            }
        }
        liveness
    }

    pub fn before(&self, point: Point) -> &[Var] {
        &self.before[point.index() - self.first.index()]
    }

    fn transfer(&self, code: &Code, point: Point) -> Vec<Var> {
        let instruction = &code.instructions[point];
        let mut live = Live(Vec::new());
        if instruction.op.falls_through() {
            live.0 = self.before(point.next()).to_vec();
            live.narrow(code, &instruction.narrowings);
        }
        match &instruction.op {
            Op::Bind { var, value } => live.bind(*var).read(value.atom),
            Op::Assign { place, value } => live.write(code, *place).read(value.atom),
            Op::Declare { cells } => live.0.retain(|var| !cells.contains(var)),
            Op::Check { var, source, .. } => live.bind(*var).read(*source),
            Op::Closure { place, captures, .. } => {
                live.write(code, *place);
                captures.iter().for_each(|atom| live.read(*atom));
            }
            Op::Call { callee, arguments, result } => {
                if let Destination::Var(place) = result {
                    live.write(code, *place);
                }
                arguments.iter().chain([callee]).for_each(|operand| live.read(operand.atom));
            }
            Op::Branch { test: value, .. } | Op::Return { value } => live.read(value.atom),
            Op::Jump { .. } | Op::Exit => {}
        }
        if let Some(target) = instruction.op.target() {
            live.0.extend(self.along(code, target).0);
        }
        if let Some(catch) = code.catches[point].expand() {
            let catch = &code.blocks[catch];
            live.0.extend(self.before(catch.start).iter().filter(|var| !catch.parameters.contains(var)));
        }
        live.0.sort_unstable();
        live.0.dedup();
        live.0
    }

    fn along(&self, code: &Code, target: &Target) -> Live {
        let block = &code.blocks[target.block];
        let mut live = Live(self.before(block.start).to_vec());
        live.0.retain(|var| !block.parameters.contains(var));
        target.arguments.iter().for_each(|operand| live.read(operand.atom));
        live.narrow(code, &target.narrowings);
        live
    }
}

/// A set of variables on its way backward through an instruction.
struct Live(Vec<Var>);

impl Live {
    fn read(&mut self, atom: Atom) {
        if let Atom::Local(var) | Atom::Captured(var, _) = atom {
            self.0.push(var);
        }
    }

    fn bind(&mut self, bound: Var) -> &mut Self {
        self.0.retain(|&var| var != bound);
        self
    }

    /// Writing to a cell needs the cell.
    fn write(&mut self, code: &Code, place: Atom) -> &mut Self {
        match place {
            Atom::Local(var) if code.vars[var].storage == Storage::Plain => return self.bind(var),
            cell => self.read(cell),
        }
        self
    }

    fn narrow(&mut self, code: &Code, narrowings: &[Narrowing]) {
        for narrowing in narrowings.iter().rev() {
            self.bind(narrowing.var).read(narrowing.source);
            if let Filter::Compares(id) = narrowing.filter {
                code.comparisons[id].other.into_iter().for_each(|other| self.read(other));
            }
        }
    }
}
