//! Contexts, and the marks that they are made of.

use smallvec::SmallVec;

use crate::ir::{Code, FunctionId, Kinds, Point, RecordTypeId};
use crate::types::TypeId;

/// What tells one analysis of a function from another: a list of marks, the latest first. The default is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Context(SmallVec<[Mark; 2]>);

/// One thing that a context remembers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Mark {
    /// A call was made here.
    Call(Site),
    /// A function returned here.
    Return(Site),
    /// An object was made here.
    Object(Site),
    /// A captured variable was bound by a call made here.
    Captured(Site),
    /// An argument has this type.
    Type(Class),
    /// A number that means what the allocator likes.
    Serial(u32),
    /// Ends the marks of one factor of a product.
    Separator,
    /// A function of Julia's Base runs for the call here. The marks after this one are the caller's.
    Library(Site),
}

/// A place in the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Site(pub(crate) Point);

/// A function of the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Function(pub(crate) FunctionId);

/// The type of a value: a kind, a `lambda`, a record type or a Julia type. An analysis meets finitely many.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Class(pub(crate) ClassOf);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum ClassOf {
    Kinds(Kinds),
    Lambda(FunctionId),
    Record(RecordTypeId),
    /// What Julia dispatches on.
    Type(TypeId),
}

impl Context {
    /// The marks, the latest first.
    pub fn marks(&self) -> &[Mark] {
        &self.0
    }

    /// This context with `mark` as its latest.
    #[must_use]
    pub fn push(&self, mark: Mark) -> Self {
        std::iter::once(mark).chain(self.0.iter().copied()).collect()
    }

    /// The latest `count` marks.
    #[must_use]
    pub fn take(&self, count: usize) -> Self {
        self.0.iter().copied().take(count).collect()
    }

    /// The latest call that the context remembers.
    pub fn latest_call(&self) -> Option<Site> {
        self.0.iter().find_map(|mark| if let Mark::Call(site) = mark { Some(*site) } else { None })
    }

    /// For the context of a function of Base: the user's call that it runs for, and the marks of that call's context.
    pub(crate) fn of_user(&self) -> Option<(Site, &[Mark])> {
        self.0.iter().enumerate().find_map(|(index, mark)| match mark {
            Mark::Library(site) => Some((*site, &self.0[index + 1..])),
            _ => None,
        })
    }

    pub(crate) fn describe(&self, code: &Code) -> String {
        let factors = self.0.split(|&mark| mark == Mark::Separator).filter(|marks| !marks.is_empty());
        let describe = |marks: &[Mark]| marks.iter().map(|mark| mark.describe(code)).collect::<Vec<_>>().join(", ");
        factors.map(describe).collect::<Vec<_>>().join(" + ")
    }
}

impl FromIterator<Mark> for Context {
    fn from_iter<I: IntoIterator<Item = Mark>>(marks: I) -> Self {
        Self(marks.into_iter().collect())
    }
}

impl Mark {
    fn describe(self, code: &Code) -> String {
        let at = |Site(point)| match &code.instructions[point] {
            within if code.function_at(point).in_library => format!("in {}", code.library_name(within.function)),
            instruction => code.sources.position(instruction.span).to_string(),
        };
        match self {
            Self::Call(site) => format!("call {}", at(site)),
            Self::Return(site) => format!("return {}", at(site)),
            Self::Object(site) => format!("object {}", at(site)),
            Self::Captured(site) => format!("captured {}", at(site)),
            Self::Type(Class(ClassOf::Kinds(kinds))) => kinds.words().join(" or "),
            Self::Type(Class(ClassOf::Lambda(function))) => code.function_name(function),
            Self::Type(Class(ClassOf::Record(record))) => code.symbols.name(code.record_types[record].name).to_owned(),
            Self::Type(Class(ClassOf::Type(ty))) => code.types.text(ty),
            Self::Library(site) => format!("for {}", at(site)),
            Self::Serial(serial) => format!("#{serial}"),
            Self::Separator => "+".to_owned(),
        }
    }
}
