//! Finding nodes by their text. In the graphs, a function that is not drawn is found too.

use egui::{Id, Key, Margin, Role, TextEdit, Ui, WidgetInfo};

use super::actions::Action;
use super::app::App;
use crate::Tab;
use crate::diagram::Diagram;
use crate::text::count;

#[derive(Default)]
pub struct Search {
    pub text: String,
    pub wants_focus: bool,
}

impl Search {
    pub fn matches(&self, diagram: &Diagram) -> Vec<usize> {
        (0..diagram.nodes.len()).filter(|&index| self.finds(&diagram.nodes[index].text("\n"))).collect()
    }

    fn finds(&self, text: &str) -> bool {
        !self.text.is_empty() && text.to_lowercase().contains(&self.text.to_lowercase())
    }
}

impl App<'_> {
    /// It is laid out from right to left.
    pub fn search_box(&mut self, ui: &mut Ui) {
        let id = Id::unique("search");
        if std::mem::take(&mut self.search.wants_focus) {
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        let field = TextEdit::singleline(&mut self.search.text).id(id).hint_text("Search  /").return_key(None);
        let response = ui.add(field.desired_width(130.0).margin(Margin::symmetric(6, 4)));
        response.widget_info(|| WidgetInfo::labeled(Role::TextInput, true, "Search"));
        if self.search.text.is_empty() {
            return;
        }
        let found = self.search.matches(&self.figure.diagram);
        let is_entered = ui.memory(|memory| memory.has_focus(id)) && ui.input(|input| input.key_pressed(Key::Enter));
        if found.is_empty() {
            return self.search_beyond(ui, is_entered);
        }
        ui.weak(format!("{} found", found.len()));
        if is_entered {
            let last = self.chosen.and_then(|key| self.figure.diagram.find(key));
            let next = found.iter().copied().find(|&index| Some(index) > last).unwrap_or(found[0]);
            self.actions.push(Action::Choose(self.figure.diagram.nodes[next].key));
            self.camera.reveal(self.figure.layout.boxes[next]);
        }
    }

    fn search_beyond(&mut self, ui: &mut Ui, is_entered: bool) {
        let functions =
            self.definitions.iter().filter(|it| self.query.tab != Tab::Trees && self.search.finds(&it.name));
        let functions: Vec<_> = functions.collect();
        let Some(&closest) = functions.iter().min_by_key(|it| it.name.len()) else {
            ui.weak("none found");
            return;
        };
        ui.weak(format!("{} elsewhere", count(functions.len(), "function")));
        if is_entered {
            self.actions.push(Action::Function(closest.clone()));
        }
    }
}
