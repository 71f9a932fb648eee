//! The controls: those of the session along the top, and those of the picture above it.

use absdb_sessions::{Cutoff, Reason};
use egui::{
    Align, Button, ComboBox, Key, Label, Layout, PopupCloseBehavior, RichText, Role, ScrollArea, TextEdit, Ui,
    WidgetInfo,
};

use super::actions::Action;
use super::app::App;
use super::style::palette;
use crate::Tab;
use crate::diagram::states;
use crate::text::{count, label, printable};

const LIST_HEIGHT: f32 = 360.0;
const LIST_WIDTH: f32 = 300.0;

impl App<'_> {
    pub fn toolbar(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            for (tab, key) in Tab::ALL.into_iter().zip(1..) {
                let button = ui.add(Button::selectable(self.query.tab == tab, tab.name()));
                self.actions.extend(button.on_hover_text(format!("Key: {key}")).clicked().then_some(Action::Show(tab)));
            }
            ui.separator();
            self.function_list(ui);
            ui.separator();
            let machine = self.driver.session().machine();
            let (is_running, has_begun, has_more) = (self.driver.is_running(), machine.steps() > 0, !machine.is_done());
            ui.add_enabled_ui(has_begun, |ui| {
                self.button(ui, "Start", "Go back to step 0. Key: Home", Action::Start);
                self.button(ui, "Back", "Undo a step. Key: b", Action::Back);
            });
            ui.add_enabled_ui(has_more, |ui| {
                self.button(ui, "Step", "Take a step. Key: s", Action::Step);
                let run = if is_running { "Pause" } else { "Continue" };
                self.button(ui, run, "Run to a breakpoint or the fixpoint, or pause. Key: c", Action::ToggleRun);
            });
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let other = if ui.visuals().dark_mode { "Light" } else { "Dark" };
                self.button(ui, other, "Change the theme. Key: t", Action::ToggleTheme);
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(Label::new(self.status(ui)).truncate())
                });
            });
        });
    }

    pub fn heading(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                self.button(ui, "Fit", "Show the whole picture. Key: f", Action::Fit);
                self.button(ui, "+", "Zoom in. Key: +, or Ctrl and the wheel", Action::ZoomIn);
                self.button(ui, "−", "Zoom out. Key: -, or Ctrl and the wheel", Action::ZoomOut);
                self.search_box(ui);
                self.option(ui);
                let title = Label::new(RichText::new(&self.figure.diagram.title).heading()).truncate();
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(title));
            });
        });
    }

    pub fn button(&mut self, ui: &mut Ui, text: &str, hint: &str, action: Action) {
        self.actions.extend(ui.button(text).on_hover_text(hint).clicked().then_some(action));
    }

    /// The one control that only this picture has.
    fn option(&mut self, ui: &mut Ui) {
        let is_unfolded =
            |app: &Self| !app.driver.is_running() && !states::unfolded(app.driver.folded(), &app.query).is_empty();
        let (mut is_on, text, hint, action) = match self.query.tab {
            Tab::Trees if self.query.line.is_none() => return,
            Tab::Trees => {
                (self.query.live_only, "Live only", "Hide what is not live here. Key: l", Action::ToggleLiveOnly)
            }
            Tab::States if is_unfolded(self) => {
                return self.button(ui, "Fold all", "Show each function as one node", Action::FoldAll);
            }
            _ => (self.query.library, "Library", "Show the library's procedures too", Action::ToggleLibrary),
        };
        self.actions.extend(ui.checkbox(&mut is_on, text).on_hover_text(hint).clicked().then_some(action));
    }

    fn status(&self, ui: &Ui) -> RichText {
        let (stop, stats, palette) = (&self.driver.stop, self.driver.session().machine().stats(), palette(ui));
        let figures = format!("step {} · {}", stats.steps, count(stats.states, "state"));
        let (news, colour) = match (&self.driver.failure, stop.cutoff, &stop.alarm) {
            (Some(error), ..) => (error.to_string(), palette.red),
            _ if self.driver.is_running() => (format!("running, {} waiting", stats.frontier), palette.ink),
            (_, Some(Cutoff::Interrupt), _) => (format!("paused, {} waiting", stats.frontier), palette.amber),
            (_, Some(cutoff), _) => (format!("{cutoff}, so the result is incomplete"), palette.amber),
            (.., Some(alarm)) => (format!("new alarm at {}: {}", alarm.at, alarm.message), palette.red),
            _ => match (stop.reason, stop.breakpoint) {
                (Reason::Fixpoint, _) => ("fixpoint".to_owned(), palette.faint),
                (_, Some(number)) => (format!("at breakpoint {number}"), palette.ink),
                _ => (format!("{} waiting", stats.frontier), palette.faint),
            },
        };
        RichText::new(printable(&format!("{figures} · {news}"))).color(colour)
    }

    fn function_list(&mut self, ui: &mut Ui) {
        let chosen = self.query.function.as_ref().map_or("Choose a function".to_owned(), |it| label(&it.name));
        let list =
            ComboBox::from_id_salt("function").selected_text(chosen).width(170.0).height(2.0 * LIST_HEIGHT).truncate();
        let shown = list.close_behavior(PopupCloseBehavior::CloseOnClickOutside).show_ui(ui, |ui| self.functions(ui));
        shown.response.widget_info(|| WidgetInfo::labeled(Role::ComboBox, true, "Function"));
        if shown.inner.is_none() {
            self.filter.clear();
        }
    }

    /// Typing narrows the list, and Enter takes the first.
    fn functions(&mut self, ui: &mut Ui) {
        ui.set_width(LIST_WIDTH);
        let field =
            ui.add(TextEdit::singleline(&mut self.filter).hint_text("Type to narrow").desired_width(f32::INFINITY));
        field.widget_info(|| WidgetInfo::labeled(Role::TextInput, true, "Narrow"));
        field.request_focus();
        let filter = self.filter.to_lowercase();
        let mut functions: Vec<_> =
            self.definitions.iter().filter(|it| it.name.to_lowercase().contains(&filter)).collect();
        functions.sort_by_key(|it| (it.name.to_lowercase() != filter, it.name.contains('@')));
        let mut picked = functions.first().filter(|_| ui.input(|input| input.key_pressed(Key::Enter)));
        let (rows, height) = (ScrollArea::vertical().max_height(LIST_HEIGHT), ui.spacing().interact_size.y);
        rows.auto_shrink([false, true]).show_rows(ui, height, functions.len(), |ui, range| {
            for function in &functions[range] {
                let is_chosen = self.query.function.as_ref() == Some(function);
                let place = RichText::new(label(&function.at.to_string())).weak();
                if ui
                    .add(
                        Button::selectable(is_chosen, label(&function.name))
                            .right_text(place)
                            .frame_when_inactive(is_chosen),
                    )
                    .clicked()
                {
                    picked = Some(function);
                }
            }
        });
        if let Some(&function) = picked {
            self.actions.push(Action::Function(function.clone()));
            ui.close();
        }
    }
}
