//! Gives the operands of each comparison narrower names on both edges of its branch.
//!
//! No instruction moves, and no variable loses its number. Where edges meet that have each narrowed a variable, all of
//! them bind one new name, which serves as a φ. A name for a cell or a global lasts until that may be written.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::{Fact, Writes, facts};
use crate::ir::{
    Atom, Code, Comparison, Filter, FunctionId, Instruction, Kinds, Narrowing, Op, Point, Storage, Var, VarInfo,
};
use crate::primitives;

/// The most variables that have a narrower name at once. Past it, the oldest goes back to its own.
const MAX_NAMES: usize = 16;

/// Variables, each with the name that it goes by.
type Names = Vec<(Var, Var)>;

#[derive(Clone, Copy)]
enum Edge {
    Next(Point),
    Jump(Point),
}

struct Renamer<'a> {
    plain: &'a Code,
    code: Code,
    writes: Writes,
    /// The edges that lead ahead to each point, with the names on them.
    arriving: FxHashMap<Point, Vec<(Edge, Names)>>,
    /// For the head of a loop, its last instruction.
    loop_ends: FxHashMap<Point, Point>,
    /// The heads of the loops that can be entered in the middle.
    tangled: EntitySet<Point>,
    /// How many instructions make a closure of each function.
    makers: SecondaryMap<FunctionId, u32>,
    read: EntitySet<Var>,
}

/// The same program, in which comparisons narrow their operands.
pub fn narrowed(plain: &Code) -> Code {
    let (arriving, loop_ends, tangled, makers, read) = Default::default();
    let (code, writes) = (plain.clone(), Writes::of(plain));
    let mut renamer = Renamer { plain, code, writes, arriving, loop_ends, tangled, makers, read };
    renamer.survey();
    // A function is numbered after the one around it, so it knows by then what it has captured.
    for function in plain.functions.values() {
        let mut names = None;
        for point in function.points() {
            let here = renamer.arrive(point, names);
            names = renamer.pass(point, here);
        }
        function.points().rev().for_each(|point| renamer.drop_unread(point));
    }
    renamer.code
}

impl Renamer<'_> {
    fn survey(&mut self) {
        let mut jumps = Vec::new();
        for (point, instruction) in &self.plain.instructions {
            if let Op::Closure { function, .. } = instruction.op {
                self.makers[function] += 1;
            }
            let blocks = instruction.op.target().map(|target| target.block).into_iter();
            for start in blocks.map(|block| self.plain.blocks[block].start) {
                jumps.push((start, point));
                if start <= point {
                    self.loop_ends.insert(start, point);
                }
            }
        }
        jumps.sort_unstable();
        for (&head, &end) in &self.loop_ends {
            let inward = &jumps[jumps.partition_point(|&(to, _)| to <= head)..];
            if inward.iter().take_while(|&&(to, _)| to <= end).any(|(_, from)| !(head..=end).contains(from)) {
                self.tangled.insert(head);
            }
        }
    }

    /// The names at a point, given those that fall through to it.
    fn arrive(&mut self, point: Point, fallen: Option<Names>) -> Names {
        let mut edges = self.arriving.remove(&point).unwrap_or_default();
        let mut names = match (fallen, point.previous()) {
            (fallen, _) if edges.is_empty() => fallen.unwrap_or_default(),
            (fallen, previous) => {
                edges.extend(previous.map(Edge::Next).zip(fallen));
                self.merge(&edges, !self.loop_ends.contains_key(&point))
            }
        };
        if self.loop_ends.contains_key(&point) {
            names.retain(|&(var, _)| self.writes.is_fixed(self.plain, var) && !self.tangled.contains(point));
        }
        names
    }

    fn merge(&mut self, edges: &[(Edge, Names)], may_bind: bool) -> Names {
        let mut merged = Names::new();
        for &(var, first) in &edges[0].1 {
            let Some(own) = edges.iter().map(|(_, names)| lookup(names, var)).collect::<Option<Vec<_>>>() else {
                continue;
            };
            if own.iter().all(|&name| name == first) {
                merged.push((var, first));
            } else if may_bind {
                let joint = self.view_of(var, edges[0].0);
                for (&(edge, _), name) in edges.iter().zip(own) {
                    self.add(
                        edge,
                        Narrowing { var: joint, source: Atom::Local(name), filter: Filter::Kinds(Kinds::all()) },
                    );
                }
                merged.push((var, joint));
            }
        }
        merged
    }

    /// Renames what an instruction reads. Gives the names that fall through, if control does.
    fn pass(&mut self, point: Point, mut names: Names) -> Option<Names> {
        let instruction = &self.plain.instructions[point];
        self.rename_reads(point, &names);
        names.retain(|&(var, _)| !self.may_write(instruction, var));
        if let Some(target) = instruction.op.target() {
            let (edge, mut names) = (Edge::Jump(point), names.clone());
            self.follow(edge, &mut names);
            if let Op::Branch { target, .. } | Op::Jump { target } = &mut self.code.instructions[point].op {
                let captures = &self.code.functions[instruction.function].captures;
                target.arguments.iter_mut().for_each(|argument| rename(&mut argument.atom, &names, captures));
            }
            let start = self.plain.blocks[target.block].start;
            if start > point {
                self.arriving.entry(start).or_default().push((edge, names));
            }
        }
        instruction.op.falls_through().then(|| {
            self.follow(Edge::Next(point), &mut names);
            names
        })
    }

    fn may_write(&self, instruction: &Instruction, var: Var) -> bool {
        let runs_code = || match &instruction.op {
            Op::Call { callee, .. } => {
                self.plain.primitive(callee.atom).is_none_or(|id| primitives::row(id).has_effects())
            }
            _ => false,
        };
        instruction.op.result() == Some(var)
            || matches!(&instruction.op, Op::Declare { cells } if cells.contains(&var))
            || (!self.writes.outlasts_calls(self.plain, var, instruction.function) && runs_code())
    }

    fn rename_reads(&mut self, point: Point, names: &Names) {
        let Code { instructions, functions, vars, .. } = &mut self.code;
        let Instruction { op, function: reader, .. } = &mut instructions[point];
        let outer = &functions[*reader].captures;
        match op {
            Op::Bind { value, .. }
            | Op::Assign { value, .. }
            | Op::Return { value }
            | Op::Branch { test: value, .. } => {
                rename(&mut value.atom, names, outer);
            }
            Op::Call { callee, arguments, .. } => {
                arguments.iter_mut().chain([callee]).for_each(|operand| rename(&mut operand.atom, names, outer));
            }
            Op::Check { source, .. } => rename(source, &Names::new(), outer),
            Op::Closure { function, captures, .. } => {
                // A closure keeps a cell itself, and not what that once held.
                let is_plain = |atom: &&mut Atom| atom.var().is_some_and(|var| vars[var].storage == Storage::Plain);
                captures.iter_mut().filter(is_plain).for_each(|atom| rename(atom, names, outer));
                if self.makers[*function] == 1 && *function > *reader {
                    let own = functions[*function].captures.iter_mut();
                    own.zip(&*captures).for_each(|(own, atom)| *own = atom.var().unwrap_or(*own));
                }
            }
            Op::Declare { .. } | Op::Jump { .. } | Op::Exit => {}
        }
    }

    /// Takes in the narrowings that an edge has, and adds those that a comparison gives.
    fn follow(&mut self, edge: Edge, names: &mut Names) {
        let (Edge::Next(point) | Edge::Jump(point)) = edge;
        let instruction = &self.plain.instructions[point];
        for narrowing in narrowings(&mut self.code.instructions[point], edge) {
            rename(&mut narrowing.source, names, &self.code.functions[instruction.function].captures);
        }
        // The jump that closes a loop gets to its head without the call before it.
        if self.loop_ends.contains_key(&point) {
            return;
        }
        let Op::Branch { when, .. } = instruction.op else { return };
        for fact in facts(self.plain, point, when == matches!(edge, Edge::Jump(_))) {
            self.learn(edge, fact, names);
            if let Some(right) = fact.right {
                self.learn(
                    edge,
                    Fact { left: right, relation: fact.relation.mirrored(), right: Some(fact.left), ..fact },
                    names,
                );
            }
        }
    }

    /// Narrows the left side of a fact.
    fn learn(&mut self, edge: Edge, fact: Fact, names: &mut Names) {
        let (Edge::Next(branch) | Edge::Jump(branch)) = edge;
        let Some(call) = branch.previous().map(|call| &self.plain.instructions[call]) else { return };
        // The call may have narrowed its operands already, and what follows it reads those names.
        let after_call =
            |atom| call.narrowings.iter().rfind(|it| it.source == atom).map_or(atom, |it| Atom::Local(it.var));
        let (mut source, mut other) = (after_call(fact.left), fact.right.map(after_call));
        let Some(subject) = source.var().filter(|&var| !self.may_write(call, var)) else { return };
        if other.and_then(Atom::var).is_some_and(|var| self.may_write(call, var)) {
            return;
        }
        let captures = &self.code.functions[call.function].captures;
        other.iter_mut().chain([&mut source]).for_each(|atom| rename(atom, names, captures));
        let is_64_bits = matches!(call.op, Op::Call { callee, .. } if self.plain.primitive(callee.atom).is_none());
        let Fact { relation, is_denial, .. } = fact;
        let id = self.code.comparisons.push(Comparison { relation, other, is_denial, is_64_bits });
        let var = self.view_of(subject, edge);
        self.add(edge, Narrowing { var, source, filter: Filter::Compares(id) });
        names.retain(|&(named, _)| named != subject);
        if names.len() >= MAX_NAMES {
            names.remove(0);
        }
        names.push((subject, var));
    }

    fn add(&mut self, edge: Edge, narrowing: Narrowing) {
        let (Edge::Next(point) | Edge::Jump(point)) = edge;
        let held = narrowings(&mut self.code.instructions[point], edge);
        *held = held.iter().copied().chain([narrowing]).collect();
    }

    fn view_of(&mut self, var: Var, edge: Edge) -> Var {
        let (Edge::Next(point) | Edge::Jump(point)) = edge;
        let owner = self.plain.instructions[point].function;
        let slot = self.code.functions[owner].slots;
        self.code.functions[owner].slots += 1;
        self.code.vars.push(VarInfo {
            binder: self.plain.vars[var].binder,
            storage: Storage::Plain,
            narrowed: true,
            owner,
            slot,
        })
    }

    /// New names only travel forward, so one backward pass finds those that nothing reads.
    fn drop_unread(&mut self, point: Point) {
        let (Code { instructions, comparisons, .. }, read) = (&mut self.code, &mut self.read);
        let instruction = &mut instructions[point];
        read.extend(instruction.op.operands().filter_map(|operand| operand.atom.var()));
        if let Op::Closure { captures, .. } = &instruction.op {
            read.extend(captures.iter().filter_map(|atom| atom.var()));
        }
        for edge in [Edge::Next(point), Edge::Jump(point)] {
            let held = narrowings(instruction, edge);
            let is_needed = |read: &EntitySet<Var>, var: Var| var.index() < self.plain.vars.len() || read.contains(var);
            for narrowing in held.iter().rev() {
                if is_needed(read, narrowing.var) {
                    read.extend(narrowing.source.var());
                    if let Filter::Compares(id) = narrowing.filter {
                        read.extend(comparisons[id].other.and_then(Atom::var));
                    }
                }
            }
            if !held.iter().all(|narrowing| is_needed(read, narrowing.var)) {
                *held = held.iter().copied().filter(|narrowing| is_needed(read, narrowing.var)).collect();
            }
        }
    }
}

fn narrowings(instruction: &mut Instruction, edge: Edge) -> &mut Box<[Narrowing]> {
    match (&mut instruction.op, edge) {
        (Op::Branch { target, .. } | Op::Jump { target }, Edge::Jump(_)) => &mut target.narrowings,
        _ => &mut instruction.narrowings,
    }
}

fn lookup(names: &Names, var: Var) -> Option<Var> {
    names.iter().find_map(|&(named, name)| (named == var).then_some(name))
}

/// Makes an atom use the name that its variable goes by, in a function that has captured `captures`.
fn rename(atom: &mut Atom, names: &Names, captures: &[Var]) {
    match (*atom, atom.var().and_then(|var| lookup(names, var))) {
        (_, Some(name)) => *atom = Atom::Local(name),
        (Atom::Captured(_, index), None) => *atom = Atom::Captured(captures[index as usize], index),
        _ => {}
    }
}
