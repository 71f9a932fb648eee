//! Pictures as files, read back.

use absdb_engine::Machine;
use absdb_sessions::Setup;
use absdb_viewer::{Format, Picture, Subject, Tab};

const LISTS: &str = "\
(define (build n)
  (let loop ((n n) (all '()))
    (if (zero? n)
        all
        (loop (- n 1) (cons n all)))))
(define (link! p q r)
  (set-cdr! p r)
  (cons (cdr q) p))
(link! (build 3) (build 4) (build 5))
";

fn started(text: &str) -> Machine {
    let file = tempfile::Builder::new().suffix(".scm").tempfile().unwrap();
    std::fs::write(&file, text).unwrap();
    let mut setup = Setup::default();
    setup.files = vec![file.path().display().to_string()];
    let mut machine = setup.machine().unwrap();
    machine.record_history();
    machine
}

fn solved(text: &str) -> Machine {
    let mut machine = started(text);
    machine.run(u64::MAX);
    machine
}

fn subject(tab: Tab, function: Option<&str>) -> Subject {
    let mut subject = Subject::default();
    (subject.tab, subject.function) = (tab, function.map(str::to_owned));
    subject
}

fn text_of(machine: &Machine, subject: &Subject, format: Format) -> String {
    String::from_utf8(Picture::of(machine, subject, format).unwrap().bytes).unwrap()
}

fn svg_texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    document.descendants().filter(|it| it.has_tag_name("text")).filter_map(|it| it.text()).map(str::to_owned).collect()
}

/// The edges of a DOT graph, each as the first lines of its ends and its style, sorted.
fn dot_edges(dot: &str) -> Vec<String> {
    let title = |node: &str| {
        let line = dot.lines().find_map(|line| line.trim().strip_prefix(&format!("{node} [label=\""))).unwrap();
        line.split(['\\', '"']).next().unwrap()
    };
    let edges = dot.lines().filter_map(|line| line.trim().split_once(" -> "));
    let described = edges.map(|(from, rest)| {
        let arrow = if rest.contains("dashed") { "..>" } else { "-->" };
        format!("{} {arrow} {}", title(from), title(rest.split(' ').next().unwrap()))
    });
    let mut described: Vec<_> = described.collect();
    described.sort();
    described
}

#[test]
fn each_kind_of_node_and_edge_has_its_own_look() {
    let machine = solved(LISTS);
    let dot = |function| text_of(&machine, &subject(Tab::Trees, Some(function)), Format::Dot);
    let has_line = |dot: &str, parts: [&str; 2]| dot.lines().any(|line| parts.iter().all(|part| line.contains(part)));
    let (build, link) = (dot("build"), dot("link!"));
    assert!(has_line(&build, ["φ {all}", "ellipse"]), "{build}");
    assert!(has_line(&build, ["gen ≤ ∞", "box3d"]), "{build}");
    assert!(has_line(&link, ["γ {p}", "dashed"]), "{link}");
    assert!(has_line(&link, ["label=\"cdr\"", "solid"]), "{link}");
    assert!(has_line(&link, ["label=\"cdr\"", "dashed"]), "{link}");
}

#[test]
fn a_callback_is_a_callee_of_the_function_that_passed_it() {
    let machine = solved("(define (each x) x)\n(define (all l) (map each l))\n(all (list 1 2))");
    let dot = text_of(&machine, &subject(Tab::Calls, None), Format::Dot);
    assert_eq!(dot_edges(&dot), ["all --> each", "top-level --> all"]);
}

#[test]
fn an_unfolded_function_has_its_states_and_the_functions_that_they_touch() {
    let machine = solved("(define (far) 1)\n(define (near) (far))\n(define (f) (- (near)))\n(f)");
    let dot = text_of(&machine, &subject(Tab::States, Some("f")), Format::Dot);
    let expected = ["(- (near)) --> exit", "(near) --> near", "(near) ..> (- (near))", "top-level --> (near)"];
    assert_eq!(dot_edges(&dot), expected);
}

#[test]
fn program_text_is_escaped() {
    let machine = solved(
        "(define (|<a>&\"\\x5c;\\x1b;\u{202e}| x) (cons \"]]></svg>\u{1}\u{ffff}\" x))\n(|<a>&\"\\x5c;\\x1b;\u{202e}| 1)",
    );
    for tab in [Tab::Trees, Tab::Calls, Tab::States] {
        let texts = svg_texts(&text_of(&machine, &subject(tab, None), Format::Svg));
        assert!(texts.iter().any(|text| text.ends_with(r#"<a>&"\\x1b;\x202e;"#)), "{texts:?}");
        let dot = text_of(&machine, &subject(tab, None), Format::Dot);
        assert!(dot.contains(r#"<a>&amp;\"\\\\x1b;\\x202e;"#), "{dot}");
        assert!(!dot.contains(['\u{1}', '\u{1b}', '\u{202e}']));
    }
}

#[test]
fn a_png_shows_what_the_svg_does_in_either_theme() {
    let machine = solved(LISTS);
    for (dark, paper, ink) in [(false, [0xff; 3], [0x1b, 0x20, 0x29]), (true, [0x14, 0x17, 0x1c], [0xe6, 0xe9, 0xef])] {
        let mut subject = subject(Tab::Calls, None);
        subject.dark = Some(dark);
        let bytes = Picture::of(&machine, &subject, Format::Png).unwrap().bytes;
        let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        let width = reader.next_frame(&mut pixels).unwrap().width as usize;
        let pixel = |x: usize, y: usize| &pixels[4 * (y * width + x)..][..3];
        assert_eq!(pixel(0, 0), paper);

        let svg = text_of(&machine, &subject, Format::Svg);
        let document = roxmltree::Document::parse(&svg).unwrap();
        for name in ["top-level", "build", "link!"] {
            let text = document.descendants().find(|it| it.has_tag_name("text") && it.text() == Some(name)).unwrap();
            let [left, base] =
                ["x", "y"].map(|axis| 2 * text.attribute(axis).unwrap().parse::<f32>().unwrap() as usize);
            let area = (left..left + 60).flat_map(|x| (base - 16..base).map(move |y| (x, y)));
            assert!(area.filter(|&(x, y)| pixel(x, y) == ink).count() > 30, "{name} is not written");
        }
    }
}

#[test]
fn what_is_left_out_or_unknown_is_written_on_the_picture() {
    let mut two_nodes = subject(Tab::Calls, Some("build"));
    two_nodes.nodes = Some(2);
    let cases = [
        (solved(LISTS), two_nodes, "Only the nearest 2 of 3 nodes are shown."),
        (started(LISTS), Subject::default(), "Nothing is known of the heap before the fixpoint."),
        (solved("(define (f) (who (cons 1 2)))\n(f)"), Subject::default(), "The analysis rests on 1 assumption"),
    ];
    for (machine, subject, note) in cases {
        assert!(
            svg_texts(&text_of(&machine, &subject, Format::Svg)).iter().any(|text| text.starts_with(note)),
            "{note}"
        );
        assert!(text_of(&machine, &subject, Format::Dot).contains(note));
    }
}

#[test]
fn a_line_chooses_its_function_and_must_be_in_the_one_named() {
    let machine = solved(LISTS);
    let title = |function, line| {
        let mut subject = subject(Tab::Trees, function);
        subject.line = Some(line);
        Picture::of(&machine, &subject, Format::Dot).map_or_else(|error| error.to_string(), |picture| picture.title)
    };
    assert_eq!(title(None, 8), "Alias trees of link!, before line 8");
    assert_eq!(title(Some("build"), 8), "line 8 is not in `build`");
    assert_eq!(title(None, 99), "the program has no line 99");
    assert_eq!(title(Some("biuld"), 1), "the program has no function `biuld` (did you mean `build`?)");
}
