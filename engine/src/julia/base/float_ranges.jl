# Ranges of floating-point numbers.
#
# `0.1:0.1:0.3` must hold 0.3, which adding 0.1 three times misses. So a range keeps its start and
# its step as whole numbers over a common `scale`, where there is one, and divides last.

struct StepRangeLen{T} <: AbstractRange{T}
    origin::Float64
    stride::Float64
    scale::Float64
    len::Int64
end

# A denominator that makes whole numbers of `a` and `b`, or 1. The first that is tried, 2520, has
# every factor up to 10, which covers thirds and sevenths as well as decimals.
function _common_scale(a, b)
    scale = 2520.0
    while (abs(a) + abs(b) + 1.0) * scale < 1.0e13
        round(a * scale) / scale == a && round(b * scale) / scale == b && return scale
        scale *= 10.0
    end
    1.0
end

_numerator(x, scale) = scale == 1.0 ? x : round(x * scale)

function _float_range(start::T, step::T, n) where {T}
    a = Float64(start)
    b = Float64(step)
    scale = _common_scale(a, b)
    StepRangeLen{T}(_numerator(a, scale), _numerator(b, scale), scale, n)
end

_unit_range(start::AbstractFloat, stop) = _step_range(start, one(start), stop)

function _step_range(start::AbstractFloat, step, stop)
    step == 0 && _bad_argument("range step cannot be zero")
    distance = (stop - start) / step
    abs(distance) < 9.0e18 || _inexact(Int64, distance)
    steps = unsafe_trunc(Int64, round(distance))
    steps < 0 && return _float_range(start, step, 0)
    r = _float_range(start, step, steps + 1)
    overshoots = step > 0 ? last(r) > stop : last(r) < stop
    overshoots ? _float_range(start, step, steps) : r
end

# `n` evenly spaced numbers from `start` to `stop`.
function _spread_range(start, stop, n)
    if _amount(n) == 1 && start != stop
        _bad_argument("a range of length 1 must have equal endpoints")
    end
    scale = _common_scale(Float64(start), Float64(stop))
    a = _numerator(Float64(start), scale)
    b = _numerator(Float64(stop), scale)
    gaps = max(n - 1, 1)
    T = promote_type(typeof(start), typeof(stop))
    scale == 1.0 && return StepRangeLen{T}(a, (b - a) / gaps, 1.0, n)
    StepRangeLen{T}(a * gaps, b - a, scale * gaps, n)
end

LinRange(start::Real, stop::Real, n::Integer) = _spread_range(float(start), float(stop), n)

length(r::StepRangeLen) = r.len
first(r::StepRangeLen) = _at(r, 1)
last(r::StepRangeLen) = _at(r, r.len)
step(r::StepRangeLen{T}) where {T} = convert(T, r.stride / r.scale)
_at(r::StepRangeLen{T}, i) where {T} = convert(T, (r.origin + (i - 1) * r.stride) / r.scale)
-(r::StepRangeLen{T}) where {T} = StepRangeLen{T}(-r.origin, -r.stride, r.scale, r.len)

function reverse(r::StepRangeLen{T}) where {T}
    StepRangeLen{T}(r.origin + (r.len - 1) * r.stride, -r.stride, r.scale, r.len)
end

function getindex(r::StepRangeLen{T}, indices::OrdinalRange) where {T}
    checkbounds(r, indices)
    origin = r.origin + (first(indices) - 1) * r.stride
    StepRangeLen{T}(origin, r.stride * step(indices), r.scale, length(indices))
end
