//! Modules, and what each declares. All of the program is declared before any of it is resolved, because what a name
//! means in the first function depends on whether the last statement defines it.

use std::rc::Rc;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Resolver;
use super::declarations::{self, Declaration, Sort};
use super::globals::{Global, GlobalId, Meaning, State};
use super::unknown::is_known_macro;
use crate::julia::macros::macro_name;
use crate::julia::macros::template::INCLUDED;
use crate::julia::shape::{self, TypeSyntax};
use crate::julia::syntax::{Expr, Form, Head};
use crate::julia::tree::Node;
use crate::source::Span;
use crate::types::DeclId;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ModuleId(u32);
entity_impl!(ModuleId, "module");

pub struct Module {
    pub name: Rc<str>,
    pub parent: ModuleId,
    pub sort: ModuleSort,
    pub names: FxHashMap<Rc<str>, GlobalId>,
    pub exports: FxHashSet<Rc<str>>,
    /// The paths of its `using`s.
    pub used: Vec<Rc<[Expr]>>,
    /// The modules that it defines, by where their definitions start.
    inner: FxHashMap<u32, ModuleId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ModuleSort {
    Program,
    Base,
    /// The primitives, for Base. For the program it is Base again.
    Core,
    /// A module of the standard library, whose `x` is Base's `NAME_x`.
    Standard,
    /// One that absdb lacks.
    Unknown,
}

/// The modules of the standard library that Base has a part of, each with all that it exports other than macros.
const STANDARD: [(&str, &str); 14] = [
    (
        "Test",
        "GenericString GenericSet GenericDict GenericArray GenericOrder TestSetException TestLogger LogRecord detect_ambiguities detect_unbound_args",
    ),
    ("Printf", ""),
    (
        "Iterators",
        "enumerate zip rest countfrom take drop takewhile dropwhile cycle repeated product flatten flatmap partition",
    ),
    (
        "Random",
        "rand! randn! randexp randexp! bitrand randstring randsubseq randsubseq! shuffle shuffle! randperm randperm! randcycle randcycle! AbstractRNG MersenneTwister RandomDevice TaskLocalRNG Xoshiro",
    ),
    ("Statistics", "cor cov std stdm var varm mean! mean median! median middle quantile! quantile"),
    ("Unicode", "graphemes isequal_normalized"),
    ("MathConstants", "π pi ℯ e γ eulergamma catalan φ golden"),
    (
        "Dates",
        "Apr April Aug August Date DateFormat DatePeriod DateTime Day Dec December Feb February Fri Friday Hour \
             ISODateFormat ISODateTimeFormat ISOTimeFormat Jan January Jul July Jun June Mar March May Microsecond \
             Millisecond Minute Mon Monday Month Nanosecond Nov November Oct October Period Quarter RFC1123Format Sat \
             Saturday Second Sep September Sun Sunday Thu Thursday Time TimePeriod TimeType TimeZone Tue Tuesday UTC \
             Wed Wednesday Week Year canonicalize datetime2julian datetime2rata datetime2unix day dayabbr dayname \
             dayofmonth dayofquarter dayofweek dayofweekofmonth dayofyear daysinmonth daysinyear daysofweekinmonth \
             firstdayofmonth firstdayofquarter firstdayofweek firstdayofyear hour isleapyear julian2datetime \
             lastdayofmonth lastdayofquarter lastdayofweek lastdayofyear microsecond millisecond minute month \
             monthabbr monthday monthname nanosecond now quarterofyear rata2datetime second today tofirst tolast \
             tonext toprev unix2datetime week year yearmonth yearmonthday",
    ),
    (
        "LinearAlgebra",
        "Adjoint BLAS Bidiagonal BunchKaufman Cholesky CholeskyPivoted ColumnNorm Diagonal Eigen Factorization \
             GeneralizedEigen GeneralizedSVD GeneralizedSchur Hermitian Hessenberg I LAPACK LAPACKException LDLt LQ \
             LU LowerTriangular NoPivot PosDefException QR QRPivoted RankDeficientException RowMaximum RowNonZero SVD \
             Schur SingularException SymTridiagonal Symmetric Transpose Tridiagonal UniformScaling \
             UnitLowerTriangular UnitUpperTriangular UpperHessenberg UpperTriangular ZeroPivotException adjoint \
             adjoint! axpby! axpy! bunchkaufman bunchkaufman! cholesky cholesky! cond condskeel convert copy_adjoint! \
             copy_transpose! copyto! copytrito! cross det diag diagind diagm diagview dot eigen eigen! eigmax eigmin \
             eigvals eigvals! eigvecs factorize givens hermitianpart hermitianpart! hessenberg hessenberg! inertia \
             isdiag ishermitian isposdef isposdef! issuccess issymmetric istril istriu kron kron! ldiv! ldlt ldlt! \
             lmul! logabsdet logdet lowrankdowndate lowrankdowndate! lowrankupdate lowrankupdate! lq lq! lu lu! lyap \
             mul! norm normalize normalize! nullspace opnorm ordschur ordschur! pinv qr qr! rank rdiv! reflect! rmul! \
             rotate! schur schur! svd svd! svdvals svdvals! sylvester tr transpose transpose! tril tril! triu triu! × \
             ⋅",
    ),
    (
        "Sys",
        "ARCH BINDIR CPU_NAME CPU_THREADS JIT KERNEL MACHINE PAGESIZE STDLIB WORD_SIZE cpu_info cpu_summary \
             detectwsl free_memory free_physical_memory isapple isbsd isdragonfly isexecutable isfreebsd isjsvm \
             islinux isnetbsd isopenbsd isreadable isunix iswindows iswritable loadavg total_memory \
             total_physical_memory uptime username which",
    ),
    (
        "Threads",
        "Atomic Event SpinLock atomic_add! atomic_and! atomic_cas! atomic_fence atomic_max! atomic_min! \
             atomic_nand! atomic_or! atomic_sub! atomic_xchg! atomic_xor! nthreadpools nthreads threadid threadpool",
    ),
    ("GC", ""),
    ("Order", "By DirectOrdering Forward ForwardOrdering Lt Ordering Perm Reverse ReverseOrdering lt ord ordtype"),
    (
        "Checked",
        "add_with_overflow checked_abs checked_add checked_cld checked_div checked_fld checked_length checked_mod \
             checked_mul checked_neg checked_pow checked_rem checked_sub mul_with_overflow sub_with_overflow",
    ),
];

/// The other modules that come with Julia. Loading one has no effect that a run would miss.
const LACKING: &str = "Artifacts Base64 CRC32c DelimitedFiles Distributed Downloads FileWatching Future InteractiveUtils \
                       Libdl Logging Markdown Mmap Pkg Profile REPL SHA Serialization SharedArrays Sockets SparseArrays TOML \
                       Tar UUIDs";

/// The types that Base does not export but that programs meet, by the path with which Julia prints them.
const UNEXPORTED: [(&str, &str); 2] = [
    (
        "Base.",
        "CodeUnits DevNull EachLine EltypeUnknown Generator HasEltype HasLength HasShape IsInfinite KeySet OneTo Pairs \
         RefValue RegexMatchIterator SizeUnknown SkipMissing TTY ValueIterator",
    ),
    (
        "Base.Iterators.",
        "Count Cycle Drop DropWhile Enumerate Filter Flatten PartitionIterator ProductIterator Repeated Rest Stateful Take \
         TakeWhile Zip",
    ),
];

impl ModuleId {
    pub const BASE: Self = Self(0);
    pub const CORE: Self = Self(1);
    pub const MAIN: Self = Self(2);
}

impl Module {
    pub fn standard() -> PrimaryMap<ModuleId, Self> {
        let modules = [("Base", ModuleSort::Base), ("Core", ModuleSort::Core), ("Main", ModuleSort::Program)];
        modules.into_iter().map(|(name, sort)| Self::new(name.into(), sort, ModuleId::MAIN)).collect()
    }

    fn new(name: Rc<str>, sort: ModuleSort, parent: ModuleId) -> Self {
        let (names, exports, used, inner) = Default::default();
        Self { name, parent, sort, names, exports, used, inner }
    }

    /// Whether a `using` of it brings in a name. `None` if that is not known.
    pub fn exports(&self, name: &str) -> Option<bool> {
        match self.sort {
            ModuleSort::Program => Some(self.exports.contains(name)),
            ModuleSort::Base | ModuleSort::Core => Some(false),
            ModuleSort::Standard => {
                let (_, exports) = STANDARD.iter().find(|(module, _)| **module == *self.name)?;
                Some(exports.split(' ').any(|exported| exported == name))
            }
            ModuleSort::Unknown => None,
        }
    }
}

pub fn is_standard_module(name: &str) -> bool {
    STANDARD.iter().any(|(module, _)| *module == name)
}

/// What Julia prints before the name of one of Base's types.
pub fn path_in_base(name: &str) -> Option<&'static str> {
    UNEXPORTED.iter().find(|(_, names)| names.split(' ').any(|listed| listed == name)).map(|&(path, _)| path)
}

impl<'a> Resolver<'a, '_> {
    pub(super) fn declare_module(&mut self, module: ModuleId, statements: &[&Expr]) {
        let outer = std::mem::replace(&mut self.module, module);
        let (mut top_level, mut found) = (statements.to_vec(), Vec::new());
        let mut pending: Vec<&Expr> = statements.iter().rev().copied().collect();
        while let Some(expr) = pending.pop() {
            if self.declare_anywhere(expr, &mut top_level, &mut found) {
                pending.extend(expr.children().iter().rev().filter(|inner| inner.parts().is_some()));
            }
        }
        let mut all = declarations::of(top_level.into_iter());
        all.retain(|declaration| !matches!(declaration.sort, Sort::Global));
        all.append(&mut found);
        all.into_iter().for_each(|declaration| self.declare_global(declaration));
        self.module = outer;
    }

    pub(super) fn module_definition(&mut self, definition: &Expr, body: &Expr) -> Node<'a> {
        let module = self.modules[self.module].inner.get(&definition.span.start).copied();
        let Some(module) = module.filter(|_| self.scopes.is_global()) else {
            return self.refuse(definition.span, "a module can only be defined at the top level");
        };
        let span = definition.span;
        self.in_module(module, |this| {
            let mut steps = vec![this.body(body.children(), span)];
            if this.own_global("__init__").is_some() {
                steps.push(this.expression(&Expr::node(Head::Call, vec![Expr::named("__init__", span)], span)));
            }
            let nothing = this.nothing(span);
            this.after(steps, nothing)
        })
    }

    /// Resolves code that sees no local variables.
    pub(super) fn in_module<T>(&mut self, module: ModuleId, code: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (std::mem::replace(&mut self.module, module), std::mem::take(&mut self.scopes));
        let result = self.deeper(code);
        (self.module, self.scopes) = outer;
        result
    }

    /// A `using` or an `import` runs unknown code if it loads a package.
    pub(super) fn imports(&mut self, items: &[Expr], span: Span) -> Node<'a> {
        if self.activations.len() > 1 {
            return self.refuse(span, "`using` and `import` belong at the top level");
        }
        let mut steps = Vec::new();
        for mut path in items {
            while let Some((Head::Only | Head::As, [inner, ..])) = path.parts() {
                path = inner;
            }
            let root = &path.children()[..1];
            if let Some(name) = root[0].name().filter(|name| !LACKING.split(' ').any(|lacking| lacking == *name))
                && name != "."
                && self.module_at(self.module, root).is_some_and(|it| self.modules[it].sort == ModuleSort::Unknown)
            {
                steps.push(self.missing(&format!("the package {name}"), path.span));
            }
        }
        let nothing = self.nothing(span);
        self.after(steps, nothing)
    }

    /// The module at a path of an import in the module `from`.
    pub(super) fn module_at(&mut self, from: ModuleId, path: &[Expr]) -> Option<ModuleId> {
        let dots = path.iter().take_while(|step| step.name() == Some(".")).count();
        let (start, steps) = match (dots, path) {
            (0, [root, steps @ ..]) => (self.package(root.name()?), steps),
            _ => ((1..dots).fold(from, |module, _| self.modules[module].parent), &path[dots..]),
        };
        steps.iter().try_fold(start, |module, step| {
            let global = self.member(module, step.name()?, step.span);
            self.as_module(global)
        })
    }

    /// The module that an absolute path begins with. A package that the program itself defines is taken to be that one.
    pub(super) fn package(&mut self, name: &str) -> ModuleId {
        let is_root = |module: &Module| *module.name == *name && module.parent == ModuleId::MAIN;
        self.modules.iter().find(|(_, module)| is_root(module)).map(|(id, _)| id).unwrap_or_else(|| {
            let sort = if is_standard_module(name) { ModuleSort::Standard } else { ModuleSort::Unknown };
            self.modules.push(Module::new(name.into(), sort, ModuleId::MAIN))
        })
    }

    /// Julia prints a type with the path of its module, unless `Main` knows it by its name.
    pub(super) fn qualify_types(&mut self) {
        for id in self.globals.keys() {
            let Global { name, module, variable: Some(_), state: State::Known(Meaning::Type(ty)), .. } =
                &self.globals[id]
            else {
                continue;
            };
            let (name, module, types) = (name.clone(), *module, &self.code.types);
            let is_own = |&decl: &DeclId| !types.decl(decl).in_library && types.decl(decl).name == name;
            if let Some(decl) = types.head(*ty).filter(is_own)
                && self.member(ModuleId::MAIN, &name, Span::default()) != id
            {
                let above = |&module: &ModuleId| (module != ModuleId::MAIN).then(|| self.modules[module].parent);
                let path = std::iter::successors(Some(module), above)
                    .fold(String::new(), |path, module| format!("{}.{path}", self.modules[module].name));
                self.code.types.qualify(decl, &path);
            }
        }
    }

    /// Takes in what counts wherever in a module it stands. Returns whether to look inside it.
    fn declare_anywhere<'e>(
        &mut self,
        expr: &'e Expr,
        top_level: &mut Vec<&'e Expr>,
        found: &mut Vec<Declaration<'e>>,
    ) -> bool {
        let Some((head, parts)) = expr.parts() else { return false };
        match (head, parts) {
            (Head::Quote | Head::Macro, _) => return false,
            (Head::MacroCall, [name, inner @ ..]) if name.name() == Some(INCLUDED) => top_level.extend(inner),
            (Head::MacroCall, [name, ..]) => return is_known_macro(macro_name(name)),
            (Head::Module, [_, name, body]) => {
                let Form::Name(text) = &name.form else { return false };
                let module = self.modules.push(Module::new(text.clone(), ModuleSort::Program, self.module));
                self.modules[self.module].inner.insert(expr.span.start, module);
                self.add_global(self.module, text, None, State::Known(Meaning::Module(module)));
                self.deeper(|this| this.declare_module(module, &body.children().iter().collect::<Vec<_>>()));
                return false;
            }
            (Head::Struct | Head::Abstract, _) => match TypeSyntax::new(expr) {
                Some(syntax) => self.declare_type(syntax.name, expr),
                None => _ = self.refuse(expr.span, "this does not name a type"),
            },
            (Head::Using | Head::Import, _) => parts.iter().for_each(|item| self.declare_import(item, head)),
            (Head::Export, _) => {
                self.modules[self.module].exports.extend(parts.iter().filter_map(Expr::name).map(Rc::from))
            }
            (Head::Global, _) => {
                for item in parts {
                    let sort = if shape::defined_callee(item).is_some() { Sort::Function } else { Sort::Global };
                    declarations::targets(declarations::declared_target(item), sort, found);
                }
            }
            _ => self.defined_names.extend(shape::defined_callee(expr).and_then(last_name)),
        }
        true
    }

    fn declare_import(&mut self, item: &Expr, head: Head) {
        let (prefix, items) = match item.arguments_of(Head::Only) {
            Some([path, items @ ..]) => (path.children(), items),
            _ => (&[][..], std::slice::from_ref(item)),
        };
        for item in items {
            let (path, alias) = match item.arguments_of(Head::As) {
                Some([path, alias]) => (path, Some(alias)),
                _ => (item, None),
            };
            let path: Rc<[Expr]> = prefix.iter().chain(path.children()).cloned().collect();
            if head == Head::Using && prefix.is_empty() {
                self.modules[self.module].used.push(path.clone());
            }
            if let Some(Form::Name(name)) = alias.or(path.last()).map(|name| &name.form)
                && !self.modules[self.module].names.contains_key(name)
            {
                self.add_global(self.module, name, None, State::Import(path.clone()));
            }
        }
    }
}

/// The `f` of `f`, `M.f` or `f{T}`.
fn last_name(callee: &Expr) -> Option<Rc<str>> {
    let named = match callee.parts() {
        Some((Head::Dot, [_, name]) | (Head::Curly, [name, ..])) => name,
        _ => callee,
    };
    if let Form::Name(name) | Form::Quoted(name) = &named.form { Some(name.clone()) } else { None }
}
