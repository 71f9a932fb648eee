# The integer types other than Int64 and Bool, and conversion between all of them.

const _Castable = Union{Number,AbstractChar,Enum}

struct Int8 <: Signed
    value::Int64
    Int8(x::_Castable) = _narrow(Int8, x)
end

struct Int16 <: Signed
    value::Int64
    Int16(x::_Castable) = _narrow(Int16, x)
end

struct Int32 <: Signed
    value::Int64
    Int32(x::_Castable) = _narrow(Int32, x)
end

struct Int128 <: Signed
    value::Int64
    Int128(x::_Castable) = _narrow(Int128, x)
end

struct BigInt <: Signed
    value::Int64
    BigInt(x::_Castable) = _narrow(BigInt, x)
end

struct UInt8 <: Unsigned
    value::Int64
    UInt8(x::_Castable) = _narrow(UInt8, x)
end

struct UInt16 <: Unsigned
    value::Int64
    UInt16(x::_Castable) = _narrow(UInt16, x)
end

struct UInt32 <: Unsigned
    value::Int64
    UInt32(x::_Castable) = _narrow(UInt32, x)
end

struct UInt64 <: Unsigned
    value::Int64
    UInt64(x::_Castable) = _narrow(UInt64, x)
end

struct UInt128 <: Unsigned
    value::Int64
    UInt128(x::_Castable) = _narrow(UInt128, x)
end

const Cchar = Int8
const Cuchar = UInt8
const Cshort = Int16
const Cushort = UInt16
const Cint = Int32
const Cuint = UInt32
const Clong = Int64
const Culong = UInt64
const Clonglong = Int64
const Culonglong = UInt64
const Csize_t = UInt64
const Cfloat = Float32
const Cdouble = Float64
const Cvoid = Nothing

Int64(x::Int64) = Core.values(x)
Int64(x::Bool) = Core.to_integer(x)
Int64(x::_Castable) = _narrow(Int64, x)
Bool(x::Real) = x == 0 ? false : x == 1 ? true : _inexact(Bool, x)
Integer(x::Integer) = x
Integer(x::Union{Number,AbstractChar}) = Int64(x)
Signed(x::_Word) = signed(typeof(x))(x)
Signed(x::Union{Number,AbstractChar}) = Int64(x)
Unsigned(x::_Word) = unsigned(typeof(x))(x)
Unsigned(x::Union{Number,AbstractChar}) = UInt64(x)

# The value of type T that has the low bits of a raw integer.
_wrap(::Type{T}, n) where {T<:_Fixed} = Core.new(T, Core.wrap(n, _bits(T), T <: Signed))
_wrap(::Type{Int64}, n) = Core.wrap(n, 64, true)
_wrap(::Type{Bool}, n) = Core.var"odd?"(n)
_wrap(::Type{BigInt}, n) = Core.new(BigInt, n)

rem(x::_Whole, ::Type{T}) where {T<:_Whole} = _wrap(T, _raw(x))
mod(x::_Whole, ::Type{T}) where {T<:_Whole} = _wrap(T, _raw(x))
unsafe_trunc(::Type{T}, x::_Basic) where {T<:_Whole} = _wrap(T, Core.to_integer(_raw(x)))

# The value of type T that equals x. Where the types alone show that there is one, nothing is checked.
function _narrow(T, x::_Basic)
    result = _wrap(T, Core.to_integer(_raw(x)))
    _always_fits(T, x) || _equal(_raw(result), _raw(x)) || _inexact(T, x)
    result
end

_always_fits(T, x) = x isa Integer && promote_type(T, typeof(x)) === T && !(T <: Unsigned && x isa Signed)

# The value of type T that a raw result of checked arithmetic stands for.
function _checked(T, n)
    result = _wrap(T, n)
    T <: BigInt || _equal(_raw(result), n) || throw(OverflowError(Core.concatenate(n, " overflows ", Core.nameof(T))))
    result
end

# A literal such as 0x1f or 1f0, from its decimal digits.
_wide(T::Type{<:Integer}, digits) = _wrap(T, _present(Core.parse_integer(digits, 10)))
_present(x) = x === nothing ? Core.unreachable() : x

_bits(::Type{<:Union{Int8,UInt8}}) = 8
_bits(::Type{<:Union{Int16,UInt16}}) = 16
_bits(::Type{<:Union{Int32,UInt32}}) = 32
_bits(::Type{<:Union{Int64,UInt64}}) = 64
_bits(::Type{<:Union{Int128,UInt128}}) = 128

zero(T::Type{<:_Fixed}) = _wrap(T, 0)
one(T::Type{<:_Fixed}) = _wrap(T, 1)
typemin(::Type{Int64}) = -9223372036854775807 - 1
typemax(::Type{Int64}) = 9223372036854775807
typemin(::Type{Bool}) = false
typemax(::Type{Bool}) = true
typemin(::Type{T}) where {T<:_Fixed} = _wrap(T, T <: Signed ? _shift_left(1, _bits(T) - 1) : 0)
typemax(::Type{T}) where {T<:_Fixed} = ~typemin(T)

# Of two integer types the wider wins, and of two that are as wide the unsigned. A rule names no type in its body
# but the winner, so that a program contains only the types that it can meet.
const _UpTo8 = Union{Bool,Int8,UInt8}
const _UpTo16 = Union{_UpTo8,Int16,UInt16}
const _UpTo32 = Union{_UpTo16,Int32,UInt32}
const _UpTo64 = Union{_UpTo32,Int64,UInt64}

promote_rule(::Type{UInt8}, ::Type{Int8}) = UInt8
promote_rule(::Type{Int16}, ::Type{<:_UpTo8}) = Int16
promote_rule(::Type{UInt16}, ::Type{<:Union{_UpTo8,Int16}}) = UInt16
promote_rule(::Type{Int32}, ::Type{<:_UpTo16}) = Int32
promote_rule(::Type{UInt32}, ::Type{<:Union{_UpTo16,Int32}}) = UInt32
promote_rule(::Type{Int64}, ::Type{<:_UpTo32}) = Int64
promote_rule(::Type{UInt64}, ::Type{<:Union{_UpTo32,Int64}}) = UInt64
promote_rule(::Type{Int128}, ::Type{<:_UpTo64}) = Int128
promote_rule(::Type{UInt128}, ::Type{<:Union{_UpTo64,Int128}}) = UInt128
promote_rule(::Type{BigInt}, ::Type{<:_Word}) = BigInt

signed(::Type{UInt8}) = Int8
signed(::Type{UInt16}) = Int16
signed(::Type{UInt32}) = Int32
signed(::Type{UInt64}) = Int64
signed(::Type{UInt128}) = Int128
signed(::Type{Bool}) = Int64
signed(T::Type{<:Signed}) = T
signed(x::_Whole) = x % signed(typeof(x))

unsigned(::Type{Int8}) = UInt8
unsigned(::Type{Int16}) = UInt16
unsigned(::Type{Int32}) = UInt32
unsigned(::Type{Int64}) = UInt64
unsigned(::Type{Int128}) = UInt128
unsigned(::Type{Bool}) = UInt64
unsigned(T::Type{<:Unsigned}) = T
unsigned(x::_Whole) = x % unsigned(typeof(x))

widen(::Type{Int8}) = Int16
widen(::Type{UInt8}) = UInt16
widen(::Type{Int16}) = Int32
widen(::Type{UInt16}) = UInt32
widen(::Type{Int32}) = Int64
widen(::Type{UInt32}) = UInt64
widen(::Type{Int64}) = Int128
widen(::Type{UInt64}) = UInt128
widen(::Type{<:Union{Int128,UInt128,BigInt}}) = BigInt
widemul(a::Number, b::Number) = widen(a) * widen(b)

big(x::Integer) = BigInt(x)
big(::Type{<:Integer}) = BigInt

function _big_literal(text)
    digits = replace(text, "_" => "")
    Core.parse_integer(digits, 10) === nothing ? parse(BigFloat, digits) : parse(BigInt, digits)
end
