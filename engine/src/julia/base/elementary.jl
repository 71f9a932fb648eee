# Roots, logarithms and trigonometry on the reals.
#
# Each is worked out in Float64, and given the floating-point type of its argument. Only `sqrt` is exact for BigFloat.

_as_float_of(::Real, y::Float64) = y
_as_float_of(::Float32, y::Float64) = _wrap(Float32, y)
_as_float_of(::Union{BigInt,BigFloat}, y::Float64) = _wrap(BigFloat, y)

# A program's own type of number need only say how it becomes some float.
_approximate(x::_Direct) = Core.float(x)
_approximate(x) = Float64(float(x))

# The argument as a Float64, if the function has a real value there.
function _at_least(low, x, name)
    value = _approximate(x)
    value < low ? _not_real(value, name) : value
end

_not_real(x, name) = _outside_domain(x, Core.concatenate(name, " has a complex result only for a complex argument."))

function _within_one(x, name)
    value = _approximate(x)
    abs(value) > 1 && _outside_domain(value, Core.concatenate(name, "(x) is not defined for |x| > 1."))
    value
end

function _finite(x, name)
    x isa AbstractFloat && isinf(x) && _outside_domain(x, Core.concatenate(name, "(x) is only defined for finite x."))
    Float64(x)
end

sqrt(x::Real) = _as_float_of(x, Core.sqrt(_at_least(0, x, "sqrt")))
sqrt(x::_Machine) = x < 0 ? _not_real(Core.float(x), "sqrt") : Core.sqrt(x)
cbrt(x::Real) = _as_float_of(x, Core.cbrt(Float64(x)))
fourthroot(x::Real) = sqrt(sqrt(x))
const (√) = sqrt
const (∛) = cbrt
const (∜) = fourthroot

function sqrt(x::Union{BigInt,BigFloat})
    _at_least(0, x, "sqrt")
    isfinite(x) || return x
    scale = _shift_left(1, 1024)
    root = @inbounds Core.var"integer-sqrt"(Core.to_integer(_times(_times(x.value, scale), scale)))
    _wrap(BigFloat, @inbounds Core.var"/"(root, scale))
end

# The square root of what cannot be negative, such as a sum of squares.
_root(x) = x isa BigFloat ? sqrt(x) : _as_float_of(x, Core.sqrt(_approximate(x)))

hypot(x::Number) = abs(float(x))
hypot(a::Number, b::Number) = hypot(abs(a), abs(b))
hypot(a::Real, b::Real) = _as_float_of(a + b, Core.hypot(Float64(a), Float64(b)))
hypot(a::Real, b::Real, c::Real, rest::Real...) = _from_left(hypot, hypot(hypot(a, b), c), rest)

exp(x::_Machine) = Core.exp(x)
exp(x::Real) = _as_float_of(x, Core.exp(Float64(x)))
exp2(x::Real) = _as_float_of(x, Core.pow_float(2, Float64(x)))
exp10(x::Real) = _as_float_of(x, Core.pow_float(10, Float64(x)))
expm1(x::Real) = _as_float_of(x, Core.expm1(Float64(x)))

log(x::Real) = _as_float_of(x, Core.log(_at_least(0, x, "log")))
log2(x::Real) = _as_float_of(x, Core.log2(_at_least(0, x, "log2")))
log10(x::Real) = _as_float_of(x, Core.log10(_at_least(0, x, "log10")))
log1p(x::Real) = _as_float_of(x, Core.log1p(_at_least(-1, x, "log1p")))
log(base::Number, x::Number) = log(x) / log(base)
log(base::_Machine, x::_Machine) = base < 0 ? log(base) : log(x) / Core.log(base)

# A BigInt may be too large for a Float64, so its low bits are counted and not converted.
function _big_logarithm(f, n::BigInt)
    spare = max(Core.bit_length(n.value) - 1000, 0)
    BigFloat(f(Float64(n >> spare)) + spare * f(2.0))
end

log(n::BigInt) = _big_logarithm(log, n)
log2(n::BigInt) = _big_logarithm(log2, n)
log10(n::BigInt) = _big_logarithm(log10, n)

sin(x::Real) = _as_float_of(x, Core.sin(_finite(x, "sin")))
cos(x::Real) = _as_float_of(x, Core.cos(_finite(x, "cos")))
tan(x::Real) = _as_float_of(x, Core.tan(_finite(x, "tan")))
asin(x::Real) = _as_float_of(x, Core.asin(_within_one(x, "asin")))
acos(x::Real) = _as_float_of(x, Core.acos(_within_one(x, "acos")))
atan(x::Real) = _as_float_of(x, Core.atan(Float64(x)))
atan(y::Real, x::Real) = _as_float_of(y + x, Core.atan2(Float64(y), Float64(x)))
sincos(x::Number) = (sin(x), cos(x))
sec(x::Number) = inv(cos(x))
csc(x::Number) = inv(sin(x))
cot(x::Number) = inv(tan(x))
asec(x::Number) = acos(inv(x))
acsc(x::Number) = asin(inv(x))
acot(x::Number) = atan(inv(x))

sinh(x::Real) = _as_float_of(x, Core.sinh(Float64(x)))
cosh(x::Real) = _as_float_of(x, Core.cosh(Float64(x)))
tanh(x::Real) = _as_float_of(x, Core.tanh(Float64(x)))
asinh(x::Real) = _as_float_of(x, Core.asinh(Float64(x)))
acosh(x::Real) = _as_float_of(x, Core.acosh(_at_least(1, x, "acosh")))
atanh(x::Real) = _as_float_of(x, Core.atanh(_within_one(x, "atanh")))
sech(x::Number) = inv(cosh(x))
csch(x::Number) = inv(sinh(x))
coth(x::Number) = inv(tanh(x))
asech(x::Number) = acosh(inv(x))
acsch(x::Number) = asinh(inv(x))
acoth(x::Number) = atanh(inv(x))

# Degrees and half turns

deg2rad(x::Real) = _as_float_of(x, Float64(x) * (3.141592653589793 / 180))
rad2deg(x::Real) = _as_float_of(x, Float64(x) * (180 / 3.141592653589793))
mod2pi(x::Real) = rem2pi(x, RoundDown)

# 2π is taken in two parts, so that what the first lacks does not grow with the number of turns.
function rem2pi(x::Real, mode::RoundingMode)
    turns = round(Float64(x) / 6.283185307179586, mode)
    _as_float_of(x, Core.fma(-turns, 6.283185307179586, Float64(x)) - turns * 2.4492935982947064e-16)
end

# The sine of an angle in units of which `half` make half a turn, moved on by `lead`. Folding the angle into the first
# quadrant before it becomes radians keeps the sines of 0°, 30° and 90° exact.
function _sine_of_turn(x, lead, half, name)
    angle = mod(rem(_finite(x, name), 2half) + lead, 2half)
    within = rem(angle, half)
    folded = min(within, half - within)
    size = 6folded == half ? 0.5 : Core.sin(folded / half * 3.141592653589793)
    _as_float_of(x, angle > half ? -size : size)
end

sind(x::Real) = _sine_of_turn(x, 0.0, 180.0, "sind")
cosd(x::Real) = _sine_of_turn(x, 90.0, 180.0, "cosd")
tand(x::Real) = sind(x) / cosd(x)
sinpi(x::Real) = _sine_of_turn(x, 0.0, 1.0, "sinpi")
cospi(x::Real) = _sine_of_turn(x, 0.5, 1.0, "cospi")
secd(x::Real) = inv(cosd(x))
cscd(x::Real) = inv(sind(x))
cotd(x::Real) = cosd(x) / sind(x)
tanpi(x::Real) = sinpi(x) / cospi(x)
sincosd(x::Real) = (sind(x), cosd(x))
sincospi(x::Real) = (sinpi(x), cospi(x))
sinc(n::Integer) = iszero(n) ? one(n) : zero(n)
sinc(x::Real) = iszero(x) ? one(float(x)) : sinpi(x) / (3.141592653589793 * x)
asind(x::Real) = rad2deg(asin(x))
acosd(x::Real) = rad2deg(acos(x))
asecd(x::Real) = rad2deg(asec(x))
acscd(x::Real) = rad2deg(acsc(x))
acotd(x::Real) = rad2deg(acot(x))
atand(x::Real) = rad2deg(atan(x))
atand(y::Real, x::Real) = rad2deg(atan(y, x))

# Irrational constants, which become floats as soon as anything is done to them.

abstract type AbstractIrrational <: Real end
struct Irrational{Name} <: AbstractIrrational end

const π = Irrational{:π}()
const pi = π
const ℯ = Irrational{:ℯ}()
const MathConstants_pi = π
const MathConstants_π = π
const MathConstants_e = ℯ
const MathConstants_ℯ = ℯ
const MathConstants_golden = Irrational{:φ}()
const MathConstants_φ = MathConstants_golden
const MathConstants_eulergamma = Irrational{:γ}()
const MathConstants_γ = MathConstants_eulergamma
const MathConstants_catalan = Irrational{:catalan}()

Float64(::Irrational{:π}) = 3.141592653589793
Float64(::Irrational{:ℯ}) = 2.718281828459045
Float64(::Irrational{:φ}) = 1.618033988749895
Float64(::Irrational{:γ}) = 0.5772156649015329
Float64(::Irrational{:catalan}) = 0.915965594177219

function BigFloat(::Irrational{:π})
    BigFloat("3.1415926535897932384626433832795028841971693993751058209749445923078164062862089986")
end

function BigFloat(::Irrational{:ℯ})
    BigFloat("2.7182818284590452353602874713526624977572470936999595749669676277240766303535475946")
end

BigFloat(::Irrational{:φ}) = (1 + sqrt(BigFloat(5))) / 2
big(x::Irrational) = BigFloat(x)

function promote_rule(::Type{<:Irrational}, T::Type{<:Real})
    T <: Irrational ? Float64 : T <: Float32 ? T : promote_type(Float64, T)
end

promote_rule(::Type{Bool}, ::Type{<:Irrational}) = Float64
_promoted(op, a::Irrational, b::Irrational) = op(Float64(a), Float64(b))
_narrow(T, x::Irrational) = _inexact(T, x)
_hash(x::Irrational) = Core.object_id(x)
_nearest(x::Irrational) = _nearest(Float64(x))
_down(x::Irrational) = _down(Float64(x))
_default_tolerance(::Irrational) = 0.0

(==)(a::Irrational, b::Irrational) = a === b
(==)(::Irrational, ::Real) = false
(==)(::Real, ::Irrational) = false
(-)(x::Irrational) = -Float64(x)
(^)(x::Irrational, n::Integer) = x === ℯ ? exp(n) : Float64(x)^n
(^)(x::Irrational, y::Number) = x === ℯ ? exp(y) : Float64(x)^y
zero(::Type{<:Irrational}) = false
one(::Type{<:Irrational}) = true
isinteger(::Irrational) = false
sin(::Irrational{:π}) = 0.0
tan(::Irrational{:π}) = 0.0
log(::Irrational{:ℯ}) = 1
show(io::IO, ::Irrational{Name}) where {Name} = print(io, Name)
