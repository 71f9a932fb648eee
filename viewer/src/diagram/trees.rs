//! The alias forest of one function, with the heap at one line brought forward.

use std::collections::BTreeMap;

use absdb_engine::inspect::Definition;
use absdb_engine::shape::{ForestNode, FunctionShape, NodeKind, Shapes, SiteShape};
use absdb_engine::{Position, Program};

use super::neighbourhood::{Skeleton, Tie};
use super::{Diagram, Key, Link, Look, Node};
use crate::layout::Flow;
use crate::query::Query;
use crate::text::{count, form_at, label, printable, some_of};

/// The most places or names in one sentence.
const LISTED: usize = 12;

/// What pictures need of [`Shapes`]. Unlike that, it can be sent between threads.
pub struct Findings {
    functions: Vec<FunctionShape>,
    node_limit: usize,
    assumptions: usize,
}

impl From<Shapes> for Findings {
    fn from(shapes: Shapes) -> Self {
        Self { functions: shapes.functions, node_limit: shapes.node_limit, assumptions: shapes.assumptions.len() }
    }
}

pub fn diagram(shapes: &Findings, query: &Query, program: &Program) -> Diagram {
    let Some(function) = &query.function else { return Diagram::empty("Alias trees", "No function is reached.") };
    let mut title = format!("Alias trees of {}", label(&function.name));
    let Some(shape) = shape_of(shapes, function) else { return Diagram::empty(title, "It is never called.") };
    if shape.summarised {
        let cause = format!("Its heap has more than {} nodes, or does not settle", shapes.node_limit);
        return Diagram::empty(title, format!("{cause}, so all that it makes is taken to escape."));
    }
    if shape.forest.nodes.is_empty() {
        return Diagram::empty(title, "It makes no object, and looks at none.");
    }
    let line = query.line.and_then(|line| line_with_heap(shape, line));
    title.extend(line.map(|line| format!(", before line {line}")));
    let mut diagram = forest(shape, line, query, program);
    if diagram.nodes.is_empty() {
        diagram.notes.push("No object is live here.".to_owned());
    }
    if let (Some(line), None) = (query.line, line) {
        diagram.notes.push(format!("None of its code starts on or after line {line}, so all lines are shown."));
    }
    if shapes.assumptions > 0 {
        let assumptions = count(shapes.assumptions, "assumption");
        diagram.notes.push(format!("The analysis rests on {assumptions}, which `absdb shape` lists."));
    }
    Diagram { title, ..diagram }
}

/// A Julia method with optional arguments is several functions at one place, of which the largest has its body.
pub fn shape_of<'a>(shapes: &'a Findings, function: &Definition) -> Option<&'a FunctionShape> {
    let here = shapes.functions.iter().filter(|shape| is_of(shape, function));
    here.max_by_key(|shape| (shape.summarised, shape.forest.nodes.len()))
}

/// The function that is likeliest to be worth a look: one that allocates in a loop, and has much to show that fits.
pub fn most_telling<'a>(shapes: &Findings, all: &'a [Definition], limit: usize) -> Option<&'a Definition> {
    let worth = |shape: &&FunctionShape| {
        let (nodes, fields) = (&shape.forest.nodes, &shape.forest.edges);
        let fits = nodes.len() <= limit / 2 && fields.len() <= field_limit(limit);
        let own = nodes.iter().filter(|node| node.kind != NodeKind::Context && !node.variables.is_empty());
        (!nodes.is_empty(), fits, shape.sites.iter().any(|site| site.in_loop), own.count(), nodes.len())
    };
    let best = shapes.functions.iter().rev().max_by_key(worth)?;
    all.iter().find(|function| is_of(best, function))
}

/// The first line from `line` on for which the heap is known.
pub fn line_with_heap(shape: &FunctionShape, line: u32) -> Option<u32> {
    let with_objects = shape.forest.nodes.iter().flat_map(|node| node.lines.iter().copied());
    shape.lines.iter().map(|it| it.line).chain(with_objects).filter(|&other| other >= line).min()
}

/// An object is named by the variables that point to it.
pub fn name(variables: &[String]) -> String {
    format!("{{{}}}", variables.join(", "))
}

/// Where an object is from, in a few words: the caller's heap, or a site and its generation there.
pub fn origin(path: Option<&str>, sites: &[Position], generation: Option<u32>) -> String {
    let generation = match generation {
        Some(0) => "gen 0".to_owned(),
        Some(most) => format!("gen ≤ {most}"),
        None => "gen ≤ ∞".to_owned(),
    };
    match path {
        Some(path) => label(&format!("was {path}")),
        None => format!("site {} · {generation}", label(&some_of(sites, 1))),
    }
}

/// The lifetime of an allocation's objects, in a few words.
pub fn lifetime(site: &SiteShape) -> String {
    let cells = site.cells.map_or("unbounded".to_owned(), |cells| count(cells as usize, "cell"));
    format!("{cells}, {}", if site.escapes { "escapes" } else { "local" })
}

/// The variables that may point to a node's object without being among its own, as one of a γ node's may.
pub fn possible_aliases(shape: &FunctionShape, node: &ForestNode, line: Option<u32>) -> Vec<String> {
    let is_wanted =
        |at: u32| node.lines.contains(&at) && line.is_none_or(|line| line == at || !node.lines.contains(&line));
    let pairs = shape.lines.iter().filter(|it| is_wanted(it.line)).flat_map(|it| &it.may_alias);
    let touching = pairs.filter(|pair| pair.iter().any(|name| node.variables.contains(name)));
    let mut names: Vec<_> = touching.flatten().filter(|name| !node.variables.contains(name)).cloned().collect();
    names.sort();
    names.dedup();
    names
}

fn is_of(shape: &FunctionShape, function: &Definition) -> bool {
    shape.at == function.at && shape.name == function.name
}

fn forest(shape: &FunctionShape, line: Option<u32>, query: &Query, program: &Program) -> Diagram {
    let nodes = &shape.forest.nodes;
    let is_live = |index: usize| line.is_none_or(|line| nodes[index].lines.contains(&line));
    let is_heap_alone = query.live_only && line.is_some();
    let mut skeleton = Skeleton::default();
    for (index, node) in nodes.iter().enumerate().filter(|&(index, _)| !is_heap_alone || is_live(index)) {
        skeleton.add_node(Key::Object(index));
        if let Some(parent) = node.parent.filter(|_| !is_heap_alone) {
            let tie = Tie::new(Key::Object(parent), Key::Object(index), Link::Becomes);
            skeleton.add_tie(Tie { is_faded: !is_live(parent) || !is_live(index), ..tie });
        }
    }
    let mut fields = fields(shape, line);
    if is_heap_alone || fields.len() > field_limit(query.limit()) {
        fields.retain(|tie| !tie.is_faded);
    }
    if fields.len() <= field_limit(query.limit()) {
        fields.drain(..).for_each(|tie| skeleton.add_tie(tie));
    }
    let live: Vec<_> = (0..nodes.len()).filter(|&index| line.is_some() && is_live(index)).map(Key::Object).collect();
    let mut diagram = skeleton.around(&live, query.limit(), |key| {
        let Key::Object(index) = key else { unreachable!("a forest holds only objects") };
        Node {
            is_faded: !is_live(index),
            facts: facts(shape, &nodes[index], line),
            ..node(key, &nodes[index], program)
        }
    });
    diagram.latent = fields.into_iter().filter_map(|tie| tie.edge_in(&diagram)).collect();
    Diagram { flow: Flow::Either, ..diagram }
}

/// More field edges than this would hide the trees.
fn field_limit(nodes: usize) -> usize {
    nodes / 4
}

/// Fields that join the same two nodes in the same way share an edge.
fn fields(shape: &FunctionShape, line: Option<u32>) -> Vec<Tie> {
    let mut names = BTreeMap::<_, Vec<&str>>::new();
    for edge in &shape.forest.edges {
        let is_faded = line.is_some_and(|line| !edge.lines.contains(&line));
        names.entry((edge.from, edge.to, edge.weak, is_faded)).or_default().push(&edge.field);
    }
    let ties = names.into_iter().map(|((from, to, is_weak, is_faded), names)| {
        let link = if is_weak { Link::Weak } else { Link::Strong };
        Tie { from: Key::Object(from), to: Key::Object(to), link, label: label(&some_of(&names, 2)), is_faded }
    });
    ties.collect()
}

fn node(key: Key, object: &ForestNode, program: &Program) -> Node {
    let (look, sign) = match object.kind {
        NodeKind::Allocation => (Look::Allocation, ""),
        NodeKind::Phi => (Look::Phi, "φ "),
        NodeKind::Summary => (Look::Summary, ""),
        NodeKind::Context => (Look::Context, "γ "),
        _ => (Look::Variables, ""),
    };
    let loose = object.loose_variables.iter().map(|variable| format!("{variable}?"));
    let variables: Vec<_> = object.variables.iter().cloned().chain(loose).collect();
    let mut node = Node::new(key, look, label(&(sign.to_owned() + &name(&variables))));
    if look == Look::Phi {
        node.lines.push(format!("{}: paths meet", object.at.line));
    } else if look != Look::Context || object.parent.is_some() {
        node.lines.push(label(&format!("{}: {}", object.at.line, form_at(&object.at, program))));
    }
    node.lines.push(origin(object.path.as_deref(), &object.sites, object.generation));
    node.places = [&object.at].into_iter().chain(&object.sites).cloned().collect();
    node.places.dedup();
    node
}

fn facts(shape: &FunctionShape, object: &ForestNode, line: Option<u32>) -> Vec<String> {
    let is_exact = object.loose_variables.is_empty();
    let mut facts = vec![match &object.variables[..] {
        [] if is_exact => "No live variable points to it.".to_owned(),
        [] => "No variable is known to point to it.".to_owned(),
        [only] if is_exact => format!("Only {only} points to it."),
        [only] => format!("{only} points to it."),
        all => format!("These are aliases, and point to it: {}.", all.join(", ")),
    }];
    if !is_exact {
        let loose = some_of(&object.loose_variables, LISTED);
        facts.push(format!("These have too many possible objects to tell, and may point to it: {loose}."));
    }
    let others = possible_aliases(shape, object, line);
    if object.kind == NodeKind::Context && !others.is_empty() {
        facts.push(format!("The caller may have passed the same object as: {}.", some_of(&others, LISTED)));
    }
    let sites = some_of(&object.sites, LISTED);
    facts.push(match (&object.path, object.kind, object.generation) {
        (Some(path), ..) => format!("It was {path} when the function was called."),
        (_, NodeKind::Summary, _) => format!("It stands for objects that are made at or under {sites}."),
        (_, _, Some(0)) => format!("It is the newest live object from {sites}."),
        (_, _, Some(most)) => {
            format!("It was made at {sites}, which has up to {} live.", count(most as usize, "newer object"))
        }
        (_, _, None) => format!("It was made at {sites}, which may have any number of newer objects live."),
    });
    let own_sites = shape.sites.iter().filter(|site| object.sites.contains(&site.at)).take(LISTED);
    facts.extend(own_sites.map(|site| format!("Site {}: {}.", site.at, lifetime(site))));
    if !object.lines.is_empty() {
        let lines = if object.lines.len() == 1 { "line" } else { "lines" };
        facts.push(format!("It may be live before {lines} {}.", some_of(&object.lines, LISTED)));
    }
    facts.iter().map(|fact| printable(fact)).collect()
}
