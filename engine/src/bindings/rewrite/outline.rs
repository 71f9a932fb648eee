//! The program as the reader sees it: its forms, the names that it spells, and the parts that must be left alone.

use std::collections::BTreeMap;

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::bindings::Analysis;
use crate::ir::{Code, Op, Undefined};
use crate::scheme::reader::Reader;
use crate::scheme::standard_names;
use crate::scheme::syntax::{Datum, Syntax};
use crate::source::{Span, Symbols};

const MACRO_DEFINERS: [&str; 4] = ["define-syntax", "define-syntax-rule", "define-macro", "defmacro"];
const LOCAL_MACRO_DEFINERS: [&str; 2] = ["let-syntax", "letrec-syntax"];
/// Within these, the text is not all there is, or names mean other things.
const OTHER_OPAQUE_FORMS: [&str; 4] = ["define-library", "cond-expand", "include", "include-ci"];
/// The forms that must come before any definition.
const IMPORTS: [&str; 4] = ["import", "define-library", "define-module", "use-modules"];
/// The names that rewrites write.
const KEYWORDS: [&str; 5] = ["lambda", "begin", "let", "define", "set!"];

pub struct Outline<'a> {
    /// The files that were given, in order.
    pub files: Vec<Span>,
    /// Where the first top-level form that is not an import starts, in the order of the files.
    pub after_imports: Option<u32>,
    symbols: Symbols,
    /// Every datum of every file, included ones too, by its start.
    data: BTreeMap<u32, &'a Syntax<'a>>,
    /// What must be left alone: spans that do not overlap, in order.
    opaque: Vec<Span>,
    /// The names that the program or the standard uses.
    taken: FxHashSet<String>,
    standard: FxHashSet<&'static str>,
    /// Where the last `define-record-type` that mentions each name ends.
    record_names: FxHashMap<String, u32>,
    /// The reads of variables that may be undefined.
    checks: BTreeMap<u32, Undefined>,
}

/// The parts of a `lambda` or of the `define` of a procedure.
pub struct Procedure<'a> {
    /// For a `define`, its name and parameters.
    pub header: Option<&'a Syntax<'a>>,
    pub body: &'a [Syntax<'a>],
}

impl<'a> Outline<'a> {
    pub fn of(analysis: &Analysis, arena: &'a Bump) -> Self {
        let (code, input) = (analysis.code, analysis.machine.program().input());
        let standard: FxHashSet<_> = standard_names().collect();
        let taken = standard.iter().map(|&name| name.to_owned()).collect();
        let (files, symbols, data, opaque, record_names, checks) = Default::default();
        let mut this =
            Self { files, after_imports: None, symbols, data, opaque, taken, standard, record_names, checks };
        let mut given = input.files.iter().peekable();
        for file in code.sources.files() {
            let text = code.sources.text(file);
            let is_given = given.next_if(|source| source.path() == code.sources.path(file)).is_some();
            let forms = Reader::new(text, file.start, arena, &mut this.symbols, input.fold_case).all();
            if !is_given || forms.is_err() || text.contains("fold-case") {
                this.opaque.push(file);
            }
            let forms = forms.unwrap_or_default();
            this.add(forms);
            if is_given {
                this.files.push(file);
                let is_import = |form: &&Syntax| this.head(form).is_some_and(|head| IMPORTS.contains(&head));
                this.after_imports =
                    this.after_imports.or(forms.iter().find(|it| !is_import(it)).map(|it| it.span.start));
            }
        }
        for instruction in code.instructions.values() {
            if let Op::Check { undefined, .. } = instruction.op {
                this.checks.insert(instruction.span.start, undefined);
            }
        }
        this.find_opaque_forms(code);
        this
    }

    pub fn form(&self, span: Span) -> Option<&'a Syntax<'a>> {
        self.data.get(&span.start).copied().filter(|form| form.span == span)
    }

    pub fn name(&self, datum: &Syntax) -> Option<&str> {
        datum.symbol().map(|symbol| self.symbols.name(symbol))
    }

    pub fn head(&self, form: &Syntax) -> Option<&str> {
        self.name(form.split_tail().0.first()?)
    }

    pub fn procedure(&self, span: Span) -> Option<Procedure<'a>> {
        let form = self.form(span)?;
        match (self.head(form)?, form.list()?) {
            ("lambda", [_, _, body @ ..]) => Some(Procedure { header: None, body }),
            ("define", [_, header, body @ ..]) if self.head(header).is_some() => {
                Some(Procedure { header: Some(header), body })
            }
            _ => None,
        }
    }

    /// Every datum in a span, at any depth.
    pub fn within(&self, span: Span) -> impl Iterator<Item = &'a Syntax<'a>> {
        self.data.range(span.start..span.end).map(|(_, &datum)| datum)
    }

    /// Whether a span is in, or has in it, a part that must be left alone.
    pub fn is_opaque(&self, span: Span) -> bool {
        let next = self.opaque.partition_point(|opaque| opaque.end <= span.start);
        self.opaque.get(next).is_some_and(|opaque| opaque.start < span.end)
    }

    pub fn may_read_undefined(&self, span: Span) -> bool {
        self.checks.range(span.start..span.end).next().is_some()
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.taken.contains(name)
    }

    pub fn is_standard(&self, name: &str) -> bool {
        self.standard.contains(name)
    }

    /// Whether a record type that comes after an offset may define a name. Some systems make it a macro.
    pub fn is_later_record_name(&self, name: &str, offset: u32) -> bool {
        self.record_names.get(name).is_some_and(|&end| offset < end)
    }

    fn add(&mut self, forms: &'a [Syntax<'a>]) {
        let mut pending: Vec<_> = forms.iter().collect();
        while let Some(datum) = pending.pop() {
            self.data.entry(datum.span.start).or_insert(datum);
            match datum.datum {
                Datum::List(items) | Datum::Dotted(items) | Datum::Vector(items) => pending.extend(items),
                Datum::Symbol(symbol) => _ = self.taken.insert(self.symbols.name(symbol).to_owned()),
                Datum::Labelled(_, inner) => {
                    self.opaque.push(datum.span);
                    pending.push(inner);
                }
                Datum::Reference(_) => self.opaque.push(datum.span),
                _ => {}
            }
        }
    }

    fn find_opaque_forms(&mut self, code: &Code) {
        let mut opaque = std::mem::take(&mut self.opaque);
        opaque.extend(code.assumptions.iter().map(|&(span, _)| span));
        let macros = self.macro_names();
        let rebinds_keyword = code.binders.values().any(|binder| KEYWORDS.contains(&code.symbols.name(binder.name)));
        if rebinds_keyword || macros.as_ref().is_none_or(|macros| KEYWORDS.iter().any(|name| macros.contains(name))) {
            opaque.extend(&self.files);
        }
        let (macros, mut record_names) = (macros.unwrap_or_default(), FxHashMap::default());
        for form in self.data.values() {
            let (Some(head), [operator, ..]) = (self.head(form), form.split_tail().0) else { continue };
            let is_unknown = matches!(self.checks.get(&operator.span.start), Some(Undefined::Unknown));
            if is_unknown || defines_macro(head) || macros.contains(head) || OTHER_OPAQUE_FORMS.contains(&head) {
                opaque.push(form.span);
            } else if head == "define-record-type" {
                let names = self.within(form.span).filter_map(|datum| self.name(datum));
                record_names.extend(names.map(|name| (name.to_owned(), form.span.end)));
            }
        }
        self.record_names = record_names;
        opaque.sort_unstable();
        for span in opaque {
            match self.opaque.last_mut() {
                Some(last) if span.start < last.end => last.end = last.end.max(span.end),
                _ => self.opaque.push(span),
            }
        }
    }

    /// The names of the program's macros. `None` if a macro may define others, or one may be renamed.
    fn macro_names(&self) -> Option<FxHashSet<&str>> {
        let (mut names, mut end_of_definition, mut renames) = (FxHashSet::default(), 0, false);
        for form in self.data.values() {
            let (Some(head), [_, subject, ..]) = (self.head(form), form.split_tail().0) else { continue };
            renames |= matches!(head, "rename" | "prefix") && subject.list().is_some();
            if defines_macro(head) && form.span.start < end_of_definition {
                return None;
            }
            if MACRO_DEFINERS.contains(&head) {
                end_of_definition = form.span.end;
                names.extend(self.name(subject).or(self.head(subject)));
            } else if LOCAL_MACRO_DEFINERS.contains(&head) {
                names.extend(subject.split_tail().0.iter().filter_map(|binding| self.head(binding)));
            }
        }
        let exports_renamed = self.data.values().any(|form| {
            self.head(form) == Some("export") && form.split_tail().0.iter().any(|name| name.list().is_some())
        });
        (names.is_empty() || !(renames || exports_renamed)).then_some(names)
    }
}

fn defines_macro(keyword: &str) -> bool {
    MACRO_DEFINERS.contains(&keyword) || LOCAL_MACRO_DEFINERS.contains(&keyword)
}
