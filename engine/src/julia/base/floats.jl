# Floating point: Float64, Float32, which wraps the Float64 of the same value, and BigFloat.

const _Direct = Union{Float64,Int64,Bool}

struct Float32 <: AbstractFloat
    value::Float64
    Float32(x::Union{Number,AbstractChar}) = _wrap(Float32, Float64(x))
end

# It holds a raw fraction of 256 significant bits, or else the Float64 for Inf or NaN.
struct BigFloat <: AbstractFloat
    value
    BigFloat(x::_Basic) = _wrap(BigFloat, _raw(x))
end

const Inf = Core.div_float(1, 0)
const NaN = Core.sub_float(Inf, Inf)
const Inf64 = Inf
const NaN64 = NaN
const Inf32 = Float32(Inf)
const NaN32 = Float32(NaN)

# The value of type T that is nearest to a raw number.
_wrap(::Type{Float64}, x) = Core.float(x)
_wrap(::Type{Float32}, x) = Core.new(Float32, Core.float32(x))
_wrap(::Type{BigFloat}, x) = Core.new(BigFloat, Core.round_bits(x, 256))
_wide(::Type{Float32}, digits) = _wrap(Float32, _present(Core.parse_float(digits)))
_bits(::Type{Float64}) = 64
_bits(::Type{Float32}) = 32

Float64(x::_Direct) = Core.float(x)
Float64(x::_Wrapped) = Core.float(x.value)
AbstractFloat(x::Union{_Basic,Rational,Irrational}) = float(x)
AbstractFloat(x::Number) = Float64(x)
BigFloat(text::AbstractString) = parse(BigFloat, text)

float(x::_Direct) = Core.float(x)
float(x::Real) = x isa AbstractFloat ? x : x isa Union{_Whole,Rational,Irrational} ? Float64(x) : AbstractFloat(x)
float(x::BigInt) = BigFloat(x)
float(T::Type{<:Number}) = typeof(float(zero(T)))
big(x::AbstractFloat) = BigFloat(x)
big(::Type{<:AbstractFloat}) = BigFloat
widen(::Type{Float32}) = Float64
widen(::Type{Float64}) = BigFloat

promote_rule(::Type{Float32}, ::Type{<:_Word}) = Float32
promote_rule(::Type{Float64}, ::Type{<:Union{_Word,Float32}}) = Float64
promote_rule(::Type{BigInt}, ::Type{<:_Float}) = BigFloat
promote_rule(::Type{BigFloat}, ::Type{<:_Basic}) = BigFloat

# Arithmetic

(+)(a::Float64, b::_Direct) = Core.add_float(a, b)
(+)(a::Union{Int64,Bool}, b::Float64) = Core.add_float(a, b)
(-)(a::Float64, b::_Direct) = Core.sub_float(a, b)
(-)(a::Union{Int64,Bool}, b::Float64) = Core.sub_float(a, b)
(*)(a::Float64, b::_Machine) = Core.mul_float(a, b)
(*)(a::Int64, b::Float64) = Core.mul_float(a, b)
(*)(a::Bool, b::Float64) = a ? b : Core.copysign(0.0, isnan(b) ? 0.0 : b)
(*)(a::Float64, b::Bool) = b * a
(/)(a::Float64, b::_Direct) = Core.div_float(a, b)
(/)(a::Union{Int64,Bool}, b::Float64) = Core.div_float(a, b)
(/)(a::Int64, b::Int64) = Core.div_float(a, b)
(-)(x::Float64) = Core.var"fl-"(x)
abs(x::Float64) = Core.flabs(x)
min(a::Float64, b::_Direct) = Core.min_float(a, b)
min(a::Int64, b::Float64) = Core.min_float(a, b)
max(a::Float64, b::_Direct) = Core.max_float(a, b)
max(a::Int64, b::Float64) = Core.max_float(a, b)
rem(a::Float64, b::_Direct) = Core.rem_float(a, b)
fma(a::Real, b::Real, c::Real) = oftype(a * b + c, Core.fma(Float64(a), Float64(b), Float64(c)))

const _Rounded = Union{Float32,BigFloat}

(+)(a::T, b::T) where {T<:_Rounded} = _wrap(T, _plus(a.value, b.value))
(-)(a::T, b::T) where {T<:_Rounded} = _wrap(T, _minus(a.value, b.value))
(*)(a::T, b::T) where {T<:_Rounded} = _wrap(T, _times(a.value, b.value))
(-)(x::_Rounded) = _wrap(typeof(x), Core.var"-"(x.value))
(/)(a::Float32, b::Float32) = _wrap(Float32, Core.div_float(a.value, b.value))
rem(a::Float32, b::Float32) = _wrap(Float32, Core.rem_float(a.value, b.value))

function (/)(a::BigFloat, b::BigFloat)
    _wrap(BigFloat, iszero(b) ? Core.div_float(a.value, 0) : @inbounds Core.var"/"(a.value, b.value))
end

function rem(a::BigFloat, b::BigFloat)
    (iszero(b) || !isfinite(a)) && return BigFloat(NaN)
    isfinite(b) || return a
    _wrap(BigFloat, _minus(a.value, _times(b.value, Core.truncate(@inbounds Core.var"/"(a.value, b.value)))))
end

function mod(a::T, b::T) where {T<:_Float}
    remainder = rem(a, b)
    iszero(remainder) ? copysign(remainder, b) : (remainder > 0) == (b > 0) ? remainder : remainder + b
end

div(a::T, b::T) where {T<:_Float} = _nearest((a - rem(a, b)) / b)
fld(a::T, b::T) where {T<:_Float} = _nearest((a - mod(a, b)) / b)
modf(x::_Float) = (isinf(x) ? copysign(zero(x), x) : rem(x, one(x)), _toward_zero(x))
modf(x::Integer) = (zero(x), x)

(^)(x::Float64, n::Int64) = Core.pow_float(x, n)
(^)(x::Union{Float64,Float32}, n::Integer) = _wrap(typeof(x), Core.pow_float(_raw(x), Float64(n)))

function (^)(x::T, y::T) where {T<:_Float}
    x isa BigFloat && isinteger(y) && return x^(Core.wrap(Core.to_integer(_raw(y)), 64, true))
    x isa BigFloat && y == 0.5 && return sqrt(x)
    x < 0 && isfinite(y) && !isinteger(y) && _not_real(x, "^")
    _wrap(T, Core.pow_float(_raw(x), _raw(y)))
end

# Classes

isnan(x::Float64) = Core.var"nan?"(x)
isinf(x::Float64) = Core.var"infinite?"(x)
isfinite(x::Float64) = Core.var"finite?"(x)
isinteger(x::Float64) = Core.var"integer?"(x)
isnan(x::_Rounded) = Core.var"nan?"(x.value)
isfinite(x::_Rounded) = Core.var"finite?"(x.value)
isinteger(x::_Rounded) = Core.var"integer?"(x.value)
signbit(x::_Float) = Core.copysign(1, _raw(x)) < 0.0
issubnormal(x::Union{Float64,Float32}) = !iszero(x) && abs(x) < floatmin(x)
_hash(x::BigFloat) = Core.hash_scalar(isinteger(x) ? Core.to_integer(x.value) : Float64(x))

# The format

typemin(::Type{T}) where {T<:_Float} = _wrap(T, -Inf)
typemax(::Type{T}) where {T<:_Float} = _wrap(T, Inf)
precision(::Type{Float64}) = 53
precision(::Type{Float32}) = 24
precision(::Type{BigFloat}) = 256
precision(x::_Float) = precision(typeof(x))
floatmax(::Type{Float64}) = 1.7976931348623157e308
floatmin(::Type{Float64}) = 2.2250738585072014e-308
floatmax(::Type{Float32}) = _wrap(Float32, 3.4028235e38)
floatmin(::Type{Float32}) = _wrap(Float32, 1.1754944e-38)
floatmax(x::_Float=0.0) = floatmax(typeof(x))
floatmin(x::_Float=0.0) = floatmin(typeof(x))
maxintfloat(::Type{T}=Float64) where {T<:_Float} = _wrap(T, Core.ldexp(1, precision(T)))
eps(::Type{T}=Float64) where {T<:_Float} = _wrap(T, Core.ldexp(1, 1 - precision(T)))
ldexp(x::Union{Float64,Float32}, n::Integer) = _wrap(typeof(x), Core.ldexp(_raw(x), Float64(n)))

function eps(x::Union{Float64,Float32})
    isfinite(x) || return oftype(x, NaN)
    least = nextfloat(zero(x))
    iszero(x) ? least : max(ldexp(eps(typeof(x)), frexp(x)[2] - 1), least)
end

function frexp(x::Union{Float64,Float32})
    (iszero(x) || !isfinite(x)) && return (x, 0)
    # Scaling first brings a subnormal number to where its exponent can be read from its bits.
    boost = abs(x) < 1 ? 64 : 0
    power = ((Core.float_bits(Core.ldexp(_raw(x), boost), 64) >> 52) & 2047) - 1022 - boost
    (ldexp(x, -power), power)
end

significand(x::Union{Float64,Float32}) = 2 * frexp(x)[1]

function exponent(x::Real)
    (iszero(x) || !isfinite(x)) && _outside_domain(x, "Cannot be ±0.0, NaN or Inf.")
    x isa Integer ? Core.bit_length(_raw(x)) - 1 : frexp(x)[2] - 1
end

function nextfloat(x::Union{Float64,Float32})
    (isnan(x) || x == Inf) && return x
    width = _bits(typeof(x))
    bits = iszero(x) ? 1 : Core.float_bits(_raw(x), width) + (x > 0 ? 1 : -1)
    _wrap(typeof(x), Core.bits_float(bits, width))
end

function nextfloat(x::Union{Float64,Float32}, steps::Integer)
    for _ in 1:abs(steps)
        x = steps > 0 ? nextfloat(x) : prevfloat(x)
    end
    x
end

prevfloat(x::Union{Float64,Float32}, steps::Integer...) = -nextfloat(-x, steps...)

function reinterpret(::Type{T}, x::Union{Float64,Float32}) where {T<:_Word}
    _same_width(T, x) && _wrap(T, Core.float_bits(_raw(x), _bits(T)))
end

function reinterpret(::Type{T}, x::_Word) where {T<:Union{Float64,Float32}}
    _same_width(T, x) && _wrap(T, Core.bits_float(x % Int64, _bits(T)))
end

function bitstring(x::Union{Float64,Float32})
    width = _bits(typeof(x))
    _zero_padded(Core.integer_text(Core.wrap(Core.float_bits(_raw(x), width), width, false), 2), width)
end
