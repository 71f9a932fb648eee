# Ranges of integers and characters. An empty range has its `stop` one before its `start`.

const Colon = typeof(:)
Colon() = (:)

abstract type AbstractRange{T} <: AbstractArray{T,1} end
abstract type OrdinalRange{T,S} <: AbstractRange{T} end
abstract type AbstractUnitRange{T} <: OrdinalRange{T,T} end

struct UnitRange{T} <: AbstractUnitRange{T}
    start::T
    stop::T
    UnitRange{T}(start, stop) where {T} = new{T}(start, stop >= start ? _whole_steps(start, stop) : start - one(start))
end

struct OneTo{T} <: AbstractUnitRange{T}
    stop::T
    OneTo(stop::T) where {T<:Integer} = new{T}(stop < 0 ? zero(T) : stop)
end

struct StepRange{T,S} <: OrdinalRange{T,S}
    start::T
    step::S
    stop::T
    function StepRange{T,S}(start, step, stop) where {T,S}
        step == 0 && _bad_argument("step cannot be zero")
        new{T,S}(start, step, _last_reached(start, step, stop))
    end
end

_whole_steps(start, stop) = stop isa Integer ? stop : start + floor(stop - start)

function _last_reached(start, step, stop)
    if step > 0 ? stop < start : stop > start
        return _moved(start, -sign(step))
    end
    _moved(stop, -@inbounds(rem(stop - start, step)))
end

# `x + distance`, in the type of `x`. It is used within a range's ends, or just past them, so nothing is checked.
_moved(x, distance) = convert(typeof(x), x + distance)
_moved(x::Int64, distance::Int64) = Core.add_int(x, distance)
_moved(x::_Fixed, distance::_Whole) = _wrap(typeof(x), _plus(x.value, _raw(distance)))
_moved(c::Char, distance::Int64) = Core.char(Int64(c) + distance)

UnitRange(start::T, stop::T) where {T<:Real} = UnitRange{T}(start, stop)
UnitRange(start::Real, stop::Real) = UnitRange(promote(start, stop)...)
UnitRange{T}(r::AbstractUnitRange) where {T} = UnitRange{T}(first(r), last(r))
UnitRange(r::AbstractUnitRange) = first(r):last(r)
StepRange{T,S}(r::OrdinalRange) where {T,S} = StepRange{T,S}(first(r), step(r), last(r))
StepRange(start::T, step::S, stop::T) where {T,S} = StepRange{T,S}(start, step, stop)

(:)(start::Int64, stop::Int64) = Core.new(UnitRange{Int64}, start, stop >= start ? stop : start - 1)
(:)(start::Real, stop::Real) = _unit_range(promote(start, stop)...)
(:)(start::Char, stop::Char) = StepRange{Char,Int64}(start, 1, stop)
(:)(start::Int64, step::Int64, stop::Int64) = StepRange{Int64,Int64}(start, step, stop)
(:)(start::Real, step::Real, stop::Real) = _step_range(promote(start, step, stop)...)
(:)(start::_Machine, step::Float64, stop::_Machine) = _step_range(Core.float(start), step, Core.float(stop))
(:)(start::Char, step::Integer, stop::Char) = StepRange(start, step, stop)

_unit_range(start, stop) = UnitRange(start, stop)
_step_range(start, step, stop) = StepRange(start, step, stop)

function range(start = nothing, stop = nothing, length = nothing; keywords...)
    _range_of(; start, stop, length, keywords...)
end

_range_of(; start, stop, length, step = nothing) = _range(start, step, stop, length)

# One method for each choice of arguments that fixes a range.
_range(start, step, stop, n) = _bad_argument("a range takes three of start, step, stop and length")
_range(start::_Atom, ::Nothing, stop::_Atom, ::Nothing) = start:stop
_range(start::_Atom, step::Real, stop::_Atom, ::Nothing) = start:step:stop
_range(start::Integer, ::Nothing, ::Nothing, n::Integer) = start:start+_amount(n)-1
_range(start::_Atom, ::Nothing, ::Nothing, n::Integer) = _range(start, 1, nothing, n)
_range(start::_Atom, step::Real, ::Nothing, n::Integer) = _counted_range(start, step, _amount(n))
_range(start::Real, ::Nothing, stop::Real, n::Integer) = _spread_range(float(start), float(stop), n)
_range(::Nothing, ::Nothing, stop::Real, ::Nothing) = 1:stop
_range(::Nothing, ::Nothing, ::Nothing, n::Integer) = OneTo(n)
_range(::Nothing, ::Nothing, stop::_Atom, n::Integer) = (stop-(n-1)):stop
_range(::Nothing, step::Real, stop::_Atom, n::Integer) = _counted_range(stop - (n - 1) * step, step, n)

function _counted_range(start, step, n)
    if start isa AbstractFloat || step isa AbstractFloat
        return _float_range(promote(start, step)..., n)
    end
    start:step:start+(n-1)*step
end

first(r::Union{UnitRange,StepRange}) = r.start
first(::OneTo{T}) where {T} = one(T)
last(r::Union{UnitRange,StepRange,OneTo}) = r.stop
step(::AbstractUnitRange{T}) where {T} = one(T)
step(r::StepRange) = r.step

size(r::AbstractRange) = (length(r),)
length(r::UnitRange{Int64}) = r.stop - r.start + 1
length(r::AbstractUnitRange) = isempty(r) ? 0 : Int64(last(r) - first(r)) + 1
length(r::StepRange) = isempty(r) ? 0 : Int64(@inbounds(div(r.stop - r.start, r.step))) + 1
isempty(r::AbstractUnitRange) = first(r) > last(r)
isempty(r::StepRange) = r.step > 0 ? r.start > r.stop : r.start < r.stop

_at(r::UnitRange{Int64}, i) = r.start + (i - 1)
_at(r::OrdinalRange, i) = _moved(first(r), (i - 1) * step(r))

# Testing for the end before stepping lets a range reach `typemax`.
iterate(r::UnitRange) = r.start > r.stop ? nothing : (r.start, r.start)
iterate(r::OneTo{Int64}) = r.stop < 1 ? nothing : (1, 1)
iterate(r::OrdinalRange) = isempty(r) ? nothing : (first(r), first(r))
iterate(r::Union{UnitRange{Int64},OneTo{Int64}}, i) = i >= r.stop ? nothing : (i + 1, i + 1)

function iterate(r::OrdinalRange, previous)
    previous == last(r) && return nothing
    x = _moved(previous, step(r))
    (x, x)
end

function getindex(r::OrdinalRange, indices::OrdinalRange)
    checkbounds(r, indices)
    start = _at(r, first(indices))
    stop = _at(r, last(indices))
    r isa AbstractUnitRange && indices isa AbstractUnitRange && return start:stop
    start:step(r)*step(indices):stop
end

in(x::Integer, r::AbstractUnitRange{<:Integer}) = first(r) <= x <= last(r)
in(x::T, r::StepRange{T}) where {T} = _is_between_ends(x, r) && @inbounds(rem(x - r.start, r.step)) == 0
_is_between_ends(x, r) = r.step > 0 ? r.start <= x <= r.stop : r.stop <= x <= r.start

reverse(r::OrdinalRange) = last(r):-step(r):first(r)
copy(r::AbstractRange) = r
getindex(r::AbstractRange, ::Colon) = r
float(r::AbstractRange) = 1.0 * r
sum(r::AbstractUnitRange{Int64}) = length(r) * first(r) + _triangle(length(r) - 1)
intersect(a::AbstractUnitRange, b::AbstractUnitRange) = max(first(a), first(b)):min(last(a), last(b))

# The least and the greatest are at the ends.
minimum(r::AbstractRange; init = _Absent()) = _fold(identity, min, _ends(r), init)
maximum(r::AbstractRange; init = _Absent()) = _fold(identity, max, _ends(r), init)
_ends(r) = isempty(r) ? Core.vector(eltype(r), 0) : Core.vect(first(r), last(r))

# 1 + 2 + … + n, halved first so that it wraps only where the sum itself does.
_triangle(n) = iseven(n) ? (n >> 1) * (n + 1) : n * ((n + 1) >> 1)

# Shifting or scaling a range gives a range.
-(r::OrdinalRange) = -first(r):-step(r):-last(r)
broadcast(::typeof(+), r::AbstractRange{<:Real}, x::Real) = _shifted(r, x)
broadcast(::typeof(+), x::Real, r::AbstractRange{<:Real}) = _shifted(r, x)
broadcast(::typeof(-), r::AbstractRange{<:Real}, x::Real) = _shifted(r, -x)
broadcast(::typeof(*), r::AbstractRange{<:Real}, x::Real) = _scaled(r, x)
broadcast(::typeof(*), x::Real, r::AbstractRange{<:Real}) = _scaled(r, x)
broadcast(::typeof(-), x::Real, r::AbstractRange{<:Real}) = _shifted(-r, x)

_shifted(r::AbstractUnitRange, x::Integer) = first(r)+x:last(r)+x
_shifted(r, x) = _counted_range(first(r) + x, step(r), length(r))
_scaled(r, x) = x == 0 ? fill(first(r) * x, length(r)) : _counted_range(first(r) * x, step(r) * x, length(r))
