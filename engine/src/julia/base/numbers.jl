# What all numbers share, and what the built-in real ones share.
#
# Int64, Float64 and Bool are the machine's own. The other built-in reals wrap a *raw* number: an integer of any size, a
# Float64, or for BigFloat a fraction. A raw number is handed only to primitives and to private functions.

abstract type Unsigned <: Integer end

const _Machine = Union{Int64,Float64}
const _Unsigned = Union{UInt8,UInt16,UInt32,UInt64,UInt128}
const _Fixed = Union{Int8,Int16,Int32,Int128,_Unsigned}
const _Word = Union{Int64,_Fixed}
const _Whole = Union{Bool,_Word,BigInt}
const _Float = Union{Float64,Float32,BigFloat}
const _Wrapped = Union{_Fixed,BigInt,Float32,BigFloat}
const _Basic = Union{_Whole,_Float}

_raw(x::_Machine) = Core.values(x)
_raw(x::Bool) = Core.to_integer(x)
_raw(x::_Wrapped) = x.value

# Exact arithmetic on raw numbers.
_plus(a, b) = Core.var"+"(a, b)
_minus(a, b) = Core.var"-"(a, b)
_times(a, b) = Core.var"*"(a, b)
_equal(a, b) = Core.var"="(a, b)
_less(a, b) = Core.var"<"(a, b)
_shift_left(n, by) = Core.var"arithmetic-shift"(n, by)

_hash(x::Union{_Fixed,BigInt,Float32}) = Core.hash_scalar(x.value)

# Conversion. Naming the machine's types here makes sure that their constructors are part of the program.

convert(t::Type{T}, x::T) where {T<:Number} = Core.second(t, x)
convert(::Type{T}, x::Union{Number,AbstractChar}) where {T<:Number} = T(x)
convert(t::Type{Int64}, x::Int64) = Core.second(t, x)
convert(::Type{Int64}, x::Union{Number,AbstractChar}) = Int64(x)
convert(t::Type{Float64}, x::Float64) = Core.second(t, x)
convert(::Type{Float64}, x::Union{Number,AbstractChar}) = Float64(x)
convert(t::Type{Bool}, x::Bool) = Core.second(t, x)
convert(::Type{Bool}, x::Union{Number,AbstractChar}) = Bool(x)
convert(t::Type{Integer}, x::Integer) = Core.second(t, x)
convert(::Type{Integer}, x::Union{Number,AbstractChar}) = Integer(x)
convert(t::Type{AbstractFloat}, x::AbstractFloat) = Core.second(t, x)
convert(::Type{AbstractFloat}, x::Union{Number,AbstractChar}) = float(x)

Number(x::Number) = x
Real(x::Real) = x
promote_rule(::Type{Bool}, ::Type{T}) where {T<:Number} = T

zero(::Type{Int64}) = 0
zero(::Type{Float64}) = 0.0
zero(::Type{T}) where {T<:Number} = convert(T, 0)
zero(x::Number) = zero(typeof(x))
one(::Type{Int64}) = 1
one(::Type{Float64}) = 1.0
one(::Type{T}) where {T<:Number} = convert(T, 1)
one(x::Number) = one(typeof(x))
oneunit(x::Union{Number,Type{<:Number}}) = one(x)
typemin(x::Real) = typemin(typeof(x))
typemax(x::Real) = typemax(typeof(x))
widen(x::Number) = convert(widen(typeof(x)), x)

# Comparison. The built-in reals are compared exactly, without a common type.

(==)(a::_Machine, b::_Machine) = Core.var"="(a, b)
(!=)(a::_Machine, b::_Machine) = Core.ne_float(a, b)
(!=)(a::Int64, b::Int64) = Core.ne_int(a, b)
(<)(a::_Machine, b::_Machine) = Core.var"<"(a, b)
(<=)(a::_Machine, b::_Machine) = Core.var"<="(a, b)
(>)(a::_Machine, b::_Machine) = Core.var">"(a, b)
(>=)(a::_Machine, b::_Machine) = Core.var">="(a, b)
(==)(a::Bool, b::Bool) = Core.identical(a, b)

(==)(a::_Basic, b::_Basic) = _equal(_raw(a), _raw(b))
(<)(a::_Basic, b::_Basic) = _less(_raw(a), _raw(b))
(<=)(a::_Basic, b::_Basic) = Core.var"<="(_raw(a), _raw(b))

(==)(a::Number, b::Number) = typeof(a) === typeof(b) ? a === b : _promoted(==, a, b)
(<)(a::Real, b::Real) = _promoted(<, a, b)

# These two order all reals: -0.0 comes before 0.0, and NaN comes last and equals itself.
isequal(a::Int64, b::Int64) = Core.var"="(a, b)
isequal(a::Real, b::Real) = a == b ? signbit(a) == signbit(b) : isnan(a) && isnan(b)
isless(a::Int64, b::Int64) = Core.var"<"(a, b)
isless(a::Real, b::Real) = a < b
isless(a::_Basic, b::_Basic) = a < b || (isnan(b) ? !isnan(a) : a == b && signbit(a) && !signbit(b))

min(x::Real) = x
max(x::Real) = x
minmax(x::Real) = (x, x)
min(a::Real, b::Real) = typeof(a) === typeof(b) ? (b < a ? b : a) : _promoted(min, a, b)
max(a::Real, b::Real) = typeof(a) === typeof(b) ? (b < a ? a : b) : _promoted(max, a, b)

# Arithmetic on two types goes by way of their common type.

(+)(x::Number) = x
(*)(x::Number) = x
(+)(a::Number, b::Number) = _promoted(+, a, b)
(-)(a::Number, b::Number) = _promoted(-, a, b)
(*)(a::Number, b::Number) = _promoted(*, a, b)
(/)(a::Number, b::Number) = _promoted(/, a, b)
(\)(a::Number, b::Number) = b / a
inv(x::Number) = one(x) / x
muladd(a, b, c) = a * b + c

rem(a::Real, b::Real) = _promoted(rem, a, b)
mod(a::Real, b::Real) = _promoted(mod, a, b)
div(a::Real, b::Real) = _promoted(div, a, b)
fld(a::Real, b::Real) = _promoted(fld, a, b)
cld(a::Real, b::Real) = -fld(-a, b)
const (%) = rem
const (÷) = div

divrem(a::Real, b::Real) = (div(a, b), rem(a, b))
fldmod(a::Real, b::Real) = (fld(a, b), mod(a, b))
fld1(a::Real, b::Real) = cld(a, b)
fldmod1(a::Real, b::Real) = (fld1(a, b), mod1(a, b))
mod(n::Integer, range::AbstractUnitRange) = mod(n - first(range), length(range)) + first(range)

function mod1(a::Real, b::Real)
    remainder = mod(a, b)
    iszero(remainder) ? oftype(remainder, b) : remainder
end

# Signs and classes

iszero(x::_Machine) = Core.var"zero?"(x)
iszero(x) = x == zero(x)
isone(x) = x == one(x)
signbit(x::Real) = x < 0
sign(x::Real) = x < 0 ? -one(x) : x > 0 ? one(x) : x
abs(x::Real) = signbit(x) ? -x : x
abs2(x::Real) = x * x
flipsign(x::Real, y::Real) = signbit(y) ? -x : x
copysign(x::Real, y::Real) = signbit(x) == signbit(y) ? x : -x

isunordered(x) = x isa Missing || x isa AbstractFloat && isnan(x)
isnan(::Real) = false
isinf(x::Real) = !isnan(x) && !isfinite(x)
isfinite(::Real) = true
isinteger(::Integer) = true
isreal(::Real) = true
iseven(x::Real) = isinteger(x) && iszero(rem(x, 2))
isodd(x::Real) = isinteger(x) && !iszero(rem(x, 2))

real(x::Real) = x
imag(x::Real) = zero(x)
conj(x::Real) = x
reim(x::Number) = (real(x), imag(x))
angle(x::Real) = atan(zero(x), x)

function clamp(x, low, high)
    T = promote_type(promote_type(typeof(x), typeof(low)), typeof(high))
    x > high ? convert(T, high) : x < low ? convert(T, low) : convert(T, x)
end

clamp(x, ::Type{T}) where {T<:Integer} = clamp(x, typemin(T), typemax(T)) % T
clamp(x::Integer, range::AbstractUnitRange) = clamp(x, first(range), last(range))

# Powers

(^)(x::Number, y::Number) = _promoted(^, x, y)
(^)(x::Number, n::Integer) = n < 0 ? _power_by_squaring(inv(x), -n) : _power_by_squaring(x, n)

# `x^-2` is a power of the inverse, even for an integer.
_literal_pow(x, n) = x isa Integer ? float(x)^n : x^n

const power_by_squaring = _power_by_squaring

function _power_by_squaring(x, n)
    n == 0 && return one(x)
    n == 1 && return x
    root = _power_by_squaring(x * x, n >> 1)
    isodd(n) ? root * x : root
end

# Nearness

_default_tolerance(::Real) = 0.0
_default_tolerance(x::AbstractFloat) = Core.sqrt(_raw(eps(typeof(x))))
_default_tolerance(::Float64) = 1.4901161193847656e-8

function isapprox(a::Number, b::Number; atol=0, rtol=nothing, nans::Bool=false)
    a == b && return true
    isfinite(a) && isfinite(b) || return nans && isnan(a) && isnan(b)
    relative = rtol !== nothing ? rtol : atol > 0 ? 0.0 : max(_default_tolerance(a), _default_tolerance(b))
    distance = abs(a - b)
    distance <= atol || distance <= relative * max(abs(a), abs(b))
end

isapprox(b; keywords...) = a -> isapprox(a, b; keywords...)
const (≈) = isapprox
(≉)(a, b; keywords...) = !isapprox(a, b; keywords...)
