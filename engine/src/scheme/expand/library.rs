//! `define-library`, `import` and `cond-expand`.
//!
//! A library's body runs where it is defined, in a namespace of its own. Every standard name is visible in every
//! namespace, so importing a standard library matters only where it renames.

use rustc_hash::FxHashMap;

use super::body::Pending;
use super::keyword::{Form, Keyword};
use super::names::{Binding, Namespace};
use super::{Expander, Result, standard_names};
use crate::scheme::syntax::{Datum, Syntax};
use crate::scheme::tree::Expr;
use crate::source::{Error, Source, Span, Symbol};

/// What `cond-expand` can ask for, and `features` lists.
const FEATURES: [&str; 6] = ["r7rs", "absdb", "exact-closed", "ratios", "ieee-float", "full-unicode"];

const R7RS_LIBRARIES: &[&str] = &[
    "base",
    "case-lambda",
    "char",
    "complex",
    "cxr",
    "eval",
    "file",
    "inexact",
    "lazy",
    "load",
    "process-context",
    "r5rs",
    "read",
    "repl",
    "time",
    "write",
];
const SRFI_LIBRARIES: &[&str] = &["1", "2", "6", "8", "9", "11", "16", "23", "34", "39", "69", "87", "95", "111"];

/// The libraries met so far, by their names with `/` between the parts.
pub type Libraries = FxHashMap<String, Library>;

pub enum Library {
    /// Its file or its body is being expanded.
    Open,
    Defined(Names),
}

/// Names, each with the namespace that it comes from and its name there.
type Names = Vec<(Symbol, Namespace, Symbol)>;

enum ImportSet {
    /// Every standard name, as itself.
    Standard,
    Unknown,
    Names(Names),
}

/// The parts of a library's definition.
#[derive(Default)]
struct Declarations<'a> {
    exports: Vec<&'a Syntax<'a>>,
    body: Vec<Syntax<'a>>,
}

/// Where the code of libraries goes.
pub trait Output<'a>: Extend<Pending<'a>> {}
impl<'a, T: Extend<Pending<'a>>> Output<'a> for T {}

impl<'a> Expander<'a, '_> {
    pub(super) fn define_library(&mut self, form: Form<'a>, out: &mut impl Output<'a>) -> Result<()> {
        let [name, declarations @ ..] = form.operands else { return Err(form.malformed()) };
        let name = self.library_name(name)?;
        self.environment.libraries.insert(name.clone(), Library::Open);
        self.environment.namespaces += 1;
        let namespace = Namespace(Namespace::PRELUDE.0 + self.environment.namespaces);
        let outer = std::mem::replace(&mut self.namespace, namespace);
        let mut parts = Declarations::default();
        self.declarations(form, declarations, &mut parts, out)?;
        let (body, mut forms) = (self.arena.alloc_slice_copy(&parts.body), Vec::<Expr>::new());
        self.announce(body);
        self.definitions(body, None, &mut forms)?;
        out.extend(forms.into_iter().map(Pending::Expanded));
        self.namespace = outer;
        let exports = parts.exports.iter().map(|export| match export.list() {
            Some([head, inner, outer]) if self.word(head) == "rename" => {
                Ok((self.plain_name(outer)?, namespace, self.plain_name(inner)?))
            }
            _ => self.plain_name(export).map(|name| (name, namespace, name)),
        });
        let exports = exports.collect::<Result<_>>()?;
        self.environment.libraries.insert(name, Library::Defined(exports));
        Ok(())
    }

    pub(super) fn import(&mut self, sets: &'a [Syntax<'a>], out: &mut impl Output<'a>) -> Result<()> {
        for set in sets {
            let ImportSet::Names(names) = self.import_set(set, out)? else { continue };
            for (name, namespace, original) in names {
                if namespace != Namespace::PRELUDE || name != original {
                    self.bind(name, Binding::Import(namespace, original));
                }
            }
        }
        Ok(())
    }

    /// The forms of the first clause whose requirement is met.
    pub(super) fn cond_expand(&mut self, form: Form<'a>) -> Result<&'a [Syntax<'a>]> {
        for clause in form.operands {
            let Some([requirement, forms @ ..]) = clause.list() else { return Err(form.malformed_at(clause.span)) };
            if self.word(requirement) == "else" || self.is_met(requirement)? {
                return Ok(forms);
            }
        }
        Ok(&[])
    }

    pub(super) fn features(&mut self, span: Span) -> Expr<'a> {
        let names = FEATURES.map(|name| Syntax { datum: Datum::Symbol(self.code.symbols.intern(name)), span });
        self.constant(Datum::List(self.arena.alloc(names)), span)
    }

    fn is_met(&mut self, requirement: &Syntax<'a>) -> Result<bool> {
        self.deeper(requirement.span, |this| {
            let Some([head, operands @ ..]) = requirement.list() else {
                let feature = this.name(this.identifier(requirement)?);
                let is_srfi = feature.strip_prefix("srfi-").is_some_and(|number| SRFI_LIBRARIES.contains(&number));
                return Ok(is_srfi || FEATURES.contains(&feature));
            };
            match (this.word(head), operands) {
                ("and", _) => operands.iter().try_fold(true, |all, operand| Ok(all && this.is_met(operand)?)),
                ("or", _) => operands.iter().try_fold(false, |any, operand| Ok(any || this.is_met(operand)?)),
                ("not", [operand]) => Ok(!this.is_met(operand)?),
                ("library", [name]) => {
                    let key = this.library_name(name)?;
                    let is_known = is_standard(&key) || this.environment.libraries.contains_key(&key);
                    Ok(is_known || this.library_file(&key, name.span).is_some())
                }
                _ => Err(Keyword::CondExpand.error(requirement.span, "malformed")),
            }
        })
    }

    fn declarations(
        &mut self,
        library: Form<'a>,
        declarations: &'a [Syntax<'a>],
        parts: &mut Declarations<'a>,
        out: &mut impl Output<'a>,
    ) -> Result<()> {
        for declaration in declarations {
            let span = declaration.span;
            let Some([head, operands @ ..]) = declaration.list() else { return Err(library.malformed_at(span)) };
            let form = |keyword| Form { keyword, operands, span };
            let mut further = &[][..];
            match self.word(head) {
                "export" => parts.exports.extend(operands),
                "import" => self.import(operands, out)?,
                "begin" => parts.body.extend(operands),
                "include" => parts.body.extend(self.include(form(Keyword::Include))?),
                "include-ci" => parts.body.extend(self.include(form(Keyword::IncludeFolded))?),
                "include-library-declarations" => further = self.include(form(Keyword::Include))?,
                "cond-expand" => further = self.cond_expand(form(Keyword::CondExpand))?,
                _ => return Err(library.malformed_at(span)),
            }
            self.deeper(span, |this| this.declarations(library, further, parts, out))?;
        }
        Ok(())
    }

    fn import_set(&mut self, set: &'a Syntax<'a>, out: &mut impl Output<'a>) -> Result<ImportSet> {
        let Some([head, inner @ Syntax { datum: Datum::List(_), .. }, operands @ ..]) = set.list() else {
            return self.library(set, out);
        };
        let mut names = match self.deeper(set.span, |this| this.import_set(inner, out))? {
            ImportSet::Unknown => return Ok(ImportSet::Unknown),
            ImportSet::Standard if matches!(self.word(head), "except") => return Ok(ImportSet::Standard),
            ImportSet::Standard => self.standard_names(head, operands),
            ImportSet::Names(names) => names,
        };
        self.spend(names.len() * (1 + operands.len() / 16), set.span)?;
        let place = |name: &Syntax| {
            let symbol = self.plain_name(name)?;
            let missing = || Error::new(name.span, format!("there is no `{}` to import", self.name(symbol)));
            names.iter().position(|&(known, ..)| known == symbol).ok_or_else(missing)
        };
        match (self.word(head), operands) {
            ("only", _) => names = operands.iter().map(|name| Ok(names[place(name)?])).collect::<Result<_>>()?,
            ("except", _) => {
                let dropped = operands.iter().map(|name| Ok(names[place(name)?].0)).collect::<Result<Vec<_>>>()?;
                names.retain(|(name, ..)| !dropped.contains(name));
            }
            ("rename", _) => {
                let renames = operands.iter().map(|pair| match pair.list() {
                    Some([old, new]) => Ok((place(old)?, self.plain_name(new)?)),
                    _ => Err(Error::new(pair.span, "malformed `rename`").help("write (rename library (old new) ...)")),
                });
                renames.collect::<Result<Vec<_>>>()?.into_iter().for_each(|(place, new)| names[place].0 = new);
            }
            ("prefix", [prefix]) => {
                let prefix = self.identifier(prefix)?;
                for (name, ..) in &mut names {
                    let prefixed = format!("{}{}", self.name(prefix), self.name(*name));
                    self.spend(prefixed.len(), set.span)?;
                    *name = self.code.symbols.intern(&prefixed);
                }
            }
            _ => return Err(Keyword::Import.error(set.span, "malformed")),
        }
        Ok(ImportSet::Names(names))
    }

    /// The standard names that `(head library . operands)` works on. `only` may name some that the prelude lacks.
    fn standard_names(&mut self, head: &Syntax, operands: &[Syntax]) -> Names {
        let names: Vec<_> = match self.word(head) {
            "only" => operands.iter().filter_map(|name| self.plain_name(name).ok()).collect(),
            _ => standard_names().map(|name| self.code.symbols.intern(name)).collect(),
        };
        names.into_iter().map(|name| (name, Namespace::PRELUDE, name)).collect()
    }

    fn library(&mut self, name: &Syntax<'a>, out: &mut impl Output<'a>) -> Result<ImportSet> {
        let (key, span) = (self.library_name(name)?, name.span);
        if !self.environment.libraries.contains_key(&key) {
            if is_standard(&key) {
                return Ok(ImportSet::Standard);
            }
            if let Some(source) = self.library_file(&key, span) {
                self.environment.libraries.insert(key.clone(), Library::Open);
                self.define_libraries_of(&source, span, out)?;
                if let Some(Library::Open) = self.environment.libraries.get(&key) {
                    return Err(Error::new(span, format!("{} does not define this library", source.path())));
                }
            }
        }
        match self.environment.libraries.get(&key) {
            Some(Library::Defined(names)) => Ok(ImportSet::Names(names.clone())),
            Some(Library::Open) => Err(Error::new(span, "this library imports itself, directly or through others")),
            None => {
                let name = key.replace('/', " ");
                let message = format!("the library ({name}) is not found: its names are taken for unknown code");
                self.code.assumptions.push((span, message));
                Ok(ImportSet::Unknown)
            }
        }
    }

    fn define_libraries_of(&mut self, source: &Source, named_at: Span, out: &mut impl Output<'a>) -> Result<()> {
        for form in self.read_source(source, Some(named_at), self.input.fold_case)?.0 {
            match form.list() {
                Some([head, operands @ ..]) if self.word(head) == "define-library" => {
                    self.define_library(Form { keyword: Keyword::DefineLibrary, operands, span: form.span }, out)?;
                }
                _ => return Err(Error::new(form.span, "a library's file can hold only `define-library` forms")),
            }
        }
        Ok(())
    }

    /// The library `(a b)` is in `a/b.sld`, next to the file that imports it or to the program's first file.
    fn library_file(&mut self, key: &str, span: Span) -> Option<Source> {
        let (path, first_file) = (format!("{key}.sld"), self.files.first().map_or(span, |file| file.span));
        self.find_file(&path, span).or_else(|_| self.find_file(&path, first_file)).ok()
    }

    fn library_name(&self, name: &Syntax) -> Result<String> {
        let parts = name.list().filter(|parts| !parts.is_empty()).and_then(|parts| {
            let words = parts.iter().map(|part| match part.datum {
                Datum::Symbol(symbol) => Some(self.name(symbol).to_owned()),
                Datum::Int(number) => Some(number.to_string()),
                _ => None,
            });
            words.collect::<Option<Vec<_>>>()
        });
        let malformed = || Error::new(name.span, "malformed library name").help("write a list, such as (scheme base)");
        Ok(parts.ok_or_else(malformed)?.join("/"))
    }

    /// How a name is spelt, whatever it is bound to. Any other datum gives the empty word.
    fn word(&self, syntax: &Syntax) -> &str {
        syntax.symbol().map_or("", |symbol| self.name(symbol))
    }

    fn plain_name(&self, syntax: &Syntax) -> Result<Symbol> {
        self.identifier(syntax).map(|symbol| self.tree.spelling(symbol))
    }
}

fn is_standard(key: &str) -> bool {
    match key.split_once('/') {
        Some(("scheme", name)) => R7RS_LIBRARIES.contains(&name),
        Some(("srfi", number)) => SRFI_LIBRARIES.contains(&number),
        _ => false,
    }
}
