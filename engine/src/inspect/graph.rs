//! The state graph, the call graph and the control-flow graph, as petgraph graphs and as DOT.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_entity::EntityRef;
use petgraph::dot::Dot;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::LookupError;
use super::cfg::Cfg;
use super::listing::Listing;
use crate::Machine;
use crate::ir::{FunctionId, Op};

/// Which graph to draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Graph<'a> {
    /// The states found so far. Its edges need the machine's history.
    States,
    /// Which functions have called which, and where. Calls within the library are left out.
    Calls,
    /// The blocks of the functions that have this name, or of all that the user wrote.
    Cfg(Option<&'a str>),
}

type Labelled = DiGraph<String, String>;

impl Machine {
    /// A graph whose nodes and edges are their labels.
    pub fn graph(&self, graph: Graph<'_>) -> Result<DiGraph<String, String>, LookupError> {
        Ok(match graph {
            Graph::States => self.state_graph(),
            Graph::Calls => self.call_graph(),
            Graph::Cfg(function) => self.flow_graph(&self.program().functions(function)?),
        })
    }

    /// A graph in Graphviz's notation. Control characters in labels are spelt out.
    pub fn dot(&self, graph: Graph<'_>) -> Result<String, LookupError> {
        let graph = self.graph(graph)?.map(|_, label| printable(label) + "\n", |_, label| printable(label));
        let shape = |_, _| "shape = box fontname = monospace ".to_owned();
        Ok(Dot::with_attr_getters(&graph, &[], &|_, _| String::new(), &shape).to_string())
    }

    fn state_graph(&self) -> Labelled {
        let (code, mut graph) = (&self.tables.code, Labelled::new());
        for (id, state) in &self.tables.states.all {
            let (at, context) = (self.position(self.span_of(id)), self.context_text(state.context));
            let context = if context.is_empty() { context } else { format!(" [{context}]") };
            let (function, instruction) = (self.title(self.function_of(id)), Listing(code).instruction(state.point));
            graph.add_node(format!("{function} {at}{context}\n{instruction}"));
        }
        let transitions: BTreeSet<_> =
            self.store.history.iter().flat_map(|history| history.transitions.iter()).collect();
        for &(from, to) in transitions {
            let label = match code.instructions[self.state_of(from).point].op {
                Op::Exit => "return",
                Op::Call { .. } if self.state_of(from).kont != self.state_of(to).kont => "call",
                _ => "",
            };
            graph.add_edge(NodeIndex::new(from.index()), NodeIndex::new(to.index()), label.to_owned());
        }
        graph
    }

    fn call_graph(&self) -> Labelled {
        let (code, states) = (&self.tables.code, &self.tables.states);
        let (mut graph, mut nodes) = (Labelled::new(), FxHashMap::default());
        let mut node = |function: FunctionId| {
            let (definition, title) = (&code.functions[function], self.title(function));
            // All instances of a library procedure are one node.
            let own = (!definition.in_library).then_some(function);
            *nodes.entry((own, title.clone())).or_insert_with(|| {
                graph.add_node(own.map_or(title.clone(), |_| format!("{title}\n{}", self.position(definition.span))))
            })
        };
        let mut sites = BTreeMap::<_, BTreeSet<_>>::new();
        for kont in states.konts() {
            let callee = states.function(kont);
            let is_users = !code.functions[callee].in_library;
            if is_users {
                node(callee);
            }
            let callers = self.callers(kont).filter(|&caller| is_users || !self.in_library(caller));
            for caller in callers.flat_map(|caller| self.user_states(caller)) {
                sites.entry((node(self.function_of(caller)), node(callee))).or_default().insert(self.span_of(caller));
            }
        }
        for ((from, to), spans) in sites {
            let places: Vec<String> = spans.into_iter().map(|span| self.position(span).to_string()).collect();
            graph.add_edge(from, to, places.join(", "));
        }
        graph
    }

    fn flow_graph(&self, functions: &[FunctionId]) -> Labelled {
        let (code, mut graph) = (&*self.tables.code, Labelled::new());
        for &function in functions {
            let cfg = Cfg::of(code, function);
            let mut nodes = BTreeMap::new();
            for block in cfg.blocks() {
                let reached = if self.tables.states.reached(code.blocks[block].start) { "" } else { " (not reached)" };
                let head = format!("{}: {}{reached}", self.title(function), Listing(code).head(block));
                let lines = cfg.points(block).map(|point| format!("\n  {}", Listing(code).instruction(point)));
                nodes.insert(block, graph.add_node(head + &lines.collect::<String>()));
            }
            for (&block, &from) in &nodes {
                for next in cfg.successors(block) {
                    graph.add_edge(from, nodes[&next], String::new());
                }
            }
        }
        graph
    }
}

fn printable(label: &str) -> String {
    let spelt = |c: char| match c {
        '\0'..='\t' | '\x0b'..='\x1f' | '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
            format!("\\x{:x};", u32::from(c))
        }
        _ => c.to_string(),
    };
    label.chars().map(spelt).collect()
}
