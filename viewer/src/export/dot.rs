//! A diagram in Graphviz's notation.

use super::svg::hex;
use crate::diagram::{Diagram, Link, Look};
use crate::figure::palette::Palette;
use crate::layout::Flow;

pub fn write(diagram: &Diagram, palette: &Palette) -> String {
    let caption = diagram.notes.iter().fold(diagram.title.clone(), |text, note| text + "\n" + note);
    let direction = if diagram.flow == Flow::Right { "LR" } else { "TB" };
    let (paper, ink) = (hex(palette.paper), hex(palette.ink));
    let mut lines = vec![
        format!(r#"graph [label={} labelloc=t rankdir={direction} bgcolor="{paper}"]"#, quoted(&caption)),
        format!(r#"graph [fontname=monospace fontcolor="{ink}"]"#),
        "node [fontname=monospace]".to_owned(),
        "edge [fontname=monospace]".to_owned(),
    ];
    let colours = |line, text, is_faded| {
        let [line, text] = [line, text].map(|colour| hex(palette.wash(colour, if is_faded { 0.4 } else { 1.0 })));
        format!(r#"color="{line}" fontcolor="{text}""#)
    };
    for (index, node) in diagram.nodes.iter().enumerate() {
        let shape = match node.look {
            Look::Allocation => "shape=box penwidth=2.5",
            Look::Phi => "shape=ellipse",
            Look::Summary => "shape=box3d",
            Look::Context | Look::Waiting | Look::Library => "shape=box style=dashed",
            Look::Variables | Look::Function | Look::State => "shape=box style=rounded",
        };
        let colours = colours(palette.node(node.look), palette.ink, node.is_faded);
        lines.push(format!("n{index} [label={} {shape} {colours}]", quoted(&node.text("\n"))));
    }
    for edge in diagram.edges.iter().chain(&diagram.latent) {
        let style = match edge.link {
            Link::Becomes => "arrowhead=none weight=10",
            Link::Weak | Link::Resume | Link::Return => "style=dashed",
            Link::Strong | Link::Next | Link::Call => "style=solid",
        };
        let colours = colours(palette.edge(edge.link), palette.edge(edge.link), edge.is_faded);
        lines.push(format!("n{} -> n{} [label={} {style} {colours}]", edge.from, edge.to, quoted(&edge.label)));
    }
    format!("digraph {{\n    {}\n}}\n", lines.join("\n    "))
}

/// Graphviz reads entities in a label, as well as backslashes.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\n"))
}
