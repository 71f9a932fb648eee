//! The rows for Julia's builtins: what looks at types, makes objects or reaches into them.
//!
//! A *key* is a field's name or its place, from 1. Which type of argument a builtin takes is beyond what [`Kinds`] can
//! say, so each meaning checks for itself.
//!
//! [`Kinds`]: crate::ir::Kinds

use super::{ALL, Meaning, Primitive};

/// Declares each builtin with its name, its number of arguments, and `..more` if it takes more.
macro_rules! builtins {
    ($($(#[$doc:meta])* $builtin:ident $name:literal $count:literal $(.. $more:ident)?;)*) => {
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub(crate) enum Builtin { $($(#[$doc])* $builtin),* }

        pub const ROWS: &[Primitive] = &[$(row($name, $count, !stringify!($($more)?).is_empty(), Builtin::$builtin)),*];
    };
}

const fn row(name: &'static str, count: usize, takes_more: bool, builtin: Builtin) -> Primitive {
    let row = Primitive::new(name, [ALL; 5].as_slice().split_at(count).0, Meaning::Builtin(builtin));
    if takes_more { row.rest(ALL) } else { row }
}

builtins! {
    TypeOf "%typeof" 1;
    Isa "%isa" 2;
    Subtype "%subtype" 2;
    TypeAssert "%typeassert" 2;
    Identical "%identical" 2;
    /// Gives its second argument.
    Second "%second" 2;
    ObjectId "%object_id" 1;

    ApplyType "%apply_type" 1 ..more;
    TypeJoin "%typejoin" 2;
    /// The members of a union, but for those of another.
    SubtractType "%subtract_type" 2;
    Supertype "%supertype" 1;
    TypeName "%type_name" 1;
    NameOf "%nameof" 1;
    IsConcrete "%is_concrete" 1;
    IsAbstract "%is_abstract" 1;
    IsMutable "%is_mutable" 1;
    FieldCount "%field_count" 1;
    FieldName "%field_name" 2;
    FieldType "%field_type" 2;
    FieldIsConst "%field_is_const" 2;

    Tuple "%tuple" 0 ..more;
    /// Takes a tuple, and a name for each element.
    NamedTuple "%named_tuple" 1 ..more;
    WithField "%with_field" 3;
    WithoutField "%without_field" 2;
    /// Takes a type and its first fields. The others are left undefined.
    New "%new" 1 ..more;
    GetField "%getfield" 2;
    SetField "%setfield" 3;
    FieldTypeOf "%field_type_of" 2;
    Fields "%nfields" 1;
    HasField "%has_field" 2;
    IsAssigned "%is_assigned" 2;

    /// Takes an element type and a length. A negative one counts as 0. Base writes each element before it reads it.
    Vector "%vector" 2;
    VectorOf "%vector_of" 1 ..more;
    /// Makes a vector of its arguments, which are of one type.
    Vect "%vect" 1 ..more;
    VectorGet "%vector_get" 2;
    /// Takes the vector, the element and the index, and gives the vector.
    VectorSet "%vector_set" 3;
    VectorLength "%vector_length" 1;
    VectorResize "%vector_resize" 2;
    VectorPush "%vector_push" 2;
    /// Takes a vector and a place in it, another and a place in that, and how many elements to copy from the second to
    /// the first. Base makes sure that they fit. It gives the first.
    VectorMove "%vector_move" 5;
    VectorUndefine "%vector_undefine" 2;
    /// Takes what `iterate` first gave, the iterator and a fallback, and gives the type of the first item. Where there
    /// is none it gives the type that the analysis infers for the items, and failing that the fallback.
    ItemType "%item_type" 3;

    /// Takes a callee, a named tuple of keywords or `nothing`, and the arguments.
    Invoke "%invoke" 2 ..more;
    /// As `Invoke`, with the arguments in tuples and vectors.
    Splat "%splat" 2 ..more;
    Applicable "%applicable" 1 ..more;
    Throw "%throw" 1;
    /// Takes the two parameters of a catch block.
    Rethrow "%rethrow" 2;
    /// Takes a variable's value, which may be undefined, and its name.
    Defined "%defined" 2;
    /// Any value of a type. Only the analysis gives it a meaning.
    UnknownOf "%unknown_of" 1;
}
