# The module Dates: lengths of time. A month has no fixed length, so years, quarters and months convert only among
# themselves, and so do all the others.

abstract type AbstractTime end
abstract type Period <: AbstractTime end
abstract type DatePeriod <: Period end
abstract type TimePeriod <: Period end

struct Year <: DatePeriod
    value::Int64
end

struct Quarter <: DatePeriod
    value::Int64
end

struct Month <: DatePeriod
    value::Int64
end

struct Week <: DatePeriod
    value::Int64
end

struct Day <: DatePeriod
    value::Int64
end

struct Hour <: TimePeriod
    value::Int64
end

struct Minute <: TimePeriod
    value::Int64
end

struct Second <: TimePeriod
    value::Int64
end

struct Millisecond <: TimePeriod
    value::Int64
end

struct Microsecond <: TimePeriod
    value::Int64
end

struct Nanosecond <: TimePeriod
    value::Int64
end

const _Monthly = Union{Year,Quarter,Month}

# The length of one, in months or in nanoseconds.
_unit(::Type{Year}) = 12
_unit(::Type{Quarter}) = 3
_unit(::Type{Month}) = 1
_unit(::Type{Week}) = 604_800_000_000_000
_unit(::Type{Day}) = 86_400_000_000_000
_unit(::Type{Hour}) = 3_600_000_000_000
_unit(::Type{Minute}) = 60_000_000_000
_unit(::Type{Second}) = 1_000_000_000
_unit(::Type{Millisecond}) = 1_000_000
_unit(::Type{Microsecond}) = 1_000
_unit(::Type{Nanosecond}) = 1

# The length as a raw integer of those units.
_span(p::Period) = _times(p.value, _unit(typeof(p)))
_are_comparable(P, Q) = (P <: _Monthly) === (Q <: _Monthly)

Dates_value(x::AbstractTime) = x.value

convert(t::Type{P}, p::P) where {P<:Period} = Core.second(t, p)

function convert(::Type{P}, p::Period) where {P<:Period}
    _are_comparable(P, typeof(p)) || _cannot_convert(P, p)
    _equal(@inbounds(Core.remainder(_span(p), _unit(P))), 0) || _inexact(P, p.value)
    Core.new(P, _wrap(Int64, @inbounds(Core.quotient(_span(p), _unit(P)))))
end

Year(p::Period) = convert(Year, p)
Quarter(p::Period) = convert(Quarter, p)
Month(p::Period) = convert(Month, p)
Week(p::Period) = convert(Week, p)
Day(p::Period) = convert(Day, p)
Hour(p::Period) = convert(Hour, p)
Minute(p::Period) = convert(Minute, p)
Second(p::Period) = convert(Second, p)
Millisecond(p::Period) = convert(Millisecond, p)
Microsecond(p::Period) = convert(Microsecond, p)
Nanosecond(p::Period) = convert(Nanosecond, p)

==(p::Period, q::Period) = _equal(_span(p), _span(q)) && (_are_comparable(typeof(p), typeof(q)) || p.value == 0)
isless(p::Period, q::Period) = _less(_span(p), _span_beside(p, q))
hash(p::Period, h::UInt64) = _hash_into(Core.hash_scalar(_span(p)), h)
broadcastable(x::AbstractTime) = Ref(x)

_span_beside(p, q) = _are_comparable(typeof(p), typeof(q)) ? _span(q) : _cannot_convert(typeof(p), q)

zero(P::Type{<:Period}) = P(0)
zero(p::Period) = zero(typeof(p))
abs(p::Period) = typeof(p)(abs(p.value))
sign(p::Period) = sign(p.value)
-(p::Period) = typeof(p)(-p.value)
+(p::P, q::P) where {P<:Period} = P(p.value + q.value)
-(p::P, q::P) where {P<:Period} = P(p.value - q.value)
*(p::Period, k::Real) = typeof(p)(p.value * k)
*(k::Real, p::Period) = p * k
/(p::Period, k::Real) = typeof(p)(p.value / k)
/(p::Period, q::Period) = Core.div_float(_span(p), _span_beside(p, q))
div(p::Period, k::Real) = typeof(p)(div(p.value, k))
div(p::Period, q::Period) = _wrap(Int64, Core.quotient(_span(p), _span_beside(p, q)))
rem(p::P, q::P) where {P<:Period} = P(rem(p.value, q.value))
mod(p::P, q::P) where {P<:Period} = P(mod(p.value, q.value))

floor(p::Period, P::Type{<:Period}) = floor(p, P(1))
floor(p::Period, q::Period) = q * _wrap(Int64, Core.var"floor-quotient"(_span(p), _span_beside(p, q)))
ceil(p::Period, unit) = -floor(-p, unit)

show(io::IO, p::Period) = print(io, _type_text(p), "(", p.value, ")")
show(io::IO, ::MIME"text/plain", p::Period) = print(io, p)
print(io::IO, p::Period) = print(io, p.value, " ", lowercase(_type_text(p)), abs(p.value) == 1 ? "" : "s")

# A sum of periods of several types: at most one of each, none that is zero, and the longest unit first.
struct CompoundPeriod <: AbstractTime
    periods::Vector{Period}
    function CompoundPeriod(given::AbstractVector)
        merged = Core.vector(Period, 0)
        for p in sort(given; by = p -> (p isa _Monthly, _unit(typeof(p))), rev = true)
            push!(merged, !isempty(merged) && typeof(last(merged)) === typeof(p) ? pop!(merged) + p : p)
        end
        new(filter!(p -> p.value != 0, merged))
    end
end

const _Duration = Union{Period,CompoundPeriod}

CompoundPeriod(given::Period...) = CompoundPeriod(Period[given...])
periods(p::Period) = Period[p]
periods(c::CompoundPeriod) = c.periods

+(a::_Duration, b::_Duration) = CompoundPeriod(append!(copy(periods(a)), periods(b)))
-(a::_Duration, b::_Duration) = a + -b
-(c::CompoundPeriod) = CompoundPeriod(Period[-p for p in c.periods])
==(a::_Duration, b::_Duration) = isempty(canonicalize(a - b).periods)
show(io::IO, c::CompoundPeriod) = isempty(c.periods) ? print(io, "empty period") : join(io, c.periods, ", ")

# The same length in the largest units.
function canonicalize(duration::_Duration)
    months = nanoseconds = 0
    for p in periods(duration)
        p isa _Monthly ? (months = _plus(months, _span(p))) : (nanoseconds = _plus(nanoseconds, _span(p)))
    end
    fixed = (Week, Day, Hour, Minute, Second, Millisecond, Microsecond, Nanosecond)
    CompoundPeriod(append!(_in_units(months, (Year, Month)), _in_units(nanoseconds, fixed)))
end

function _in_units(span, types)
    parts = Core.vector(Period, 0)
    for P in types
        push!(parts, P(_wrap(Int64, @inbounds(Core.quotient(span, _unit(P))))))
        span = @inbounds Core.remainder(span, _unit(P))
    end
    parts
end
