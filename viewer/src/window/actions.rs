//! All that the user can ask of the window, by key or by pointer, and what comes of it.

use absdb_engine::inspect::Definition;
use absdb_sessions::{Command, Reason, Stride};
use egui::{Event, Key as Button, Modifiers, Theme, Ui, ViewportCommand};

use super::app::App;
use crate::Tab;
use crate::diagram::{Key, states};
use crate::query::{MAX_NODES, function_at, has_line};

const ZOOM_STEP: f32 = 1.25;

#[derive(Clone, Debug)]
pub enum Action {
    Show(Tab),
    Function(Definition),
    /// A line of the file that is shown. Choosing it again lets it go.
    Line(u32),
    /// The line before or after the chosen one.
    NextLine {
        is_forward: bool,
    },
    ToggleBreakpoint(u32),
    Choose(Key),
    /// A double click: a function is centred or unfolded, and a state is centred.
    Open(Key),
    Fold(usize),
    FoldAll,
    /// Lets go of the search, the node or the line, in that order.
    Clear,
    ToggleLiveOnly,
    ToggleLibrary,
    MoreNodes,
    Start,
    Back,
    Step,
    ToggleRun,
    Fit,
    ZoomIn,
    ZoomOut,
    ToggleTheme,
    Close,
}

const KEYS: &[(Button, Action)] = &[
    (Button::Num1, Action::Show(Tab::Trees)),
    (Button::Num2, Action::Show(Tab::Calls)),
    (Button::Num3, Action::Show(Tab::States)),
    (Button::ArrowUp, Action::NextLine { is_forward: false }),
    (Button::ArrowDown, Action::NextLine { is_forward: true }),
    (Button::Escape, Action::Clear),
    (Button::L, Action::ToggleLiveOnly),
    (Button::Home, Action::Start),
    (Button::B, Action::Back),
    (Button::S, Action::Step),
    (Button::C, Action::ToggleRun),
    (Button::F, Action::Fit),
    (Button::Plus, Action::ZoomIn),
    (Button::Equals, Action::ZoomIn),
    (Button::Minus, Action::ZoomOut),
    (Button::T, Action::ToggleTheme),
    (Button::Q, Action::Close),
];

impl App<'_> {
    /// Takes the keys that are commands out of the input, in order. All that follows the search's key is left to it.
    pub fn read_keys(&mut self, ui: &Ui) {
        self.search.wants_focus |= ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, Button::F));
        if ui.text_edit_focused() || ui.any_popup_open() {
            return;
        }
        let is_left = |event: &Event| match event {
            _ if self.search.wants_focus => true,
            Event::Text(text) => {
                self.search.wants_focus = text == "/";
                false
            }
            Event::Key { key, pressed: true, modifiers, .. } if !modifiers.command && !modifiers.alt => {
                let action = KEYS.iter().find(|(button, _)| button == key).map(|(_, action)| action);
                self.actions.extend(action.cloned());
                action.is_none()
            }
            _ => true,
        };
        ui.input_mut(|input| input.events.retain(is_left));
    }

    pub fn act(&mut self, action: Action, ui: &Ui) {
        match action {
            Action::Show(tab) => (self.query.tab, self.query.nodes, self.chosen) = (tab, None, None),
            Action::Function(function) => self.go_to(&function, None),
            Action::Line(line) if self.chosen_line() == Some(line) => self.query.line = None,
            Action::Line(line) => self.choose_line(line),
            Action::NextLine { is_forward } => self.next_line(is_forward),
            Action::ToggleBreakpoint(line) => self.toggle_breakpoint(line),
            Action::Choose(key) => self.choose_node(key),
            Action::Open(key) => self.open(key),
            Action::Fold(function) => self.set_unfolded(function, false),
            Action::FoldAll => (self.query.unfolded, self.chosen) = (Some([].into()), None),
            Action::Clear if !self.search.text.is_empty() => self.search.text.clear(),
            Action::Clear if self.chosen.is_some() => self.chosen = None,
            Action::Clear => self.query.line = None,
            Action::ToggleLiveOnly => self.query.live_only ^= true,
            Action::ToggleLibrary => self.query.library ^= true,
            Action::MoreNodes => self.query.nodes = Some(MAX_NODES.min(2 * self.query.limit())),
            Action::Step | Action::ToggleRun if self.driver.session().machine().is_done() => {}
            Action::Start => self.travel(&Command::Goto(0)),
            Action::Back => self.travel(&Command::Back(Stride::default())),
            Action::Step => self.travel(&Command::Step(Stride::default())),
            Action::ToggleRun => self.toggle_run(),
            Action::Fit => self.camera.fit(),
            Action::ZoomIn => self.camera.zoom_by(ZOOM_STEP),
            Action::ZoomOut => self.camera.zoom_by(1.0 / ZOOM_STEP),
            Action::ToggleTheme => ui.set_theme(Theme::from_dark_mode(!ui.visuals().dark_mode)),
            Action::Close => ui.send_viewport_cmd(ViewportCommand::Close),
        }
    }

    /// Chooses a function and perhaps a line, and brings them into view in the source.
    pub fn go_to(&mut self, function: &Definition, line: Option<u32>) {
        if self.query.choose(function, line) {
            self.chosen = None;
        }
        self.source.reveal(self.driver.session().program(), function.at.file, line.unwrap_or(function.at.line));
    }

    /// Goes to where the machine is, unless it has finished.
    pub fn follow(&mut self) {
        let session = self.driver.session();
        if let Some(state) = session.focus() {
            let (function, at) = (session.machine().definition_around(state), session.machine().state(state).user_at);
            self.query.anchor = None;
            self.go_to(&function, (at.file == function.at.file).then_some(at.line));
            self.source.reveal(self.driver.session().program(), at.file, at.line);
        }
    }

    /// The chosen line, if it is in the file that is shown.
    pub fn chosen_line(&self) -> Option<u32> {
        self.query.line.filter(|_| self.query.function.as_ref().is_some_and(|it| it.at.file == self.source.file()))
    }

    /// The numbers of the breakpoints on a line of the file that is shown.
    pub fn breakpoints_on(&self, line: u32) -> Vec<usize> {
        let on_lines = self.driver.session().breakpoints().filter(|it| it.kind == Reason::Breakpoint);
        let here =
            on_lines.filter(|it| it.at.as_ref().is_some_and(|at| (at.file, at.line) == (self.source.file(), line)));
        here.map(|it| it.number).collect()
    }

    fn travel(&mut self, command: &Command) {
        self.driver.execute(command);
        self.follow();
    }

    fn toggle_run(&mut self) {
        self.driver.toggle_run();
        if !self.driver.is_running() {
            self.follow();
        }
    }

    fn choose_line(&mut self, line: u32) {
        let (file, program) = (self.source.file(), self.driver.session().program());
        let starts_here = |it: &&Definition| !it.is_top_level && (it.at.file, it.at.line) == (file, line);
        let staying = self.query.function.as_ref().filter(starts_here);
        if let Some(function) = staying.or_else(|| function_at(&self.definitions, file, line, program)).cloned() {
            self.query.choose(&function, (function.at.file == file).then_some(line));
            self.chosen = None;
        }
    }

    /// It stays within the function.
    fn next_line(&mut self, is_forward: bool) {
        let Some(function) = self.query.function.clone() else { return };
        let line = self.query.line.map_or(function.at.line, |line| if is_forward { line + 1 } else { line - 1 });
        if has_line(&function, function.at.file, line) {
            self.go_to(&function, Some(line));
        }
    }

    fn toggle_breakpoint(&mut self, line: u32) {
        let existing = self.breakpoints_on(line);
        if existing.is_empty() {
            let file = self.source.file();
            let path = self.driver.session().program().paths().nth(file).filter(|_| file > 0);
            self.driver.execute(&Command::Break(path.map_or(line.to_string(), |path| format!("{path}:{line}"))));
        }
        existing.into_iter().for_each(|number| self.driver.execute(&Command::Delete(Some(number))));
    }

    fn choose_node(&mut self, key: Key) {
        self.chosen = Some(key);
        if let Some(at) = self.chosen_node().and_then(|node| node.places.first()).cloned() {
            self.source.reveal(self.driver.session().program(), at.file, at.line);
        }
    }

    fn open(&mut self, key: Key) {
        match key {
            Key::State(state) => self.query.anchor = Some(state),
            Key::Function(index) if self.query.tab == Tab::States => {
                self.query.anchor = self.driver.folded().functions.get(index).map(|function| function.states[0]);
                self.set_unfolded(index, true);
            }
            Key::Function(index) => {
                if let Some(function) = self.definition_of(index) {
                    self.go_to(&function, None);
                }
            }
            Key::Object(_) => {}
        }
    }

    /// That of a folded function, unless it is in the library.
    pub fn definition_of(&self, index: usize) -> Option<Definition> {
        let function = self.driver.folded().functions.get(index).filter(|it| it.at.is_some())?;
        Some(self.driver.session().machine().definition_around(function.states[0]))
    }

    fn set_unfolded(&mut self, function: usize, is_unfolded: bool) {
        let mut unfolded = states::unfolded(self.driver.folded(), &self.query);
        unfolded.retain(|&other| other != function);
        unfolded.extend(is_unfolded.then_some(function));
        (self.query.unfolded, self.chosen) = (Some(unfolded), None);
    }
}
