//! The types that the machine itself knows. They come first in the table, so their ids are constants.

use super::{DeclId, Field, Parameter, Sort, Type, TypeId, Types, Vararg};

/// Declares the types without parameters, each below one before it. One number is its `DeclId` and its `TypeId`.
macro_rules! plain_types {
    ($($constant:ident $name:literal $sort:ident $supertype:ident,)*) => {
        #[expect(non_camel_case_types, clippy::upper_case_acronyms, reason = "it only numbers the constants")]
        enum Index { $($constant),* }

        impl TypeId {
            $(pub const $constant: Self = Self(Index::$constant as u32);)*
        }

        const PLAIN: &[(TypeId, &str, Sort, TypeId)] = &[$((TypeId::$constant, $name, Sort::$sort, TypeId::$supertype)),*];
    };
}

plain_types! {
    ANY "Any" Abstract ANY,
    FUNCTION "Function" Abstract ANY,
    NUMBER "Number" Abstract ANY,
    REAL "Real" Abstract NUMBER,
    INTEGER "Integer" Abstract REAL,
    SIGNED "Signed" Abstract INTEGER,
    ABSTRACT_FLOAT "AbstractFloat" Abstract REAL,
    ABSTRACT_CHAR "AbstractChar" Abstract ANY,
    ABSTRACT_STRING "AbstractString" Abstract ANY,
    INT "Int64" Primitive SIGNED,
    FLOAT "Float64" Primitive ABSTRACT_FLOAT,
    BOOL "Bool" Primitive INTEGER,
    CHAR "Char" Primitive ABSTRACT_CHAR,
    STRING "String" Primitive ABSTRACT_STRING,
    SYMBOL "Symbol" Primitive ANY,
    NOTHING "Nothing" Primitive ANY,
    DATA_TYPE "DataType" Primitive ANY,
    UNION_ALL "UnionAll" Primitive ANY,
    UNION "Union" Primitive ANY,
    EXCEPTION "Exception" Abstract ANY,
    METHOD_ERROR "MethodError" Struct EXCEPTION,
    BOUNDS_ERROR "BoundsError" Struct EXCEPTION,
    STRING_INDEX_ERROR "StringIndexError" Struct EXCEPTION,
    DIVIDE_ERROR "DivideError" Struct EXCEPTION,
    TYPE_ERROR "TypeError" Struct EXCEPTION,
    UNDEF_VAR_ERROR "UndefVarError" Struct EXCEPTION,
    UNDEF_REF_ERROR "UndefRefError" Struct EXCEPTION,
    FIELD_ERROR "FieldError" Struct EXCEPTION,
    ERROR_EXCEPTION "ErrorException" Struct EXCEPTION,
    ARGUMENT_ERROR "ArgumentError" Struct EXCEPTION,
}

const AFTER_PLAIN: u32 = PLAIN.len() as u32;

impl TypeId {
    pub const BOTTOM: Self = Self(AFTER_PLAIN);
    pub const UNKNOWN: Self = Self(AFTER_PLAIN + 1);
    /// The type of all tuples.
    pub const TUPLE: Self = Self(AFTER_PLAIN + 2);
    /// The parameter `1`.
    pub const ONE: Self = Self(AFTER_PLAIN + 3);
}

impl DeclId {
    pub const ANY: Self = Self(TypeId::ANY.0);
    pub const TUPLE: Self = Self(AFTER_PLAIN);
    pub const TYPE: Self = Self(AFTER_PLAIN + 1);
    pub const NAMED_TUPLE: Self = Self(AFTER_PLAIN + 2);
    pub const ABSTRACT_ARRAY: Self = Self(AFTER_PLAIN + 3);
    pub const ARRAY: Self = Self(AFTER_PLAIN + 5);
}

impl Types {
    /// A table of the builtin types.
    pub fn new() -> Self {
        let types = Self::default();
        let plain = |&(_, name, sort, _): &(_, _, _, _)| types.declare(name, sort, Vec::new(), true);
        let decls: Vec<_> = PLAIN.iter().map(plain).collect();
        decls.iter().for_each(|&decl| _ = types.named(decl, &[]));
        for (&decl, &(_, _, sort, supertype)) in decls.iter().zip(PLAIN) {
            let message = Field { name: "msg".into(), ty: TypeId::STRING, is_const: false };
            types.complete(decl, supertype, (sort == Sort::Struct).then_some(message).into_iter().collect());
        }
        types.intern(Type::Union([].into()));
        types.intern(Type::Unknown);
        types.tuple(&[], Some(Vararg { element: TypeId::ANY, count: None }));
        types.intern(Type::Value(Parameter::Int(1)));
        types.declare("Tuple", Sort::Primitive, Vec::new(), true);
        types.declare("Type", Sort::Abstract, vec![types.variable("T")], true);
        types.declare("NamedTuple", Sort::Struct, vec![types.variable("names"), types.variable("T")], true);
        types.declare_arrays();
        types
    }

    /// The builtin type of this name.
    pub fn builtin(&self, name: &str) -> Option<TypeId> {
        (0..=DeclId::ARRAY.0).map(DeclId).find(|&decl| *self.decl(decl).name == *name).map(|decl| self.wrapper(decl))
    }

    fn declare_arrays(&self) {
        let parameters = vec![self.variable("T"), self.variable("N")];
        let arguments: Vec<_> = parameters.iter().map(|bounded| self.intern(Type::Var(bounded.var))).collect();
        let mut above = TypeId::ANY;
        for name in ["AbstractArray", "DenseArray"] {
            let decl = self.declare(name, Sort::Abstract, parameters.clone(), true);
            self.complete(decl, above, Vec::new());
            above = self.named(decl, &arguments);
        }
        let array = self.declare("Array", Sort::MutableStruct, parameters, true);
        let fields = [("data", self.vector(arguments[0])), ("dims", TypeId::TUPLE)];
        self.complete(array, above, fields.map(|(name, ty)| Field { name: name.into(), ty, is_const: false }).into());
    }
}
