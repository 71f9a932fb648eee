//! A loaded program: its text and its IR. It never changes, so copies share it.

use std::cell::OnceCell;
use std::io;
use std::rc::Rc;
use std::time::{Duration, Instant};

use bumpalo::Bump;

use crate::comparisons;
use crate::ir::Code;
use crate::julia;
use crate::scheme::Compiler;
use crate::scheme::reader::Reader;
pub use crate::source::Input;
use crate::source::{Language, LoadError, Symbols};

/// A program that is ready to run or to analyse. Cloning one is cheap.
#[derive(Clone)]
pub struct Program {
    input: Rc<Input>,
    code: Rc<Code>,
    variants: Rc<Variants>,
    parse_time: Duration,
}

/// The IR as the front end gave it, and as it is once comparisons narrow their operands.
struct Variants {
    plain: Rc<Code>,
    narrowed: OnceCell<Rc<Code>>,
}

impl Program {
    /// Reads, expands and lowers a program. `read` fetches the files that it names and [`Input::included`] lacks.
    pub fn load(mut input: Input, read: &mut dyn FnMut(&str) -> io::Result<Vec<u8>>) -> Result<Self, LoadError> {
        let start = Instant::now();
        let code = match input.language {
            Language::Scheme => Compiler::load(&Bump::new(), &mut input, read)?.into_code(),
            Language::Julia => julia::load(&mut input, read)?,
        };
        let code = Rc::new(code);
        let variants = Rc::new(Variants { plain: code.clone(), narrowed: OnceCell::new() });
        Ok(Self { input: Rc::new(input), code, variants, parse_time: start.elapsed() })
    }

    /// Counts the time that the host took to read the files towards [`Stats::parse_ms`](crate::Stats::parse_ms).
    #[must_use]
    pub fn with_reading_time(self, time: Duration) -> Self {
        Self { parse_time: self.parse_time + time, ..self }
    }

    /// What the program was loaded from, with every file that it includes.
    pub fn input(&self) -> &Input {
        &self.input
    }

    /// The language that it is written in.
    pub fn language(&self) -> Language {
        self.input.language
    }

    /// The text of a line, by the file and line numbers of a [`Position`](crate::Position).
    pub fn line(&self, file: usize, line: u32) -> Option<&str> {
        self.code.sources.line(file, line)
    }

    /// The paths of the program's files, in the order of their numbers.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.code.sources.paths()
    }

    pub(crate) fn code(&self) -> &Rc<Code> {
        &self.code
    }

    /// The same program, in which comparisons of numbers narrow their operands, or do not.
    pub(crate) fn narrowing_comparisons(&self, narrows: bool) -> Self {
        let Variants { plain, narrowed } = &*self.variants;
        let code = if narrows { narrowed.get_or_init(|| Rc::new(comparisons::narrowed(plain))) } else { plain };
        Self { code: code.clone(), ..self.clone() }
    }

    /// The same text with other IR.
    pub(crate) fn with_code(&self, code: Code) -> Self {
        Self { code: Rc::new(code), ..self.clone() }
    }

    pub(crate) fn parse_time(&self) -> Duration {
        self.parse_time
    }
}

impl Language {
    /// Whether code typed at a prompt stops in the middle of something, so that more lines are needed.
    pub fn is_unfinished(self, text: &str) -> bool {
        match self {
            Self::Scheme => is_unfinished(text),
            Self::Julia => julia::typed::is_unfinished(text),
        }
    }

    /// For each form or statement of code typed at a prompt, whether it is a definition or an import.
    pub fn definitions(self, text: &str) -> Vec<bool> {
        match self {
            Self::Scheme => definitions(text),
            Self::Julia => julia::typed::definitions(text),
        }
    }
}

/// Whether Scheme typed at a prompt stops in the middle of a form, so that more lines are needed.
pub fn is_unfinished(text: &str) -> bool {
    let (arena, mut symbols) = (Bump::new(), Symbols::default());
    Reader::new(text, 0, &arena, &mut symbols, false).all().is_err_and(|error| error.is_unfinished())
}

/// For each form of Scheme typed at a prompt, whether it is a definition or an import. A `begin` stands for its forms.
pub fn definitions(text: &str) -> Vec<bool> {
    let (arena, mut symbols) = (Bump::new(), Symbols::default());
    let forms = Reader::new(text, 0, &arena, &mut symbols, true).all().unwrap_or_default();
    let (mut pending, mut verdicts): (Vec<_>, _) = (forms.iter().rev().collect(), Vec::new());
    while let Some(form) = pending.pop() {
        let items = form.list().unwrap_or_default();
        match items.first().and_then(|head| head.symbol()).map_or("", |head| symbols.name(head)) {
            "begin" => pending.extend(items[1..].iter().rev()),
            name => verdicts.push(matches!(name, "define" | "import") || name.starts_with("define-")),
        }
    }
    verdicts
}
