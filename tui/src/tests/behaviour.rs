//! What keys and the mouse do, and how things are marked. No test here depends on the order of steps.

use std::cell::Cell;
use std::ops::ControlFlow;

use absdb_sessions::{Limits, Reason, Session};
use crossterm::event::MouseEventKind::{Down, ScrollDown};
use crossterm::event::{Event, MouseButton, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect, Size};
use ratatui::style::{Color, Modifier};

use super::driver::{LARGE, SMALL, Stage, key};
use crate::Departure;
use crate::keys::GROUPS;
use crate::panes::{ListState, Motion, Pane, Row, Rows};

const CLICK: MouseEventKind = Down(MouseButton::Left);

#[test]
fn each_moving_key_does_what_its_command_does() {
    let pairs = [("s", "step"), ("b", "back"), ("n", "next"), ("f", "finish"), ("c", "continue"), ("r", "reverse")];
    for (key, command) in pairs.into_iter().chain([("R", "restart")]) {
        let after = |keys: &str| Stage::example("lookup", SMALL).open().press(":break total⏎cs").press(keys).step();
        assert_eq!(after(key), after(&format!(":{command}⏎")), "{key}");
        assert_ne!(after(key), after(""), "{key}");
    }
}

#[test]
fn all_that_is_done_is_saved_and_replayed() {
    let folder = tempfile::TempDir::new().unwrap();
    let path = folder.path().join("saved.ron").display().to_string();
    let mut stage = Stage::example("narrowing", SMALL);
    let mut app = stage.open();
    app.press("↓↓Bca↓↓⏎").play_frame().unwrap();
    app.press(&format!("2↓⏎ssb3w:save {path}⏎"));

    let (saved, notes) = Session::open(&path, Limits::default(), &mut |_| ControlFlow::Continue(())).unwrap();
    assert_eq!(notes, [""; 0]);
    assert_eq!(saved.machine().digest(), stage.host.session.machine().digest());
    assert_eq!(saved.machine().settings().alloc.to_string(), "call:1");
    assert_eq!(Vec::from_iter(saved.breakpoints().map(|set| set.kind)), [Reason::Breakpoint, Reason::Watch]);
}

#[test]
fn the_current_form_and_code_not_yet_reached_stand_out_without_colour() {
    let mut stage = Stage::program(&["(define (f x)\n  (if x (car x) (list 1)))\n(f #f)"], SMALL);
    stage.host.has_colour = false;
    let mut app = stage.open();
    app.press("s");
    assert!(app.cell("(f #f)").modifier.contains(Modifier::REVERSED));
    assert!(app.cell("(list 1)").modifier.contains(Modifier::DIM) && app.shows("2 ·"));
    app.press("c");
    assert!(!app.cell("(list 1)").modifier.contains(Modifier::DIM) && app.shows("2 ┆"));
    assert!(app.cell("(car x)").modifier.contains(Modifier::DIM));
    assert!(app.picture.content.iter().all(|cell| (cell.fg, cell.bg) == (Color::Reset, Color::Reset)));
}

#[test]
fn a_string_that_starts_above_the_view_is_still_a_string() {
    let text = format!("(define s \"{}(lambda (x) x)\")", "\n".repeat(50));
    assert_eq!(Stage::program(&[&text], SMALL).open().press("G").cell("lambda").fg, Color::Green);
}

#[test]
fn tabs_wide_characters_and_controls_keep_their_places() {
    let mut stage = Stage::program(&["(define 名前 \"\x1b[2J\u{202e}\")\n\t(car\t名前)"], SMALL);
    let mut app = stage.open();
    app.press("c");
    assert!(app.shows("\"\u{fffd}[2J\u{fffd}\""));
    assert!(app.shows("        (car    名前)"));
    let spot = app.find("前)");
    app.mouse(CLICK, spot).mouse(CLICK, spot);
    assert!(app.shows("7 Why") && app.shows("名前 may be"));
}

#[test]
fn a_form_far_to_the_right_is_brought_into_view() {
    let text = format!("(define a 1){}(car a)", " ".repeat(500));
    assert!(Stage::program(&[&text], SMALL).open().press("s").cell("(car a)").modifier.contains(Modifier::REVERSED));
}

#[test]
fn a_link_travels_to_its_step_and_the_chain_stays() {
    let mut stage = Stage::example("merged", LARGE);
    let links = {
        stage.open().press("c");
        stage.host.session.machine().why_alarm(1).unwrap().links
    };
    let mut app = stage.open();
    app.press("6⏎");
    for link in &links {
        assert_eq!(app.press("⏎").step(), link.step);
        assert!(app.shows(&link.text));
        app.press("↓");
    }
    assert!(!app.press("⎋").shows("7 Why"));
    assert_eq!(app.ui.focus(), Pane::Alarms);
}

#[test]
fn enter_on_a_context_explains_the_value_in_that_context() {
    let mut stage = Stage::example("merged", LARGE);
    let mut app = stage.open();
    assert!(app.press("a1cfa⏎c3/same⏎g↓↓⏎").shows("x may be 1"));
    assert!(app.press("3↓⏎").shows("x may be \"one\""));
}

#[test]
fn a_selected_row_that_does_not_fit_can_be_read_whole() {
    let mut stage = Stage::program(&[&"(mystery)\n".repeat(9)], SMALL);
    let mut app = stage.open();
    assert!(!app.press("c6").shows("what it is given"));
    assert!(app.press("G").shows("what it is given"));
}

#[test]
fn a_chain_is_closed_when_its_steps_are_of_another_run() {
    for keys in ["R", "a1cfa⏎", ":domain kinds⏎", "b2⏎"] {
        let mut stage = Stage::example("merged", LARGE);
        let mut app = stage.open();
        assert!(app.press("c6⏎").shows("7 Why"));
        assert!(!app.press(keys).shows("7 Why"), "{keys}");
    }
}

#[test]
fn picking_makes_a_state_the_next() {
    let mut stage = Stage::program(&["(if (read) (display 1) (display 2))"], SMALL);
    let mut app = stage.open();
    while app.host.session().machine().frontier_len() < 2 {
        app.press("s");
    }
    let second = app.host.session().machine().frontier()[1];
    assert_eq!(app.press("2↓⏎").host.session().machine().next_state(), Some(second));
}

#[test]
fn playing_pauses_at_a_breakpoint_and_at_the_fixpoint() {
    let wanted = Stage::example("lookup", SMALL).open().press(":break price⏎c").step();
    for speed in ["", "++++++"] {
        let mut stage = Stage::example("lookup", SMALL);
        let mut app = stage.open();
        for keys in [":break price⏎", ":delete⏎"] {
            app.press(keys).press(speed).press(" ");
            while app.ui.player.is_playing() {
                app.play_frame().unwrap();
            }
            assert!(if keys == ":delete⏎" { app.host.session().machine().is_done() } else { app.step() == wanted });
        }
    }
}

#[test]
fn a_key_interrupts_an_endless_run_but_the_key_that_began_it_does_not() {
    let mut stage = Stage::example("counter", SMALL);
    stage.screen.events.extend("ccxy".chars().map(key));
    assert!(stage.open().press("aconcrete⏎c").shows("INTERRUPTED"));
    assert_eq!(stage.screen.events, [key('y')]);
}

#[test]
fn the_picker_keeps_a_faulty_specification_to_be_mended() {
    let mut stage = Stage::example("merged", SMALL);
    let mut app = stage.open();
    assert!(app.press("ca0cfa,same=call:⏎").shows("error: "));
    assert!(app.press("1⏎c").shows("0cfa,same=call:1 p4f const  no alarms"));
}

#[test]
fn the_mouse_selects_scrolls_and_sets_breakpoints() {
    let text: String = (1..=60).map(|number| format!("(define v{number} {number})\n")).collect();
    let mut stage = Stage::program(&[&text], SMALL);
    let mut app = stage.open();
    let line = app.find("(define v3 ");
    assert!(app.mouse(CLICK, Position::new(2, line.y)).shows("●   3"));
    assert!(!app.mouse(CLICK, Position::new(2, line.y)).shows("●"));
    assert!(!app.mouse(ScrollDown, line).shows("(define v3 ") && app.shows("(define v4 "));

    let tab = app.press("c").find("6 Alarms");
    assert_eq!(app.mouse(CLICK, tab).ui.focus(), Pane::Alarms);
    let row = app.press("3G").find("v58  ");
    assert!(app.mouse(CLICK, row).mouse(CLICK, row).shows("v58 may be 58"));
}

#[test]
fn breakpoints_and_searches_work_in_a_second_file() {
    let mut stage = Stage::program(&["(define (f x) x)", "(f 1)\n(f 2)\n(f 2.5)"], SMALL);
    let mut app = stage.open();
    assert!(app.press("]/f 2↓⏎Bc").shows("● ▶ 3") && app.shows("b.scm:3"));
    assert!(app.press("/f 4").shows("not in this file"));
    assert!(app.press("⎋:list f⏎").shows("a.scm:1"));
}

#[test]
fn the_command_line_completes_recalls_and_takes_code() {
    let mut stage = Stage::example("merged", SMALL);
    let mut app = stage.open();
    assert!(app.press(":r⇥").shows(":restart  :reverse\n:re\n"));
    assert!(app.press("⎋:c⇥⏎").shows("FIXPOINT"));
    assert!(app.press("R:↑⏎").shows("FIXPOINT"));
    assert!(app.press(":setp⏎").shows("error: there is no command :setp"));
    app.send(Event::Paste("q".into()));
    app.press(":").send(Event::Paste("(+ 40\n2)\n".into()));
    assert_eq!(app.press("⏎").cell("42").fg, Color::Cyan);
    assert_eq!(app.departure, None);
    assert_eq!(app.press(":quit⏎").departure, Some(Departure::Quit));
}

#[test]
fn no_size_and_no_keys_cause_a_panic() {
    const KEYS: &str = "sssbnfcrR+-BwAa⏎⏎⏎⎋⎋⇥↑↓↓←→gG.[]/z:?1234567";
    let programs: [&[&str]; 4] =
        [&[], &[""], &["(define (f 名) (map f 名))\n\t(f '(1))", "(car (read)) ; é"], &["\n\n"]];
    let sizes = [(0, 0), (1, 1), (39, 30), (40, 12), (41, 13), (80, 11), (110, 28), (112, 36), (170, 28)];
    let mut random = fastrand::Rng::with_seed(1);
    for (program, size) in programs.into_iter().flat_map(|program| sizes.map(|size| (program, Size::from(size)))) {
        let mut stage = Stage::program(program, size);
        stage.host.session.limits.max_steps = Some(1000);
        let mut app = stage.open();
        assert_eq!(app.shows("Too small"), matches!((size.width, size.height), (39, _) | (_, 11)));
        for _ in 0..60 {
            let spot = Position::new(random.u16(..=size.width), random.u16(..=size.height));
            match random.u8(..8) {
                0 => _ = app.mouse(random.choice([CLICK, ScrollDown]).unwrap(), spot),
                _ => app.send(key(random.choice(Vec::from_iter(KEYS.chars())).unwrap())),
            }
        }
    }
}

#[test]
fn a_list_asks_only_for_the_rows_in_view() {
    struct Counted(Cell<usize>);
    impl Rows for Counted {
        fn count(&self) -> usize {
            1_000_000_000
        }
        fn row(&self, index: usize) -> Option<Row> {
            self.0.set(self.0.get() + 1);
            Some(Row { cells: vec![index.to_string().into()], ..Row::default() })
        }
        fn home(&self) -> Option<usize> {
            None
        }
        fn caption(&self) -> String {
            String::new()
        }
        fn absence(&self) -> String {
            String::new()
        }
    }
    let (rows, mut list, area) = (Counted(Cell::new(0)), ListState::default(), Rect::new(0, 0, 20, 10));
    list.go(&rows, Motion::Last);
    assert_eq!(list.draw(&mut Buffer::empty(area), area, &rows, true).top, 1_000_000_000 - 10);
    assert_eq!(rows.0.get(), 10);
}

#[test]
fn the_manual_has_every_key() {
    let manual = std::fs::read_to_string("../docs/tui.md").unwrap();
    for (key, _) in GROUPS.iter().flat_map(|(_, bindings)| *bindings).flat_map(|binding| binding.keys) {
        assert!(manual.contains(&format!("`{key}`")), "the manual lacks {key}");
    }
}
