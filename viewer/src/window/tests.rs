//! The window, clicked through as a user would. Widgets are found by what a screen reader would call them.

use std::ops::ControlFlow;

use absdb_sessions::{Session, Setup};
use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Rect, TouchPhase, ViewportCommand, ViewportId, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::app::App;
use super::{SIZE, Window, display_problem, style};
use crate::Subject;
use crate::diagram::Look;

type Ui<'a> = Harness<'a, App<'a>>;

const RIPPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/ripple.jl");
const LINKS: &str = "\
(define (link! p q)
  (set-cdr! p q)
  (cons p (cdr q)))
(define (start)
  (let ((a (cons 1 2)))
    (link! a a)))
(map car (list (start)))
";
const REVERSAL: &str = "\
(define (reverse! all)
  (do ((rest all (let ((next (cdr rest))) (set-cdr! rest done) next))
       (done '() rest))
      ((null? rest) done)))
(reverse! (list 1 2 3))
";

fn session_on(files: Vec<String>) -> Session {
    let mut setup = Setup::default();
    setup.files = files;
    Session::new(setup).unwrap()
}

fn scheme(texts: &[&str]) -> Session {
    let folder = tempfile::tempdir().unwrap();
    let paths: Vec<_> = (0..texts.len()).map(|number| folder.path().join(format!("{number}.scm"))).collect();
    paths.iter().zip(texts).for_each(|(path, text)| std::fs::write(path, text).unwrap());
    session_on(paths.iter().map(|path| path.display().to_string()).collect())
}

/// Each of `length` functions calls the next.
fn chain(length: usize) -> Session {
    let calls: String = (0..length).map(|number| format!("(define (f{number}) (+ 1 (f{})))\n", number + 1)).collect();
    scheme(&[&format!("{calls}(define (f{length}) 0)\n(f0)")])
}

fn open(session: &mut Session, runs_at_once: bool) -> Ui<'_> {
    let app = App::new(session, &Window { runs_at_once, ..Window::new(Subject::default()) }).unwrap();
    let builder = Harness::builder().with_size(SIZE).with_step_dt(0.05).with_max_steps(1000);
    let mut ui = builder.build_ui_state(|ui, app: &mut App<'_>| app.frame(ui), app);
    style::install(&ui.ctx, Some(false));
    settle(&mut ui);
    ui
}

/// Runs frames until nothing moves and the heap is not being analysed.
fn settle(ui: &mut Ui<'_>) {
    ui.run();
    while says(ui, "Analysing the heap") {
        std::thread::sleep(std::time::Duration::from_millis(10));
        ui.run();
    }
}

/// It then waits, so that the next click does not make a double one.
fn click(ui: &mut Ui<'_>, label: &str) {
    ui.get_by_label(label).click();
    settle(ui);
    ui.run_steps(14);
}

fn double_click(ui: &mut Ui<'_>, label: &str) {
    let pos = ui.get_by_label(label).rect().center();
    ui.hover_at(pos);
    for pressed in [true, false, true, false] {
        ui.event(Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: Modifiers::NONE });
    }
    settle(ui);
}

fn press(ui: &mut Ui<'_>, key: Key) {
    ui.key_press(key);
    settle(ui);
}

fn type_in(ui: &mut Ui<'_>, text: &str) {
    ui.event(Event::Text(text.to_owned()));
    settle(ui);
}

fn says(ui: &Ui<'_>, text: &str) -> bool {
    ui.query_all_by_label_contains(text).next().is_some()
}

fn title<'a>(ui: &'a Ui<'_>) -> &'a str {
    &ui.state().figure.diagram.title
}

/// The titles of the nodes that are not faded, sorted.
fn bright(ui: &Ui<'_>) -> Vec<String> {
    let nodes = ui.state().figure.diagram.nodes.iter().filter(|node| !node.is_faded);
    let mut titles: Vec<_> = nodes.map(|node| node.title.clone()).collect();
    titles.sort();
    titles
}

/// All the text of the first node with a title.
fn node(ui: &Ui<'_>, title: &str) -> String {
    let found = ui.state().figure.diagram.nodes.iter().find(|node| node.title == title);
    found.unwrap_or_else(|| panic!("no {title} among {:?}", bright(ui))).text("; ")
}

fn place_of(ui: &Ui<'_>, title: &str) -> Rect {
    ui.get_by_label(&node(ui, title)).rect()
}

#[test]
fn a_line_of_the_loop_shows_the_heap_before_it() {
    let mut session = session_on(vec![RIPPLE.to_owned()]);
    let ui = &mut open(&mut session, true);
    assert_eq!(title(ui), "Alias trees of ripple");
    assert!(says(ui, "3 cells, local"));
    let all = bright(ui).len();

    click(ui, "Line 12");
    assert_eq!(title(ui), "Alias trees of ripple, before line 12");
    assert_eq!(bright(ui), ["{x, y, z}", "φ {x}", "φ {y, z}", "φ {y}", "φ {z}", "φ {z}"]);
    assert!(says(ui, "May alias: x and y, x and z, y and z"));
    assert_eq!(ui.state().figure.diagram.nodes.len(), all);

    click(ui, "Live only");
    assert_eq!(ui.state().figure.diagram.nodes.len(), 6);
    press(ui, Key::ArrowDown);
    assert_eq!(title(ui), "Alias trees of ripple, before line 13");
    press(ui, Key::Escape);
    assert_eq!(bright(ui).len(), all);
}

#[test]
fn a_node_marks_its_source_and_its_aliases() {
    let mut session = session_on(vec![RIPPLE.to_owned()]);
    let ui = &mut open(&mut session, true);
    let label = node(ui, "φ {y, z}");
    click(ui, &label);
    let highlights = ui.state().highlights();
    assert_eq!(highlights.aliases, ["y", "z"]);
    assert!(highlights.places.iter().any(|at| at.to_string() == "8:9"));
    assert!(says(ui, "These are aliases, and point to it: y, z."));
    press(ui, Key::Escape);
    assert!(ui.state().highlights().places.is_empty());
}

#[test]
fn a_line_in_another_function_goes_there_and_arguments_may_alias() {
    let mut session = scheme(&[LINKS]);
    let ui = &mut open(&mut session, true);
    click(ui, "Line 6");
    assert_eq!(title(ui), "Alias trees of start, before line 6");
    click(ui, "Line 2");
    assert_eq!(title(ui), "Alias trees of link!, before line 2");
    let label = node(ui, "γ {p}");
    click(ui, &label);
    assert_eq!(ui.state().highlights().aliases, ["p", "q"]);
}

#[test]
fn a_variable_with_too_many_objects_is_still_shown() {
    let mut session = scheme(&[REVERSAL]);
    let ui = &mut open(&mut session, true);
    click(ui, "Line 1");
    assert!(ui.state().figure.diagram.nodes.iter().any(|node| node.text("; ").contains("{done?, rest?}")));
}

#[test]
fn too_many_fields_are_drawn_for_one_node_at_a_time() {
    let links: String = (0..24).map(|_| "\n(rest (cons 1 rest))").collect();
    let mut session = scheme(&[&format!("(define (chain) (let* ((rest '()){links})\nrest))\n(chain)")]);
    let ui = &mut open(&mut session, true);
    click(ui, "Line 1");
    press(ui, Key::Escape);
    assert!(says(ui, "field edges are too many to draw at once"));
    let fields_drawn = |ui: &Ui<'_>| {
        let is_field = |shape: &&egui::epaint::ClippedShape| matches!(&shape.shape, egui::Shape::Text(it) if it.galley.text() == "cdr");
        ui.output().shapes.iter().filter(is_field).count()
    };
    assert_eq!(fields_drawn(ui), 0);
    click(ui, "Fit");
    let diagram = &ui.state().figure.diagram;
    let holder = diagram.latent.iter().find(|edge| edge.label == "cdr").unwrap().from;
    let label = diagram.nodes[holder].text("; ");
    ui.get_all_by_label(&label).next().unwrap().hover();
    settle(ui);
    assert!(fields_drawn(ui) > 0);
}

#[test]
fn moves_act_on_the_session_and_the_picture_follows() {
    let mut session = scheme(&[LINKS]);
    let mut window = open(&mut session, false);
    let ui = &mut window;
    assert!(says(ui, "step 0 "), "the trees do not move the session");
    click(ui, "Break at 3");
    click(ui, "Continue");
    assert!(says(ui, "at breakpoint 1"));
    assert_eq!(title(ui), "Alias trees of link!, before line 3");
    click(ui, "Back");
    assert_eq!(title(ui), "Alias trees of link!, before line 2");

    click(ui, "States");
    let before = bright(ui).len();
    click(ui, "Step");
    assert_eq!(bright(ui).len(), before + 1);
    let current = ui.state().figure.diagram.nodes.iter().find(|node| node.is_current).unwrap();
    assert_eq!((current.look, current.title.as_str()), (Look::Waiting, "(cdr q)"));

    click(ui, "Start");
    assert!(says(ui, "step 0 "));
    press(ui, Key::C);
    drop(window);
    assert_eq!(session.stop().at.unwrap().line, 3);

    let ui = &mut open(&mut session, false);
    assert_eq!(title(ui), "Alias trees of link!, before line 3");
    click(ui, "Break at 3");
    click(ui, "Continue");
    assert!(says(ui, "fixpoint"));
    assert_eq!(ui.state().driver.session().breakpoints().count(), 0);
}

#[test]
fn what_the_window_did_is_saved() {
    let mut session = scheme(&[LINKS]);
    let mut ui = open(&mut session, true);
    click(&mut ui, "Back");
    drop(ui);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved.ron").display().to_string();
    let go_on = &mut |_: &_| ControlFlow::Continue(());
    session.execute(&format!(":save {path}").parse().unwrap(), go_on).unwrap();
    let (saved, notes) = Session::open(&path, session.limits, go_on).unwrap();
    assert_eq!((saved.machine().digest(), notes), (session.machine().digest(), Vec::new()));
    assert!(saved.machine().steps() > 0 && !saved.machine().is_done());
}

#[test]
fn a_run_that_meets_a_limit_says_so() {
    let mut session = chain(4);
    session.limits.max_steps = Some(5);
    let ui = &mut open(&mut session, true);
    assert!(says(ui, "step 5 ") && says(ui, "stopped at the step limit, so the result is incomplete"));
    assert!(says(ui, "The heap is known only at the fixpoint"));
    click(ui, "Calls");
    assert_eq!(title(ui), "Calls so far");
    click(ui, "Alias trees");
    while !ui.state().driver.session().machine().is_done() {
        press(ui, Key::C);
    }
    assert!(!says(ui, "The heap is known only at the fixpoint"));
}

#[test]
fn calls_hide_the_library_and_states_fold_by_function() {
    let mut session = scheme(&[LINKS]);
    let ui = &mut open(&mut session, true);
    click(ui, "Calls");
    assert_eq!(bright(ui), ["link!", "start", "top-level"]);
    click(ui, "Library");
    assert_eq!(bright(ui), ["link!", "map", "start", "top-level"]);
    click(ui, "start; 4:1");
    assert!(says(ui, "Called by top-level at 7:16.") && says(ui, "Calls link!."));

    click(ui, "Its states");
    assert_eq!(title(ui), "States of start");
    let label = node(ui, "(link! a a)");
    click(ui, &label);
    assert!(says(ui, "a = "));
    click(ui, "Fold all");
    assert_eq!(title(ui), "States, by function");
    let label = node(ui, "link!");
    double_click(ui, &label);
    assert_eq!(title(ui), "States of link!");
    assert!(bright(ui).contains(&"(set-cdr! p q)".to_owned()));
}

#[test]
fn a_large_graph_is_cut_and_search_finds_the_rest() {
    let mut session = chain(100);
    let ui = &mut open(&mut session, true);
    press(ui, Key::Num2);
    assert!(says(ui, "Only the nearest 40 of 102 nodes are shown."));
    click(ui, "Show more");
    assert_eq!(bright(ui).len(), 80);

    // In one frame, as when the window is busy.
    ui.input_mut().events.extend(["/", "f97"].map(|text| Event::Text(text.to_owned())));
    settle(ui);
    assert!(says(ui, "1 function elsewhere"));
    press(ui, Key::Enter);
    assert!(says(ui, "1 found"));
    press(ui, Key::Enter);
    assert!(says(ui, "Calls f98.") && says(ui, "f97; 98:1"));
    assert!(ui.query_by_label("Line 98").is_some(), "the source has scrolled there");

    let before = ui.state().figure.diagram.clone();
    press(ui, Key::Num1);
    assert_eq!(ui.state().figure.diagram, before, "a key that is typed into the search is no command");
    press(ui, Key::Escape);
    click(ui, "Map");
    assert!(!says(ui, "f97; 98:1"));
    click(ui, "Fit");
    assert!(says(ui, "f97; 98:1") && ui.query_by_label("Map").is_none());
}

#[test]
fn the_list_of_functions_narrows_and_leads_to_another_file() {
    let mut session =
        scheme(&["(define (unused) 0)\n(define (one) (cons 1 2))", "(define (two) (cons (one) 3))\n(two)"]);
    let ui = &mut open(&mut session, true);
    for (typed, name, file) in [("tw", "two", 1), ("unu", "unused", 0)] {
        click(ui, "Function");
        type_in(ui, typed);
        press(ui, Key::Enter);
        assert_eq!((title(ui), ui.state().source.file()), (format!("Alias trees of {name}").as_str(), file));
    }
    assert!(says(ui, "It is never called."));
}

#[test]
fn the_picture_pans_zooms_and_fits() {
    let mut session = scheme(&[LINKS]);
    let ui = &mut open(&mut session, true);
    click(ui, "Calls");
    let fitted = place_of(ui, "start");
    let is_near = |one: Rect, other: Rect| one.min.distance(other.min) + one.max.distance(other.max) < 1.0;

    ui.hover_at(fitted.center());
    ui.drag_at(fitted.center());
    ui.hover_at(fitted.center() + vec2(50.0, 10.0));
    ui.drop_at(fitted.center() + vec2(50.0, 10.0));
    settle(ui);
    let moved = place_of(ui, "start");
    assert!(is_near(moved, fitted.translate(vec2(50.0, 10.0))), "{fitted} went to {moved}");

    ui.hover_at(moved.center());
    let (unit, modifiers) = (MouseWheelUnit::Point, Modifiers::COMMAND);
    ui.event(Event::MouseWheel {
        unit,
        delta: vec2(0.0, 40.0),
        modifiers,
        phase: TouchPhase::Move,
        source: egui::MouseWheelSource::Wheel,
    });
    settle(ui);
    let zoomed = place_of(ui, "start");
    assert!(zoomed.width() > 1.1 * moved.width() && zoomed.center().distance(moved.center()) < 1.0);

    click(ui, "−");
    assert!(place_of(ui, "start").width() < zoomed.width());
    press(ui, Key::F);
    assert!(is_near(place_of(ui, "start"), fitted));
}

#[test]
fn the_theme_changes_and_a_key_closes_the_window() {
    let mut session = scheme(&[LINKS]);
    let ui = &mut open(&mut session, false);
    click(ui, "Dark");
    assert_eq!(ui.ctx.theme(), egui::Theme::Dark);
    press(ui, Key::T);
    assert_eq!(ui.ctx.theme(), egui::Theme::Light);
    ui.key_down(Key::Q);
    ui.step();
    assert!(ui.output().viewport_output[&ViewportId::ROOT].commands.contains(&ViewportCommand::Close));
}

#[test]
fn odd_programs_and_sizes_can_be_clicked_through() {
    let long = format!("(define s \"{}\")\n\t(cons s \"\u{1b}[0m\")", "é".repeat(999));
    for text in ["", "; nothing", "(car 1)", "(define (f) (f))\n(f)", &long] {
        let mut session = scheme(&[text]);
        let ui = &mut open(&mut session, true);
        click(ui, "Line 1");
        click(ui, "Break at 1");
        ui.set_size(vec2(300.0, 200.0));
        for key in [Key::Num2, Key::B, Key::Num3, Key::Home, Key::S, Key::Num1, Key::ArrowUp, Key::C, Key::C, Key::C] {
            press(ui, key);
        }
        assert!(ui.state().driver.session().machine().is_done(), "{text}");
    }
}

#[test]
fn a_missing_library_is_named() {
    let panic = "Library libxkbcommon-x11.so could not be loaded.";
    assert!(display_problem(panic).starts_with("the system library libxkbcommon-x11.so is missing"));
    let error = "os error at linux/mod.rs:788: Failed to load one of xlib's shared libraries";
    assert!(display_problem(error).starts_with("the system library libX11, libXcursor, libXi or"));
}
