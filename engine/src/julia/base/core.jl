# Identity, equality, order and conversion: what every other file builds on.
#
# A method whose whole body hands its parameters to one primitive runs at the call site, and costs no state.

const Int = Int64
const UInt = UInt64

# The scalars that the machine prints by itself.
const _Plain = Union{String,Char,Int64,Float64,Bool,Symbol,Nothing}

(===)(a, b) = Core.identical(a, b)
(!==)(a, b) = Core.not(Core.identical(a, b))
const (≡) = (===)
const (≢) = (!==)

(!)(x::Bool) = Core.not(x)
identity(x) = Core.values(x)
tuple(xs...) = Core.tuple(xs...)
ifelse(condition::Bool, a, b) = condition ? a : b

# Equality and order

(==)(a, b) = Core.identical(a, b)
(!=)(a, b) = !(a == b)
isequal(a, b) = a == b

(<)(a, b) = isless(a, b)
(>)(a, b) = b < a
(<=)(a, b) = (a < b) | (a == b)
(>=)(a, b) = b <= a
const (≠) = (!=)
const (≤) = (<=)
const (≥) = (>=)

cmp(a, b) = isless(a, b) ? -1 : isless(b, a) ? 1 : 0
min(a, b) = isless(b, a) ? b : a
max(a, b) = isless(b, a) ? a : b
minmax(a, b) = (min(a, b), max(a, b))

# Operators with more than two operands go from the left.

function _from_left(op, total, rest)
    for x in rest
        total = op(total, x)
    end
    total
end

(+)(a, b, c, rest...) = _from_left(+, (a + b) + c, rest)
(*)(a, b, c, rest...) = _from_left(*, (a * b) * c, rest)
(&)(a, b, c, rest...) = _from_left(&, (a & b) & c, rest)
(|)(a, b, c, rest...) = _from_left(|, (a | b) | c, rest)
xor(a, b, c, rest...) = _from_left(xor, xor(xor(a, b), c), rest)
min(a, b, c) = min(min(a, b), c)
max(a, b, c) = max(max(a, b), c)
min(a, b, c, d, rest...) = _from_left(min, min(min(a, b), min(c, d)), rest)
max(a, b, c, d, rest...) = _from_left(max, max(max(a, b), max(c, d)), rest)

# Conversion

convert(t::Type{T}, x::T) where {T} = Core.second(t, x)

# A value goes into `Union{Nothing,T}` or `Union{Missing,T}` as a `T`.
function convert(::Type{T}, x) where {T}
    Rest = _without_absent(T)
    (Rest === T || Rest === Union{}) && _cannot_convert(T, x)
    convert(Rest, x)
end

_without_absent(T) = Core.subtract_type(_without_missing(T), Nothing)

# Only the signature names Missing, so that a program that has no missing values does not contain their methods.
_without_missing(T) = T
_without_missing(::Type{Union{Missing,T}}) where {T} = T
_without_missing(::Type{Missing}) = Union{}

_absent_part(T) = Core.subtract_type(T, _without_absent(T))

function _cannot_convert(T, x)
    types = Core.concatenate(_type_text(x), " to an object of type ", Core.type_name(T))
    throw(Core.new(MethodError, Core.concatenate("Cannot `convert` an object of type ", types)))
end

oftype(x, y) = convert(typeof(x), y)

# Promotion

promote_rule(::Type, ::Type) = Union{}

promote_type() = Union{}
promote_type(T::Type) = T

function promote_type(A::Type, B::Type, C::Type, rest::Type...)
    _from_left(promote_type, promote_type(promote_type(A, B), C), rest)
end

function promote_type(A::Type, B::Type)
    (A === B || B === Union{}) && return A
    A === Union{} && return B
    forward = promote_rule(A, B)
    forward === Union{} || return forward
    backward = promote_rule(B, A)
    backward === Union{} || return backward
    A <: B && return B
    B <: A && return A
    absent = _absent_part(Union{A,B})
    absent === Union{} ? Core.typejoin(A, B) : Union{absent,promote_type(_without_absent(A), _without_absent(B))}
end

promote() = ()
promote(x) = (x,)

function promote(a, b)
    T = promote_type(typeof(a), typeof(b))
    Core.is_concrete(T) || _cannot_promote(a, b)
    (convert(T, a), convert(T, b))
end

function promote(a, b, c, rest...)
    values = (a, b, c, rest...)
    T = promote_type(map(typeof, values)...)
    map(x -> convert(T, x), values)
end

function _cannot_promote(a, b)
    types = Core.concatenate(_type_text(a), " and ", _type_text(b))
    error(Core.concatenate("promotion of types ", types, " failed to change any arguments"))
end

# The name of a value's type. Base's own messages use it, and not `string`, which would bring in all of printing.
_type_text(x) = Core.type_name(typeof(x))

# Applies an operator that has no method for these two types to their common type.
function _promoted(op, a, b)
    typeof(a) === typeof(b) && error(Core.concatenate(Core.nameof(op), " not defined for ", _type_text(a)))
    T = promote_type(typeof(a), typeof(b))
    Core.is_concrete(T) || _cannot_promote(a, b)
    op(convert(T, a), convert(T, b))
end

# Nothing

Nothing() = nothing
isnothing(x) = x === nothing

struct Some{T}
    value::T
end

show(io::IO, x::Some) = print(io, "Some(", repr(x.value), ")")

something() = _bad_argument("No value arguments present")
something(x, rest...) = x
something(x::Some, rest...) = x.value
something(::Nothing, rest...) = something(rest...)
notnothing(x) = x === nothing ? _bad_argument("nothing passed to notnothing") : x

struct Val{x} end
Val(x) = Val{x}()

# Hashing. `_hash` gives any Int64, the same for values that are `isequal`. It spares tables a UInt64 for each key.

_hash(x::_Plain) = Core.hash_scalar(x)
_hash(x) = Core.wrap(hash(x).value, 64, true)
_hash_into(n::Int64, h::UInt64) = _wrap(UInt64, Core.mix(n, Core.wrap(h.value, 64, true)))

hash(x) = hash(x, _wrap(UInt64, 0))
hash(x, h::UInt64) = _hash_into(Core.object_id(x), h)
hash(x::Union{_Plain,_Wrapped,SubString,Rational,Complex,Irrational}, h::UInt64) = _hash_into(_hash(x), h)
objectid(x) = _wrap(UInt64, Core.object_id(x))
