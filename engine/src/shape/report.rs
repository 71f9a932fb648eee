//! The findings of shape analysis, in the terms of the source.

use std::collections::BTreeMap;

use serde::Serialize;

use super::aliases::{Alias, Aliases, Facts};
use super::analysis::Analysis;
use super::language::Root;
use super::lifetimes::{Lifetime, Route, Runs};
use super::object::Origin;
use super::sets::{Count, NODE_LIMIT};
use super::view::AliasForest;
use crate::ir::{FunctionId, Op, Point};
use crate::machine::{Machine, Settings};
use crate::report::Assumption;
use crate::source::{Position, Span};

/// All that shape analysis has found. It serialises to the JSON of `absdb shape`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Shapes {
    /// The version of this layout.
    pub format: u32,
    /// Whether the machine had reached its fixpoint. If not, nothing is known and there are no functions.
    pub complete: bool,
    /// The settings of the machine.
    pub settings: Settings,
    /// The most nodes that a heap may have before its function is summarised.
    pub node_limit: usize,
    /// The user's functions that are reached, in the order of the source, with the top level last.
    pub functions: Vec<FunctionShape>,
    /// What the machine could not model.
    pub assumptions: Vec<Assumption>,
}

/// The heap of one function, over all its calls.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FunctionShape {
    /// Its name.
    pub name: String,
    /// Where it is defined.
    pub at: Position,
    /// It passed a limit. So it has no lines and no forest, and its sites may have only [`Route::Unknown`].
    pub summarised: bool,
    /// Its heap grew so large that objects were pooled, or variables were no longer told apart.
    pub crowded: bool,
    /// Its allocations, in order.
    pub sites: Vec<SiteShape>,
    /// Each line of the first file at which one of its reached instructions starts.
    pub lines: Vec<LineShape>,
    /// How its objects come to have the names that they have.
    pub forest: AliasForest,
}

/// An allocation, or a call of the library that leaves new objects behind.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct SiteShape {
    /// Where it is.
    pub at: Position,
    /// Whether one of its objects may outlive the call that made it.
    pub escapes: bool,
    /// How it may.
    pub routes: Vec<Route>,
    /// The most of its objects that can be live at once in the whole program, if there is a bound.
    pub cells: Option<u32>,
    /// The most objects that it leaves each time it runs, if there is a bound.
    pub each: Option<u32>,
    /// Whether it is in a loop of its function.
    pub in_loop: bool,
}

/// The heap just before the first instruction of a line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LineShape {
    /// The line, from 1.
    pub line: u32,
    /// The objects that live variables may point to. Two that share a variable never both exist.
    pub objects: Vec<ObjectShape>,
    /// The live variables that may hold one object.
    pub may_alias: Vec<[String; 2]>,
    /// Those among them that hold the same object whenever either holds one.
    pub must_alias: Vec<[String; 2]>,
}

/// An object, named by the variables that point to it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct ObjectShape {
    /// Where it is made. For one out of a summary, the call or the allocation; for one from the caller, the function.
    pub site: Position,
    /// The variables, sorted.
    pub variables: Vec<String>,
    /// The most objects from the same site that are younger and live, if there is a bound.
    pub generation: Option<u32>,
    /// [`NodeKind::Allocation`], [`NodeKind::Summary`] or [`NodeKind::Context`].
    pub kind: NodeKind,
    /// For one from the caller, how the function got to it, such as `p.next`. `*` is any further fields.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub path: Option<String>,
}

/// What a node stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum NodeKind {
    /// An object of a known site. In the forest, as it is when it is made.
    Allocation,
    /// Its parent's object, after a change to its variables or its fields.
    Variables,
    /// An object as it is where paths merge.
    Phi,
    /// Any number of objects, or one that was taken out of such a node.
    Summary,
    /// An object that was there before the call (γ). Two of these may be one object.
    Context,
}

impl Machine {
    pub(crate) fn shapes_of(&self, mut wanted: Vec<FunctionId>) -> Shapes {
        let code = self.program().code();
        wanted.sort_by_key(|id| (code.entries.contains(id), code.functions[*id].span.start));
        let analysis = self.is_done().then(|| Analysis::new(self));
        let functions = analysis.iter().flat_map(|analysis| {
            let runs = analysis.runs();
            let reached = wanted.iter().filter(|&&id| analysis[id].is_reached() && Some(id) != code.open_entry);
            reached.map(move |&id| analysis.function_shape(id, &runs))
        });
        Shapes {
            format: 1,
            complete: self.is_done(),
            settings: self.settings().clone(),
            node_limit: NODE_LIMIT,
            functions: functions.collect(),
            assumptions: self.assumptions(),
        }
    }
}

impl Analysis<'_> {
    /// The first reached instruction of each line of the file that a function is defined in.
    pub fn lines(&self, id: FunctionId) -> BTreeMap<u32, Point> {
        let (code, mut lines) = (self.survey.code, BTreeMap::new());
        let file = self.file_of(id);
        for point in code.functions[id].points().filter(|point| self[id].lowered.steps.contains_key(point)) {
            let at = self.position(point);
            if at.file == file && !matches!(code.instructions[point].op, Op::Exit) {
                lines.entry(at.line).or_insert(point);
            }
        }
        lines
    }

    /// The top level spans all files, and is taken to be in the first.
    fn file_of(&self, id: FunctionId) -> usize {
        let code = self.survey.code;
        if code.entries.first() == Some(&id) { 0 } else { code.sources.position(code.functions[id].span).file }
    }

    pub fn position(&self, point: Point) -> Position {
        self.survey.code.sources.position(self.survey.code.instructions[point].span)
    }

    /// The object as each of the places that it may come from.
    pub fn describe(
        &self,
        id: FunctionId,
        origin: &Origin,
        generation: Count,
        variables: &[String],
    ) -> Vec<ObjectShape> {
        let code = self.survey.code;
        let (kind, spans): (_, Vec<Span>) = match origin {
            Origin::Made { site, .. } => (NodeKind::Allocation, vec![code.instructions[site.at].span]),
            Origin::Mixed(births) => {
                (NodeKind::Summary, births.iter().map(|&birth| code.instructions[birth].span).collect())
            }
            Origin::Context(_) => (NodeKind::Context, vec![code.functions[id].span]),
        };
        let (generation, path) = (generation.bound(), self.path_text(id, origin));
        let shape = |span| ObjectShape {
            site: code.sources.position(span),
            variables: variables.to_vec(),
            generation,
            kind,
            path: path.clone(),
        };
        spans.into_iter().map(shape).collect()
    }

    fn path_text(&self, id: FunctionId, origin: &Origin) -> Option<String> {
        let (code, path) = (self.survey.code, origin.path()?);
        let fields = path.fields().filter(|&field| !self.survey.is_contents(field));
        let mut parts: Vec<String> = fields.map(|field| self.survey.field_name(field)).collect();
        match path.root {
            Root::Parameter(index) => {
                let mut parameters = code.functions[id]
                    .clauses
                    .iter()
                    .filter_map(|it| code.blocks[it.block].parameters.get(index as usize));
                parts.insert(0, parameters.find_map(|&var| code.var_name(var)).unwrap_or("argument").into());
            }
            Root::Callee if parts.is_empty() => parts.push("(this closure)".into()),
            Root::World if parts.is_empty() => parts.push("(globals)".into()),
            Root::World if parts[0] == "[]" => return Some("(a constant)".into()),
            _ => {}
        }
        parts.extend(path.is_deep.then(|| "*".into()));
        Some(parts.join("."))
    }

    fn function_shape(&self, id: FunctionId, runs: &Runs) -> FunctionShape {
        let (code, aliases, points) = (self.survey.code, Aliases::new(self, id), self.lines(id));
        let shown = points.iter().filter(|_| self.file_of(id) == 0);
        let facts = shown.filter_map(|(&line, &point)| Some((line, aliases.before(self, point).transpose()?)));
        let lines: Result<Vec<_>, _> =
            facts.map(|(line, facts)| facts.map(|it| self.line_shape(id, line, &it))).collect();
        FunctionShape {
            name: code.function_name(id),
            at: code.sources.position(code.functions[id].span),
            summarised: self[id].solution.is_none() || lines.is_err(),
            crowded: self[id].solution.as_ref().is_some_and(|solution| solution.findings.losses.was_crowded),
            sites: self.site_shapes(id, runs),
            forest: if lines.is_ok() { self.forest(id, &points) } else { AliasForest::default() },
            lines: lines.unwrap_or_default(),
        }
    }

    /// Instructions at one position, as from a macro that is used twice, are one site.
    fn site_shapes(&self, id: FunctionId, runs: &Runs) -> Vec<SiteShape> {
        let (code, mut sites) = (self.survey.code, BTreeMap::<_, SiteShape>::new());
        for Lifetime { site, routes, cells, each } in self.lifetimes(id, runs) {
            // The top level begins by setting up the library's own globals.
            if code.sources.in_library(code.instructions[site].span) {
                continue;
            }
            let (at, lowered) = (self.position(site), &self[id].lowered);
            let blank = SiteShape {
                at: at.clone(),
                escapes: false,
                routes: Vec::new(),
                cells: Some(0),
                each: Some(0),
                in_loop: false,
            };
            let shape = sites.entry((at.file, at.line, at.column)).or_insert(blank);
            shape.escapes |= !routes.is_empty();
            shape.routes.extend(routes);
            shape.routes.sort_unstable();
            shape.routes.dedup();
            shape.cells = shape.cells.zip(cells.bound()).and_then(|(one, other)| one.checked_add(other));
            shape.each = shape.each.zip(each.bound()).map(|(one, other)| one.max(other));
            shape.in_loop |= lowered.plan.steps[lowered.steps[&site]].is_in_loop;
        }
        sites.into_values().collect()
    }

    fn line_shape(&self, id: FunctionId, line: u32, facts: &Facts) -> LineShape {
        let name = |holder: usize| self.survey.name(facts.holders[holder].var).unwrap_or_default().to_owned();
        let mut shape = LineShape { line, objects: Vec::new(), may_alias: Vec::new(), must_alias: Vec::new() };
        for held in &facts.objects {
            let variables: Vec<_> = held.holders.iter().copied().map(name).collect();
            shape.objects.extend(self.describe(id, &held.origin, held.generation, &variables));
        }
        shape.objects.sort();
        shape.objects.dedup();
        for &(one, other, alias) in &facts.pairs {
            shape.may_alias.push([one, other].map(name));
            shape.must_alias.extend((alias == Alias::Must).then(|| [one, other].map(name)));
        }
        shape
    }
}
