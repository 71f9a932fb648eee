# Rounding to whole numbers, to digits, and to a type.

struct RoundingMode{Name} end

const RoundNearest = RoundingMode{:Nearest}()
const RoundNearestTiesAway = RoundingMode{:NearestTiesAway}()
const RoundNearestTiesUp = RoundingMode{:NearestTiesUp}()
const RoundToZero = RoundingMode{:ToZero}()
const RoundFromZero = RoundingMode{:FromZero}()
const RoundUp = RoundingMode{:Up}()
const RoundDown = RoundingMode{:Down}()

# Each mode is a private function, so that a program that names no mode contains none.
_rounder(::RoundingMode{:Nearest}) = _nearest
_rounder(::RoundingMode{:NearestTiesAway}) = _ties_away
_rounder(::RoundingMode{:NearestTiesUp}) = _ties_up
_rounder(::RoundingMode{:ToZero}) = _toward_zero
_rounder(::RoundingMode{:FromZero}) = _from_zero
_rounder(::RoundingMode{:Up}) = _up
_rounder(::RoundingMode{:Down}) = _down

_nearest(x::Float64) = Core.round(x)
_down(x::Float64) = Core.floor(x)
_up(x::Float64) = Core.ceiling(x)
_toward_zero(x::Float64) = Core.truncate(x)

_nearest(x::_Rounded) = _wrap(typeof(x), Core.round(x.value))
_down(x::_Rounded) = _wrap(typeof(x), Core.floor(x.value))

_nearest(x::Integer) = x
_down(x::Integer) = x
_up(x::Integer) = x
_up(x::Real) = -_down(-x)
_toward_zero(x::Real) = x < 0 ? _up(x) : _down(x)
_from_zero(x::Real) = x < 0 ? _down(x) : _up(x)
_ties_away(x::Real) = 2 * abs(x - _toward_zero(x)) >= 1 ? _from_zero(x) : _toward_zero(x)
_ties_up(x::Real) = 2 * (x - _down(x)) >= 1 ? _up(x) : _down(x)

round(x::Real; digits=nothing, sigdigits=nothing, base=10) = _round(_nearest, x, digits, sigdigits, base)
floor(x::Real; digits=nothing, sigdigits=nothing, base=10) = _round(_down, x, digits, sigdigits, base)
ceil(x::Real; digits=nothing, sigdigits=nothing, base=10) = _round(_up, x, digits, sigdigits, base)
trunc(x::Real; digits=nothing, sigdigits=nothing, base=10) = _round(_toward_zero, x, digits, sigdigits, base)

function round(x::Real, mode::RoundingMode; digits=nothing, sigdigits=nothing, base=10)
    _round(_rounder(mode), x, digits, sigdigits, base)
end

round(T::Type, x::Real) = convert(T, _nearest(x))
floor(T::Type, x::Real) = convert(T, _down(x))
ceil(T::Type, x::Real) = convert(T, _up(x))
trunc(T::Type, x::Real) = convert(T, _toward_zero(x))
round(T::Type, x::Real, mode::RoundingMode) = convert(T, _rounder(mode)(x))

_round(rounder, x, ::Nothing, ::Nothing, base) = rounder(x)

function _round(rounder, x, ::Integer, ::Integer, base)
    _bad_argument("`round` cannot use both `digits` and `sigdigits` arguments.")
end

function _round(rounder, number, digits::Integer, ::Nothing, base)
    x = float(number)
    scale = oftype(x, base)^abs(digits)
    result = digits < 0 ? rounder(x / scale) * scale : rounder(x * scale) / scale
    isfinite(result) ? result : x
end

function _round(rounder, x, ::Nothing, sigdigits::Integer, base)
    (iszero(x) || !isfinite(x)) && return float(x)
    size = Float64(abs(x))
    place = base == 10 ? Core.log10(size) : Core.log2(size) / Core.log2(Float64(base))
    _round(rounder, x, sigdigits - 1 - unsafe_trunc(Int64, _down(place)), nothing, base)
end

# Division with a mode

div(a::Real, b::Real, ::RoundingMode{:ToZero}) = div(a, b)
div(a::Real, b::Real, ::RoundingMode{:Down}) = fld(a, b)
div(a::Real, b::Real, ::RoundingMode{:Up}) = cld(a, b)

function div(a::Real, b::Real, mode::RoundingMode)
    quotient = div(a, b)
    a isa Integer && b isa Integer ? round(typeof(quotient), a // b, mode) : round(a / b, mode)
end

rem(a::Real, b::Real, mode::RoundingMode) = a - b * div(a, b, mode)
divrem(a::Real, b::Real, mode::RoundingMode) = (div(a, b, mode), rem(a, b, mode))
