//! Source text as editors save it, as people mistype it, and far larger than anyone writes it.

mod generator;

use absdb_engine::{Input, LoadError, Machine, MemoryHost, Outcome, Program, Settings, Source};

const SAMPLE: &str =
    "; Café\n(define (greet name)\n  (string-append \"¡Olé,\n\" name))\n(display (greet \"Zoë\")) (car #\\é)\n";

fn load_bytes(bytes: &[u8], fold_case: bool) -> Result<Program, LoadError> {
    let mut input = Input::new(vec![Source::decode("t.scm", bytes)?]);
    input.fold_case = fold_case;
    Program::load(input, &mut |_| Err(std::io::ErrorKind::NotFound.into()))
}

fn load(text: &str) -> Result<Program, LoadError> {
    load_bytes(text.as_bytes(), false)
}

fn refusal(text: &str) -> String {
    load(text).err().unwrap_or_else(|| panic!("{text} loads")).to_string()
}

fn run(text: &str) -> Outcome {
    generator::load(text).run(&mut MemoryHost::default())
}

/// All that a run and an analysis say about a program.
fn answers(program: &Program) -> String {
    let mut machine = Machine::new(program, &Settings::default()).unwrap();
    machine.run(u64::MAX);
    let (mut host, report) = (MemoryHost::default(), machine.report());
    let outcome = program.run(&mut host);
    format!("{:?}", (String::from_utf8_lossy(host.output()), outcome, report.variables, report.calls, report.alarms))
}

#[test]
fn every_encoding_and_line_end_gives_the_same_answers() {
    let clean = answers(&load(SAMPLE).unwrap());
    assert!(clean.contains("¡Olé,\\nZoë") && clean.contains("line: 5, column: 25"), "{clean}");
    for text in [SAMPLE.to_owned(), SAMPLE.replace('\n', "\r\n"), SAMPLE.replace('\n', "\r"), format!("{SAMPLE}\x1a")] {
        let mut files = vec![text.chars().map(|latin1| latin1 as u8).collect()];
        for text in [format!("\u{feff}{text}"), text] {
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            files.push(text.into_bytes());
        }
        for bytes in files {
            assert_eq!(answers(&load_bytes(&bytes, false).unwrap()), clean, "{bytes:?}");
        }
    }
}

#[test]
fn what_is_not_text_is_refused() {
    let message = |bytes| load_bytes(bytes, false).err().unwrap().message;
    assert!(message(b"\x7fELF\x02\x01\x00\x00").contains("is not a text file"));
    assert!(message(b"\xff\xfe(\x00a").contains("UTF-16"));
}

#[test]
fn upper_case_works_when_folded() {
    let text = "(DEFINE (Twice X) (LIST x X \"A\" #\\A #\\SPACE)) (TWICE 'Q)";
    let expected = Outcome::Finished("(q q \"A\" #\\A #\\space)".into());
    assert_eq!(load_bytes(text.as_bytes(), true).unwrap().run(&mut MemoryHost::default()), expected);
    assert_eq!(run(&format!("#!fold-case\n{text}")), expected);
    assert!(refusal(text).contains("--fold-case"));
}

#[test]
fn a_first_line_for_another_program_is_skipped() {
    for header in ["#lang racket", "#lang sicp", "#!/usr/bin/env scheme", "#! /bin/sh\nexec guile -s $0\n!#", "#!r7rs"]
    {
        assert_eq!(run(&format!("{header}\n(+ 1 2)")), Outcome::Finished("3".into()), "{header}");
    }
}

#[test]
fn an_undefined_name_gets_its_likely_cause() {
    let cases = [
        ("(dispaly 1)", "did you mean `display`?"),
        ("(define total 1) totl", "did you mean `total`?"),
        ("(DISPLAY 1)", "--fold-case"),
        ("(display “hi”)", "typographic quote"),
        ("{list}", "braces"),
    ];
    for (text, wanted) in cases {
        assert_eq!(answers(&load(text).unwrap()).matches(wanted).count(), 2, "the run and the alarm of {text}");
    }
    assert!(answers(&load("(define-macro (m x) x) (m 1)").unwrap()).contains("syntax-rules"));
}

#[test]
fn a_malformed_program_gets_a_position_and_a_fix() {
    let cases = [
        ("(define (f x)\n  (+ x 1)\n(f 2)", "1:1", "should be closed before line 3"),
        ("(list (list 1", "1:1", "add `))` at the end"),
        ("(define (f x))\n  x)", "2:4", "already ends at 1:14"),
        ("(list 1))", "1:9", "remove it"),
        ("(let ([x 1)) x)", "1:11", "closed by `]`"),
        ("(list \"é\" \"open)", "1:11", "is missing"),
        ("#| open", "1:1", "end it with `|#`"),
        ("#\\newlin", "1:1", "did you mean `#\\newline`?"),
        ("(let (x 1) x)", "1:7", "(let ((name value) ...) body ...)"),
        ("(if)", "1:1", "(if test consequent alternative)"),
        ("(lambda (x x) x)", "1:12", "rename one"),
        ("(cons 1 ())", "1:9", "write '()"),
        ("(cond (else 1) (#t 2))", "1:7", "must come last"),
        ("(list (define x 1))", "1:7", "move it to the start of a body"),
        ("(parameterize (a) 1)", "1:1", "((parameter value) ...)"),
        ("#0=(begin . #0#)", "1:4", "a dot"),
        ("(include \"absent.scm\")", "1:10", "cannot read absent.scm"),
        ("(include \"t.scm\")", "1:10", "lead back to itself"),
        ("(define-syntax m (syntax-rules () ((_ a) (syntax-error \"not a list\" a)))) (m 1)", "1:75", "not a list"),
    ];
    for (text, position, fix) in cases {
        let message = refusal(text);
        assert!(message.starts_with(&format!("t.scm:{position}: ")) && message.contains(fix), "{text}: {message}");
    }
}

#[test]
fn a_macro_that_never_ends_is_named() {
    for template in ["(endless x ...)", "(endless (x ...))", "(endless x ... x ...)", "(list (endless) (endless))"] {
        let message = refusal(&format!("(define-syntax endless (syntax-rules () ((_ x ...) {template}))) (endless 1)"));
        assert!(message.contains("`endless` keeps expanding"), "{message}");
    }
}

#[test]
fn deep_nesting_works_up_to_a_stated_limit() {
    for (open, result) in [("(+ 1 ", "5000"), ("(let ((x 1)) ", "0"), ("(if #f 1 ", "0"), ("(begin ", "0")] {
        let nested = |depth| format!("{}0{}", open.repeat(depth), ")".repeat(depth));
        assert_eq!(run(&nested(5_000)), Outcome::Finished(result.into()));
        assert!(refusal(&nested(30_000)).contains("past the limit of 20000 levels"));
    }
    let datum = format!("{}{}", "(".repeat(15_000), ")".repeat(15_000));
    assert_eq!(run(&format!("(equal? '{datum} `{datum})")), Outcome::Finished("#t".into()));
}

#[test]
fn the_steps_of_a_huge_form_grow_with_its_size_alone() {
    let forms = [
        ("(list ", "(car '(#)) ", ")"),
        ("(let* ((x 0) ", "(x (+ x #)) ", ") x)"),
        ("(let ((x (read))) (cond ", "((eqv? x #) #) ", "))"),
        ("(let () ", "(define (f#) #) (f#) ", ")"),
    ];
    for (start, part, end) in forms {
        let steps = |size: u32| {
            let parts: String = (0..size).map(|index| part.replace('#', &index.to_string())).collect();
            let mut machine =
                Machine::new(&load(&format!("{start}{parts}{end}")).unwrap(), &Settings::default()).unwrap();
            machine.run(u64::MAX);
            machine.steps()
        };
        assert!(steps(4_000) < 5 * steps(1_000), "{start}");
    }
}

/// Each program loses, gains or repeats a few words. It is then refused with a position, or it is verified.
#[test]
fn damaged_programs_are_refused_or_verified() {
    let strays =
        ["(", ")", " . ", "...", "'", ",@", "`", "#0=", "#0#", "()", "define ", "else ", "=> ", "lambda ", "#("];
    for seed in generator::seeds(400) {
        let (mut random, text) = (fastrand::Rng::with_seed(seed), generator::text(seed));
        let mut words: Vec<_> = text.split_inclusive([' ', '(', ')']).collect();
        for _ in 0..random.u8(1..3) {
            let at = random.usize(..words.len());
            match random.u8(..3) {
                0 => _ = words.remove(at),
                1 => words.insert(at, words[random.usize(..words.len())]),
                _ => words.insert(at, strays[random.usize(..strays.len())]),
            }
        }
        let damaged = words.concat();
        match load(&damaged) {
            Err(error) => assert!(error.place.is_some(), "{error}\n{damaged}"),
            Ok(program) => {
                let mut machine = Machine::new(&program, &Settings::default()).unwrap();
                machine.run(u64::MAX);
                let verdict = machine.verify(&mut MemoryHost::default().with_patience(4)).unwrap();
                assert_eq!(verdict.miss, None, "seed {seed}\n{damaged}");
            }
        }
    }
}
