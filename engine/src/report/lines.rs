//! Turns the solutions for one function into facts about its blocks and lines.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::findings::{self, written_points};
use super::flow::{BlockFlow, FunctionFlow, LineFlow};
use super::value::{Summary, ValueReport};
use crate::domain::Value;
use crate::flow::analysis::{Analysis, Solved};
use crate::flow::cfg::Stage;
use crate::flow::graph::Node;
use crate::flow::liveness::Liveness;
use crate::flow::moves;
use crate::flow::places::{Name, Path, PathId};
use crate::flow::reaching::{Reaching, reported};
use crate::flow::sparse::Side;
use crate::flow::thrown::Thrown;
use crate::ir::{Atom, BinderId, BlockId, Code, Constant, FunctionId, Literal, Op, Operand, Point, Storage, Var};
use crate::machine::object::Field;
use crate::source::Span;

/// In a function with more variables than this, a line lists only those that it mentions.
const MAX_LISTED: usize = 200;

/// What all functions share.
pub struct Annotator<'a> {
    analysis: Analysis<'a>,
    thrown: Thrown,
    described: FxHashMap<Value, ValueReport>,
    heads: FxHashMap<Point, BlockId>,
}

struct Function<'s, 'a> {
    shared: &'s mut Annotator<'a>,
    code: &'a Code,
    solved: Solved,
    reaching: Reaching,
    liveness: Liveness,
    /// The block of each instruction.
    blocks: FxHashMap<Point, BlockId>,
}

#[derive(Default)]
struct Facts {
    values: BTreeMap<String, ValueReport>,
    reaching: BTreeMap<String, Vec<u32>>,
}

impl<'a> Annotator<'a> {
    pub fn new(analysis: Analysis<'a>, thrown: Thrown) -> Self {
        let heads = analysis.calls.code().blocks.iter().map(|(id, block)| (block.start, id)).collect();
        Self { analysis, thrown, described: FxHashMap::default(), heads }
    }

    pub fn function(&mut self, id: FunctionId) -> FunctionFlow {
        let (code, solved) = (self.analysis.calls.code(), self.analysis.solve(id));
        let (reaching, liveness) =
            (Reaching::of(&mut self.analysis, &solved), Liveness::of(&self.analysis, &solved.cfg));
        let in_block = |block: &mut Option<BlockId>, point| {
            *block = self.heads.get(&point).copied().or(*block);
            Some(block.map(|block| (point, block)))
        };
        let blocks = code.functions[id].points().scan(None, in_block).flatten().collect();
        let reached = solved.cfg.graph.size() > 1;
        let mut function = Function { shared: self, code, solved, reaching, liveness, blocks };
        FunctionFlow {
            name: code.function_name(id),
            at: code.sources.position(code.functions[id].span),
            reached,
            blocks: function.block_facts(),
            lines: if reached { function.line_facts() } else { Vec::new() },
            unreachable: if reached { findings::unreachable(code, &function.solved) } else { Vec::new() },
            dead_stores: findings::dead_stores(code, &function.solved, &function.liveness),
            throws: findings::throws(code, &function.solved, &function.shared.thrown),
            ruled_out: Vec::new(),
        }
    }

    fn describe(&mut self, value: Value) -> ValueReport {
        self.described.entry(value).or_insert_with(|| Summary::of(self.analysis.machine(), [value]).report()).clone()
    }
}

impl Function<'_, '_> {
    fn block_facts(&mut self) -> Vec<BlockFlow> {
        let points = self.code.functions[self.solved.cfg.function].points();
        let heads = points.filter_map(|point| Some((*self.shared.heads.get(&point)?, self.solved.node(point)?)));
        let (blocks, heads): (Vec<BlockId>, Vec<Node>) = heads.unzip();
        let live = self.liveness.before(&heads);
        blocks.into_iter().zip(heads).zip(live).map(|((block, head), live)| self.block(block, head, &live)).collect()
    }

    fn block(&mut self, block: BlockId, head: Node, live: &[Var]) -> BlockFlow {
        let (code, cfg) = (self.code, &self.solved.cfg);
        let mut above = std::iter::successors(cfg.dominators.parent(head), |&node| cfg.dominators.parent(node));
        let idom = above.find_map(|node| if let Stage::At(point) = cfg.stage(node) { Some(point) } else { None });
        let function = &code.functions[cfg.function];
        let ahead = std::iter::successors(Some(code.blocks[block].start), |&point| {
            (point != function.exit).then(|| point.next())
        });
        let span =
            ahead.map(|point| self.span(point)).find(|&span| !code.sources.in_library(span)).unwrap_or(function.span);
        let parameters = code.blocks[block].parameters.iter().filter_map(|&var| reported(code, var));
        let variables = parameters.chain(self.reaching.merged(head)).collect();
        let paths = self.solved.merged_paths(head);
        let cells = live.iter().filter(|&&var| code.vars[var].storage == Storage::Cell);
        let cells = cells.filter_map(|&var| reported(code, var)).take(MAX_LISTED).collect();
        BlockFlow {
            id: block.to_string(),
            at: code.sources.position(span),
            idom: idom.map(|point| self.blocks[&point].to_string()),
            summary: self.facts(head, span, &variables, &paths).values,
            known: self.facts(head, span, &cells, &[]).values,
        }
    }

    fn line_facts(&mut self) -> Vec<LineFlow> {
        let mut by_line = BTreeMap::<u32, Vec<Point>>::new();
        for point in written_points(self.code, self.solved.cfg.function) {
            let at = self.code.sources.position(self.span(point));
            if at.file == 0 {
                by_line.entry(at.line).or_default().push(point);
            }
        }
        // A jump into a loop comes before the facts that the loop's own line has on every round.
        let rank = |point: &&Point| {
            (self.solved.node(**point).is_none(), matches!(self.code.instructions[**point].op, Op::Jump { .. }))
        };
        let firsts: Vec<Point> =
            by_line.values().filter_map(|points| points.iter().min_by_key(rank).copied()).collect();
        let nodes: Vec<Node> = firsts.iter().filter_map(|&point| self.solved.node(point)).collect();
        let (live, paths) = (self.liveness.before(&nodes), self.solved.bounded_paths(&nodes));
        let mut along = live.into_iter().zip(paths).zip(self.shared.thrown.onward(&self.solved, &nodes));
        let mut lines = Vec::new();
        for ((&line, points), first) in by_line.iter().zip(firsts) {
            let (span, node) = (self.span(first), self.solved.node(first));
            let (Facts { values, reaching }, live, throws) = match node.and_then(|node| Some((node, along.next()?))) {
                Some((node, ((live, paths), throws))) => {
                    (self.facts(node, span, &self.listed(points), &paths), self.live_names(node, span, &live), throws)
                }
                None => Default::default(),
            };
            let reads = self.reads(points).into_iter().filter(|name| values.contains_key(name)).collect();
            let (at, block) = (self.code.sources.position(span), self.blocks[&first].to_string());
            lines.push(LineFlow { line, at, block, reached: node.is_some(), values, reaching, live, throws, reads });
        }
        lines
    }

    /// The variables to list for a line that has these instructions.
    fn listed(&self, points: &[Point]) -> BTreeSet<BinderId> {
        if self.reaching.variables.len() <= MAX_LISTED {
            return self.reaching.variables.keys().copied().collect();
        }
        let ops = || points.iter().map(|&point| &self.code.instructions[point].op);
        let operands = ops().flat_map(|op| op.operands().map(|it| it.atom).chain(moves::reads(op)));
        let vars = operands.filter_map(Atom::var).chain(ops().filter_map(Op::result));
        vars.filter_map(|var| reported(self.code, var)).collect()
    }

    /// The variables that these instructions name, callees aside, and the tracked fields that they load.
    fn reads(&self, points: &[Point]) -> BTreeSet<String> {
        let (code, ops) = (self.code, points.iter().map(|&point| &self.code.instructions[point].op));
        let operands = ops.flat_map(|op| op.operands().skip(usize::from(matches!(op, Op::Call { .. }))));
        let spelled = |operand: &&Operand| {
            operand.atom.var().and_then(|var| code.var_name(var)) == Some(code.sources.text(operand.span))
        };
        let names = operands.filter(spelled).map(|operand| code.sources.text(operand.span).to_owned());
        let loads = points.iter().filter_map(|&point| self.solved.places.access(point)).filter(|access| access.is_load);
        names.chain(loads.filter_map(|access| self.spell(Name::Path(access.path)))).collect()
    }

    /// Values and definitions. Where two variables have one name, the inner one comes later and wins.
    fn facts(&mut self, node: Node, span: Span, variables: &BTreeSet<BinderId>, paths: &[PathId]) -> Facts {
        let (code, mut facts) = (self.code, Facts::default());
        let mut visible: Vec<_> = variables.iter().copied().filter(|&it| self.is_visible(node, span, it)).collect();
        visible.sort_by_key(|&variable| (code.binders[variable].scope.is_some(), code.binders[variable].span));
        for variable in visible {
            let name = code.symbols.name(code.binders[variable].name);
            let value = self.reaching.value(&mut self.shared.analysis, &self.solved, node, variable);
            let definitions = self.reaching.before(&self.solved, node, variable).definitions;
            let positions = definitions.iter().map(|&span| code.sources.position(span));
            let lines: BTreeSet<_> = positions.filter(|at| at.file == 0).map(|at| at.line).collect();
            facts.values.insert(name.to_owned(), self.shared.describe(value));
            facts.reaching.insert(name.to_owned(), lines.into_iter().collect());
        }
        for name in paths.iter().map(|&path| Name::Path(path)) {
            if let Some((text, value)) = self.spell(name).zip(self.solved.known(Side::In, node, name).value) {
                facts.values.insert(text, self.shared.describe(value));
            }
        }
        facts
    }

    fn live_names(&self, node: Node, span: Span, live: &[Var]) -> Vec<String> {
        let is_local = |&variable: &BinderId| self.code.binders[variable].scope.is_some();
        let shown = live
            .iter()
            .filter_map(|&var| self.code.vars[var].binder)
            .filter(is_local)
            .filter(|&variable| self.is_visible(node, span, variable));
        let names: BTreeSet<_> =
            shown.map(|variable| self.code.symbols.name(self.code.binders[variable].name)).collect();
        names.into_iter().map(str::to_owned).collect()
    }

    /// Whether a variable is in scope and may have been given a value. A macro's template sees more than its text says.
    fn is_visible(&self, node: Node, span: Span, variable: BinderId) -> bool {
        let is_inside = self.code.functions[self.solved.cfg.function].span.contains(span);
        self.reaching.variables.contains_key(&variable)
            && self.code.binders[variable]
                .scope
                .is_none_or(|scope| !is_inside || (scope.start..scope.end).contains(&span.start))
            && !self.reaching.before(&self.solved, node, variable).definitions.is_empty()
    }

    /// A place as the source would write it, unless it starts at a temporary.
    fn spell(&self, name: Name) -> Option<String> {
        let path = match name {
            Name::Var(var) => return self.code.var_name(var).map(str::to_owned),
            Name::Path(path) => &self.solved.places.paths[path],
        };
        Some(spell_field(self.code, &self.spell(path.holder)?, path))
    }

    fn span(&self, point: Point) -> Span {
        self.code.instructions[point].span
    }
}

fn spell_field(code: &Code, holder: &str, path: &Path) -> String {
    match path.field {
        Field::Member(place) => {
            let key = code.instructions[path.first].op.operands().nth(2).map(|key| key.atom);
            match key.and_then(|key| if let Atom::Constant(key) = key { Some(&code.constants[key]) } else { None }) {
                Some(Constant::Literal(Literal::Symbol(name))) => format!("{holder}.{}", code.symbols.name(*name)),
                _ => format!("{holder}[{}]", place + 1),
            }
        }
        Field::Car => format!("(car {holder})"),
        Field::Cdr | Field::Relinked => format!("(cdr {holder})"),
        Field::Element(index) => format!("(vector-ref {holder} {})", index.unwrap_or_default()),
        Field::Slot(record_type, index) => {
            format!("{holder}.{}", code.symbols.name(code.record_types[record_type].fields[index as usize]))
        }
    }
}
