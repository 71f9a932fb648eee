# Fractions in lowest terms, with a denominator that is not negative. A result that does not fit is an error.

struct Rational{T<:Integer} <: Real
    num::T
    den::T
    Rational{T}(num::Integer, den::Integer) where {T<:Integer} = _fraction(T, _raw(T(num)), _raw(T(den)))
end

# The fraction of two raw integers.
function _fraction(T, num, den)
    _equal(num, 0) && _equal(den, 0) && _bad_argument("invalid rational: zero(T)//zero(T)")
    divisor = _less(den, 0) ? _minus(0, Core.gcd(num, den)) : Core.gcd(num, den)
    lowest_num, lowest_den = @inbounds(Core.quotient(num, divisor)), @inbounds(Core.quotient(den, divisor))
    Core.new(Rational{T}, _checked(T, lowest_num), _checked(T, lowest_den))
end

# The numerator and the denominator of a raw fraction.
_parts(raw) = (Core.to_integer(@inbounds Core.numerator(raw)), Core.to_integer(@inbounds Core.denominator(raw)))

_num(x) = _raw(numerator(x))
_den(x) = _raw(denominator(x))
_parts_type(a, b) = _common(numerator(a), numerator(b))

Rational(num::Integer, den::Integer) = num // den
Rational(x::Rational) = x
Rational(n::Integer) = Rational{typeof(n)}(n)
Rational(x::AbstractFloat) = Rational{Int64}(x)
Rational{T}(n::Integer) where {T<:Integer} = Core.new(Rational{T}, convert(T, n), one(T))
Rational{T}(x::Rational) where {T<:Integer} = Core.new(Rational{T}, convert(T, x.num), convert(T, x.den))

function Rational{T}(x::_Float) where {T<:Integer}
    isnan(x) && _inexact(Rational{T}, x)
    isinf(x) && return _fraction(T, x < 0 ? -1 : 1, 0)
    num, den = _parts(@inbounds Core.exact(_raw(x)))
    _equal(_raw(_wrap(T, num)), num) && _equal(_raw(_wrap(T, den)), den) || _inexact(Rational{T}, x)
    Core.new(Rational{T}, _wrap(T, num), _wrap(T, den))
end

numerator(x::Rational) = x.num
denominator(x::Rational) = x.den
numerator(n::Integer) = n
denominator(n::Integer) = one(n)

const _Exact = Union{Integer,Rational}

(//)(num::Integer, den::Integer) = _fraction(_common(num, den), _raw(num), _raw(den))
(//)(a::_Exact, b::_Exact) = _fraction(_parts_type(a, b), _times(_num(a), _den(b)), _times(_den(a), _num(b)))

# With a positive denominator, nothing can go wrong.
function (//)(num::Int64, den::Int64)
    den > 0 || return _fraction(Int64, num, den)
    divisor = Core.gcd(num, den)
    Core.new(Rational{Int64}, @inbounds(div(num, divisor)), @inbounds(div(den, divisor)))
end

promote_rule(::Type{Rational{T}}, S::Type{<:Integer}) where {T} = Rational{promote_type(T, S)}
promote_rule(::Type{Rational{T}}, ::Type{Rational{S}}) where {T,S} = Rational{promote_type(T, S)}
promote_rule(::Type{Rational{T}}, S::Type{<:AbstractFloat}) where {T} = promote_type(T, S)

Float64(x::Rational) = Core.float(_exactly(x))
BigFloat(x::Rational) = BigFloat(x.num) / BigFloat(x.den)
float(x::Rational{BigInt}) = BigFloat(x)
big(x::Rational) = Rational{BigInt}(x)
_narrow(T, x::Rational) = isinteger(x) ? _narrow(T, x.num) : _inexact(T, x)
_hash(x::Rational) = isinteger(x) ? _hash(x.num) : _hash(Float64(x))
show(io::IO, x::Rational) = (show(io, x.num); print(io, "//"); show(io, x.den))

function parse(::Type{Rational{T}}, s::AbstractString) where {T<:Integer}
    text = _str(s)
    slash = Core.find_next('/', text, 1)
    slash == 0 && return Rational{T}(parse(T, text))
    below = _from(text, Core.find_previous('/', text, slash + 1) + 1)
    parse(T, _before(text, slash)) // parse(T, below)
end

# Arithmetic

function _sum_of_fractions(combine, a, b)
    iszero(a.den) && iszero(b.den) && return _fraction(_parts_type(a, b), combine(_num(a), _num(b)), 0)
    num = combine(_times(_num(a), _den(b)), _times(_num(b), _den(a)))
    _fraction(_parts_type(a, b), num, _times(_den(a), _den(b)))
end

(+)(a::Rational, b::Rational) = _sum_of_fractions(_plus, a, b)
(-)(a::Rational, b::Rational) = _sum_of_fractions(_minus, a, b)
(*)(a::Rational, b::Rational) = _fraction(_parts_type(a, b), _times(_num(a), _num(b)), _times(_den(a), _den(b)))
(/)(a::Rational, b::Rational) = a // b
(-)(x::Rational) = Core.new(typeof(x), -x.num, x.den)
inv(x::Rational) = x.den // x.num
(^)(x::Rational, y::Rational) = float(x)^float(y)
(^)(x::Integer, y::Rational) = float(x)^float(y)

div(a::Rational, b::Rational) = div(checked_mul(a.num, b.den), checked_mul(a.den, b.num))
fld(a::Rational, b::Rational) = fld(checked_mul(a.num, b.den), checked_mul(a.den, b.num))
rem(a::Rational, b::Rational) = a - b * div(a, b)
mod(a::Rational, b::Rational) = a - b * fld(a, b)
gcd(a::Rational, b::Rational) = gcd(a.num, b.num) // lcm(a.den, b.den)
lcm(a::Rational, b::Rational) = lcm(a.num, b.num) // gcd(a.den, b.den)
gcd(a::Union{Integer,Rational}, b::Union{Integer,Rational}) = _promoted(gcd, a, b)
lcm(a::Union{Integer,Rational}, b::Union{Integer,Rational}) = _promoted(lcm, a, b)
modf(x::Rational) = (x - trunc(x), trunc(x))
ispow2(x::Rational) = ispow2(x.num) && ispow2(x.den)
widen(::Type{Rational{T}}) where {T} = Rational{widen(T)}

function _down(x::Rational)
    isfinite(x) ? Rational(_wrap(typeof(x.num), @inbounds Core.var"floor-quotient"(_num(x), _den(x)))) : x
end

_nearest(x::Rational) = isfinite(x) ? Rational(_wrap(typeof(x.num), Core.to_integer(Core.round(_exactly(x))))) : x

# Comparison, which is exact even against a float.

# The raw number that a fraction is.
_exactly(x::Rational) = iszero(x.den) ? Core.div_float(_num(x), 0) : @inbounds Core.var"/"(_num(x), _den(x))
_exactly(x::_Basic) = _raw(x)

(==)(a::Rational, b::Union{Rational,_Basic}) = _equal(_exactly(a), _exactly(b))
(==)(a::_Basic, b::Rational) = b == a
(<)(a::Rational, b::Union{Rational,_Basic}) = _less(_exactly(a), _exactly(b))
(<)(a::_Basic, b::Rational) = _less(_exactly(a), _exactly(b))

isinteger(x::Rational) = isone(x.den)
isfinite(x::Rational) = !iszero(x.den)
typemin(::Type{Rational{T}}) where {T} = Core.new(Rational{T}, -one(T), zero(T))
typemax(::Type{Rational{T}}) where {T} = Core.new(Rational{T}, one(T), zero(T))

# The simplest fraction within `tol` of x.
rationalize(x::Union{Integer,Rational}; tol::Real=0) = Rational(x)
rationalize(x::AbstractFloat; tol::Real=eps(x)) = rationalize(Int64, x; tol=tol)

function rationalize(T::Type{<:Integer}, x::AbstractFloat; tol::Real=eps(x))
    isfinite(x) || return Rational{T}(x)
    simplest = Core.rationalize(@inbounds(Core.exact(_raw(x))), @inbounds(Core.exact(Float64(tol))))
    _fraction(T, _parts(simplest)...)
end
