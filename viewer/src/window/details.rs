//! Words for what is chosen: a node, the heap at a line, or else the function's allocations and how to go on.

use absdb_engine::shape::{FunctionShape, LineShape};
use egui::{Grid, RichText, ScrollArea, Ui};

use super::actions::Action;
use super::app::App;
use crate::Tab;
use crate::diagram::{Key, Node, states, trees};
use crate::text::{form_at, label, printable, some_of};

/// The most rows of a table, or pairs of aliases.
const LISTED: usize = 100;

impl App<'_> {
    pub fn details(&mut self, ui: &mut Ui) {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().interact_size.y = 17.0;
            if let Some(node) = self.chosen_node().cloned() {
                return self.node_details(ui, &node);
            }
            let hint = match self.query.tab {
                Tab::Trees => "Click a line to see the heap before it, or a node to see its source and its aliases.",
                Tab::Calls => "Click a function to see its calls. Double-click it to centre the graph on it.",
                Tab::States => "Click a state to see its variables. Double-click a function to unfold it.",
            };
            if let Some(shape) = self.shape().filter(|_| self.query.tab == Tab::Trees) {
                let line = self.query.line.and_then(|line| trees::line_with_heap(shape, line));
                match shape.lines.iter().find(|it| Some(it.line) == line) {
                    Some(heap) => return heap_details(ui, heap),
                    None => self.site_details(ui, shape),
                }
            }
            ui.weak(hint);
            ui.weak(
                "Drag or scroll to move the picture; Ctrl and the wheel zoom. Click a line's number for a breakpoint.",
            );
        });
    }

    fn node_details(&mut self, ui: &mut Ui, node: &Node) {
        ui.horizontal_wrapped(|ui| {
            ui.label(RichText::new(&node.title).monospace().size(15.0));
            ui.weak(node.look.meaning());
        });
        match node.key {
            Key::Function(index) => _ = ui.horizontal(|ui| self.function_buttons(ui, index)),
            Key::State(state) => {
                let function = self.driver.folded().owner(state);
                self.button(ui, "Fold", "Show this function as one node", Action::Fold(function));
            }
            Key::Object(_) => {}
        }
        node.facts.iter().for_each(|fact| _ = ui.monospace(fact));
        if let Key::State(state) = node.key {
            states::locals(self.driver.session().machine(), state).iter().for_each(|local| _ = ui.monospace(local));
        }
    }

    fn function_buttons(&mut self, ui: &mut Ui, index: usize) {
        if self.query.tab == Tab::States {
            self.button(ui, "Unfold", "Show its states", Action::Open(Key::Function(index)));
        }
        let Some(function) = self.definition_of(index) else { return };
        for (tab, text) in [(Tab::Trees, "Its alias trees"), (Tab::Calls, "Its calls"), (Tab::States, "Its states")] {
            if (tab, self.query.tab) != (Tab::States, Tab::States) && ui.button(text).clicked() {
                self.actions.extend([Action::Function(function.clone()), Action::Show(tab)]);
            }
        }
    }

    fn site_details(&self, ui: &mut Ui, shape: &FunctionShape) {
        if shape.sites.is_empty() {
            return;
        }
        ui.heading("Allocations");
        let program = self.driver.session().program();
        let rows = shape
            .sites
            .iter()
            .map(|site| (format!("{} {}", site.at, form_at(&site.at, program)), trees::lifetime(site)));
        table(ui, "sites", rows.collect());
        ui.separator();
    }
}

fn heap_details(ui: &mut Ui, heap: &LineShape) {
    ui.heading(format!("Before line {}", heap.line));
    if heap.objects.is_empty() {
        ui.label("No live variable points to an object.");
    }
    let may: Vec<_> = heap.may_alias.iter().filter(|pair| !heap.must_alias.contains(pair)).collect();
    for (heading, pairs) in [("Must alias", heap.must_alias.iter().collect()), ("May alias", may)] {
        let pairs: Vec<_> = pairs.iter().map(|[one, other]| format!("{one} and {other}")).collect();
        if !pairs.is_empty() {
            ui.monospace(printable(&format!("{heading}: {}", some_of(&pairs, LISTED))));
        }
    }
    let rows = heap.objects.iter().map(|object| {
        (
            trees::name(&object.variables),
            trees::origin(object.path.as_deref(), std::slice::from_ref(&object.site), object.generation),
        )
    });
    table(ui, "objects", rows.collect());
}

fn table(ui: &mut Ui, name: &str, rows: Vec<(String, String)>) {
    Grid::new(name).spacing([16.0, 2.0]).show(ui, |ui| {
        for (subject, fact) in rows.iter().take(LISTED) {
            ui.monospace(label(subject));
            ui.label(RichText::new(fact).monospace().weak());
            ui.end_row();
        }
    });
    if rows.len() > LISTED {
        ui.weak(format!("and {} more", rows.len() - LISTED));
    }
}
