//! What the text alone says about functions and variables.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::items;
use crate::ir::{Atom, Code, FunctionId, Op, Point, Storage, Undefined, Var};

pub struct Links {
    /// The instructions that make closures of each function.
    pub makers: SecondaryMap<FunctionId, SmallVec<[Point; 1]>>,
    /// Whether the user's code may hand a Julia iterator a state that it never gave.
    pub may_forge_states: bool,
    /// What each variable is a copy or a view of. One that merges paths has several.
    sources: SecondaryMap<Var, SmallVec<[Atom; 1]>>,
}

impl Links {
    pub fn new(code: &Code) -> Self {
        let (makers, sources) = Default::default();
        let mut links = Self { makers, may_forge_states: items::may_forge_states(code), sources };
        for (point, instruction) in &code.instructions {
            match instruction.op {
                Op::Closure { function, .. } => links.makers[function].push(point),
                Op::Check { var, source, undefined: Undefined::Fails } => links.sources[var].push(source),
                Op::Bind { var, value } if code.vars[var].storage == Storage::Plain => {
                    links.sources[var].push(value.atom);
                }
                _ => {}
            }
            let jumping = instruction.op.target().into_iter().flat_map(|target| &target.narrowings);
            jumping.chain(&instruction.narrowings).for_each(|it| links.sources[it.var].push(it.source));
        }
        links
    }

    /// The first name of what a variable holds. Both hold the same wherever both are in scope.
    pub fn first_name(&self, code: &Code, var: Var) -> Var {
        self.origins(var).skip(1).take_while(|&it| code.vars[it].storage == Storage::Plain).last().unwrap_or(var)
    }

    /// The variable that this one was copied from at the start. If that is a cell, it may have changed since.
    pub fn origin(&self, var: Var) -> Var {
        self.origins(var).last().unwrap_or(var)
    }

    fn origins(&self, var: Var) -> impl Iterator<Item = Var> {
        let source = |&copy: &Var| if let [only] = self.sources[copy][..] { only.var() } else { None };
        std::iter::successors(Some(var), source)
    }
}
