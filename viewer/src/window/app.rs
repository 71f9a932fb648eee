//! The window's state, and one frame: do a slice of work, bring the figure up to date, draw, and act on the input.
//!
//! The panes only read the query and the session. What the user asks for is queued as an [`Action`].

use absdb_engine::inspect::{Definition, Outline};
use absdb_engine::shape::FunctionShape;
use absdb_sessions::{Error, Session};
use egui::{CentralPanel, Frame, Margin, Panel, Ui};

use super::Window;
use super::actions::Action;
use super::camera::Camera;
use super::driver::Driver;
use super::search::Search;
use super::source::SourcePane;
use super::style::palette;
use crate::Tab;
use crate::diagram::{Diagram, Key, Node, calls, states, trees};
use crate::figure::Figure;
use crate::query::Query;

pub struct App<'a> {
    pub driver: Driver<'a>,
    pub definitions: Vec<Definition>,
    pub outline: Outline,
    pub query: Query,
    pub chosen: Option<Key>,
    pub figure: Figure,
    pub camera: Camera,
    pub source: SourcePane,
    pub search: Search,
    /// What the list of functions is narrowed by.
    pub filter: String,
    pub actions: Vec<Action>,
    /// The query and the driver's revision that the figure is of.
    drawn: Option<(Query, u64)>,
}

impl<'a> App<'a> {
    pub fn new(session: &'a mut Session, window: &Window) -> Result<Self, Error> {
        let program = session.program();
        let mut app = Self {
            definitions: program.definitions_of(None)?,
            outline: Outline::of(program),
            query: window.subject.query(program)?,
            source: SourcePane::new(program),
            driver: Driver::new(session),
            chosen: None,
            figure: Figure::default(),
            camera: Camera::default(),
            search: Search::default(),
            filter: String::new(),
            actions: Vec::new(),
            drawn: None,
        };
        let machine = app.driver.session().machine();
        let (has_begun, is_done) = (machine.steps() > 0, machine.is_done());
        if let Some(function) = app.query.function.clone() {
            app.go_to(&function, app.query.line);
        } else if has_begun {
            app.follow();
        }
        if window.runs_at_once && !is_done {
            app.driver.toggle_run();
        }
        Ok(app)
    }

    pub fn frame(&mut self, ui: &mut Ui) {
        // The first frame comes before any work, so that the window is never blank.
        if self.drawn.is_none() || self.work(ui) {
            ui.request_repaint();
        }
        self.redraw();
        self.read_keys(ui);
        let palette = palette(ui);
        let bar = Frame::new().fill(palette.panel).inner_margin(Margin::symmetric(10, 7));
        Panel::top("toolbar").frame(bar).show(ui, |ui| self.toolbar(ui));
        let width = ui.available_width();
        let side = Panel::left("side").resizable(true).default_size(width * 0.34).size_range(220.0..=width * 0.6);
        side.frame(Frame::new().fill(palette.panel)).show(ui, |ui| {
            let height = ui.available_height();
            let details =
                Panel::bottom("details").resizable(true).default_size(height * 0.33).size_range(60.0..=height * 0.7);
            details.frame(bar).show(ui, |ui| self.details(ui));
            self.source_pane(ui);
        });
        let plain = bar.fill(palette.paper);
        Panel::top("heading").frame(plain).show_separator_line(false).show(ui, |ui| self.heading(ui));
        Panel::bottom("legend").frame(plain).show(ui, |ui| self.legend(ui));
        CentralPanel::no_frame().frame(Frame::new().fill(palette.paper)).show(ui, |ui| self.canvas(ui));
        for action in std::mem::take(&mut self.actions) {
            self.act(action, ui);
            ui.request_repaint();
        }
    }

    pub fn chosen_node(&self) -> Option<&Node> {
        Some(&self.figure.diagram.nodes[self.figure.diagram.find(self.chosen?)?])
    }

    /// The chosen function's heap, if that is known by now.
    pub fn shape(&self) -> Option<&FunctionShape> {
        trees::shape_of(self.driver.shapes()?, self.query.function.as_ref()?)
    }

    /// Returns whether there is more to do at once.
    fn work(&mut self, ui: &Ui) -> bool {
        if self.driver.is_running() {
            if self.driver.run_slice() {
                self.follow();
            }
            return true;
        }
        if self.query.tab == Tab::Trees {
            self.driver.seek_shapes(ui.ctx());
            let shapes = self.driver.shapes().filter(|_| self.query.function.is_none());
            let telling = shapes.and_then(|shapes| trees::most_telling(shapes, &self.definitions, self.query.limit()));
            if let Some(function) = telling.cloned() {
                self.go_to(&function, None);
            }
        }
        false
    }

    fn redraw(&mut self) {
        let wanted = Some((self.query.clone(), self.driver.revision));
        if self.drawn == wanted {
            return;
        }
        let (session, query) = (self.driver.session(), &self.query);
        let (machine, focus) = (session.machine(), session.focus());
        let diagram = match (query.tab, self.driver.shapes()) {
            (Tab::Trees, Some(shapes)) => trees::diagram(shapes, query, session.program()),
            (Tab::Trees, None) => Diagram::empty(query.tab.name(), self.driver.excuse()),
            _ if self.driver.is_running() => Diagram::empty(query.tab.name(), "Running…"),
            (Tab::Calls, _) => calls::diagram(self.driver.folded(), machine, focus, query),
            (Tab::States, _) => states::diagram(self.driver.folded(), machine, focus, query),
        };
        let old_place = self.landmark();
        let has_moved = self.figure.show(diagram);
        let is_same_subject = self.drawn.as_ref().is_some_and(|(old, _)| {
            (old.tab, &old.function, &old.unfolded, old.live_only)
                == (query.tab, &query.function, &query.unfolded, query.live_only)
        });
        let place = self.landmark();
        if !is_same_subject && query.tab == Tab::Calls {
            self.chosen =
                query.function.as_ref().and_then(|it| calls::place_of(self.driver.folded(), it)).map(Key::Function);
        }
        if has_moved && !(is_same_subject && self.camera.is_held()) {
            self.camera.reset(place);
        } else if let Some(place) = place.filter(|_| has_moved || place != old_place) {
            self.camera.reveal(place);
        }
        self.drawn = wanted;
    }

    /// What to keep in view when the whole does not fit.
    fn landmark(&self) -> Option<egui::Rect> {
        let (diagram, query) = (&self.figure.diagram, &self.query);
        let first = |is_wanted: &dyn Fn(&Node) -> bool| diagram.nodes.iter().position(is_wanted);
        let is_chosen_function =
            |node: &Node| query.function.as_ref().is_some_and(|it| node.places.first() == Some(&it.at));
        let index = match query.tab {
            Tab::Trees => query.line.and_then(|_| diagram.nodes.iter().rposition(|node| !node.is_faded)),
            Tab::Calls => first(&is_chosen_function),
            Tab::States => first(&|node| Some(node.key) == query.anchor.map(Key::State))
                .or_else(|| first(&|node| node.is_current))
                .or_else(|| first(&|node| matches!(node.key, Key::State(_)))),
        };
        index.or_else(|| first(&|_| true)).map(|index| self.figure.layout.boxes[index])
    }
}

impl eframe::App for App<'_> {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.frame(ui);
    }
}
