# Complex numbers over any real type.

struct Complex{T<:Real} <: Number
    re::T
    im::T
end

const im = Complex{Bool}(false, true)
const ComplexF64 = Complex{Float64}
const ComplexF32 = Complex{Float32}

Complex(re::Real, im::Real) = Complex{promote_type(typeof(re), typeof(im))}(re, im)
Complex(re::Real) = Complex(re, zero(re))
Complex(z::Complex) = z
Complex{T}(re::Real) where {T<:Real} = Complex{T}(re, zero(T))
Complex{T}(z::Complex) where {T<:Real} = Complex{T}(z.re, z.im)
complex(x::Number) = Complex(x)
complex(re::Real, im::Real) = Complex(re, im)
complex(T::Type{<:Real}) = Complex{T}

promote_rule(::Type{Complex{T}}, S::Type{<:Real}) where {T} = Complex{promote_type(T, S)}
promote_rule(::Type{Complex{T}}, ::Type{Complex{S}}) where {T,S} = Complex{promote_type(T, S)}

_only_real(T, z) = isreal(z) ? z.re : _inexact(T, z)
_narrow(T, z::Complex) = _narrow(T, _only_real(T, z))
Float64(z::Complex) = Float64(_only_real(Float64, z))
Real(z::Complex) = _only_real(Real, z)
float(z::Complex) = Complex(float(z.re), float(z.im))
big(z::Complex) = Complex(big(z.re), big(z.im))
widen(::Type{Complex{T}}) where {T} = Complex{widen(T)}

real(z::Complex) = z.re
imag(z::Complex) = z.im
real(::Type{Complex{T}}) where {T} = T
real(T::Type{<:Real}) = T
conj(z::Complex) = Complex(z.re, -z.im)
abs(z::Complex) = hypot(z.re, z.im)
abs2(z::Complex) = z.re * z.re + z.im * z.im
angle(z::Complex) = atan(z.im, z.re)
sign(z::Complex) = iszero(z) ? float(z) : z / abs(z)

isreal(z::Complex) = iszero(z.im)
isinteger(z::Complex) = isreal(z) && isinteger(z.re)
iseven(z::Complex) = isreal(z) && iseven(z.re)
isodd(z::Complex) = isreal(z) && isodd(z.re)
isfinite(z::Complex) = isfinite(z.re) && isfinite(z.im)
isinf(z::Complex) = isinf(z.re) || isinf(z.im)
isnan(z::Complex) = isnan(z.re) || isnan(z.im)
(==)(a::Complex, b::Complex) = a.re == b.re && a.im == b.im
(==)(z::Complex, x::Real) = isreal(z) && z.re == x
(==)(x::Real, z::Complex) = z == x
isequal(a::Complex, b::Complex) = isequal(a.re, b.re) && isequal(a.im, b.im)
_hash(z::Complex) = isreal(z) ? _hash(z.re) : Core.mix(_hash(z.re), _hash(z.im))
_default_tolerance(z::Complex) = _default_tolerance(z.re)

# Arithmetic

(-)(z::Complex) = Complex(-z.re, -z.im)
(+)(a::Complex, b::Complex) = Complex(a.re + b.re, a.im + b.im)
(-)(a::Complex, b::Complex) = Complex(a.re - b.re, a.im - b.im)
(*)(a::Complex, b::Complex) = Complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re)
(+)(z::Complex, x::Real) = Complex(z.re + x, z.im)
(+)(x::Real, z::Complex) = z + x
(-)(z::Complex, x::Real) = Complex(z.re - x, z.im)
(-)(x::Real, z::Complex) = Complex(x - z.re, -z.im)
(*)(z::Complex, x::Real) = Complex(z.re * x, z.im * x)
(*)(x::Real, z::Complex) = z * x
(/)(z::Complex, x::Real) = Complex(z.re / x, z.im / x)
(/)(x::Real, z::Complex) = Complex(x) / z
(//)(z::Complex, x::Real) = Complex(z.re // x, z.im // x)
(//)(a::Number, z::Complex) = (a * conj(z)) // abs2(z)

# Dividing through by the larger part of the divisor keeps what is in between from overflowing.
function (/)(a::Complex, b::Complex)
    if abs(b.re) >= abs(b.im)
        ratio = b.im / b.re
        Complex(a.re + a.im * ratio, a.im - a.re * ratio) / (b.re + b.im * ratio)
    else
        ratio = b.re / b.im
        Complex(a.re * ratio + a.im, a.im * ratio - a.re) / (b.re * ratio + b.im)
    end
end

function (^)(z::Complex{<:Integer}, n::Integer)
    n < 0 && _negative_power(n)
    _power_by_squaring(z + 0, n)
end

_literal_pow(z::Complex, n) = inv(z)^(-n)

function (^)(z::Complex, w::Complex)
    iszero(z) && return float(iszero(w) ? one(z) : z)
    isinteger(w) && abs(w.re) <= 1024 ? float(z)^unsafe_trunc(Int64, Float64(w.re)) : exp(w * log(z))
end

round(z::Complex; keywords...) = Complex(round(z.re; keywords...), round(z.im; keywords...))
floor(z::Complex) = Complex(floor(z.re), floor(z.im))
ceil(z::Complex) = Complex(ceil(z.re), ceil(z.im))
trunc(z::Complex) = Complex(trunc(z.re), trunc(z.im))

# Elementary functions

cis(x::Real) = Complex(cos(x), sin(x))
cispi(x::Real) = Complex(cospi(x), sinpi(x))
cis(z::Complex) = exp(im * z)
exp(z::Complex) = exp(z.re) * cis(z.im)
log(z::Complex) = Complex(_as_float_of(z.re, Core.log(Float64(abs(z)))), angle(z))
log2(z::Complex) = log(z) / log(2)
log10(z::Complex) = log(z) / log(10)
log1p(z::Complex) = log(1 + z)
exp2(z::Complex) = exp(z * log(2))
exp10(z::Complex) = exp(z * log(10))
expm1(z::Complex) = exp(z) - 1
sinpi(z::Complex) = sin(pi * z)
cospi(z::Complex) = cos(pi * z)
sin(z::Complex) = Complex(sin(z.re) * cosh(z.im), cos(z.re) * sinh(z.im))
cos(z::Complex) = Complex(cos(z.re) * cosh(z.im), -sin(z.re) * sinh(z.im))
tan(z::Complex) = sin(z) / cos(z)
sinh(z::Complex) = Complex(sinh(z.re) * cos(z.im), cosh(z.re) * sin(z.im))
cosh(z::Complex) = Complex(cosh(z.re) * cos(z.im), sinh(z.re) * sin(z.im))
tanh(z::Complex) = sinh(z) / cosh(z)
asinh(z::Complex) = log(z + sqrt(z * z + 1))
acosh(z::Complex) = log(z + sqrt(z + 1) * sqrt(z - 1))
atanh(z::Complex) = (log(1 + z) - log(1 - z)) / 2
asin(z::Complex) = -im * asinh(im * z)
acos(z::Complex) = 1.5707963267948966 - asin(z)
atan(z::Complex) = -im * atanh(im * z)

function sqrt(z::Complex)
    iszero(z) && return float(z)
    larger = _as_float_of(z.re, Core.sqrt(Float64((abs(z.re) + abs(z)) / 2)))
    smaller = abs(z.im) / 2larger
    z.re >= 0 ? Complex(larger, copysign(smaller, z.im)) : Complex(smaller, copysign(larger, z.im))
end

function parse(::Type{Complex{T}}, s::AbstractString) where {T}
    parts = match(r"^(?:([-+]?[^-+ij]+(?:(?<=e)[-+]\d+)?)(?=[-+]|$))?(?:(.+?)(?:im|i|j))?$", filter(!isspace, s))
    (parts === nothing || isempty(parts.match)) && _cannot_parse(Complex{T}, s)
    Complex(parse(T, something(parts[1], "0")), parse(T, something(parts[2], "0")))
end

function show(io::IO, z::Complex)
    is_negative = signbit(z.im) && !isnan(z.im)
    show(io, z.re)
    print(io, is_negative ? " - " : " + ")
    show(io, is_negative ? -z.im : z.im)
    print(io, z.im isa Union{Integer,AbstractFloat} && isfinite(z.im) ? "im" : "*im")
end

show(io::IO, z::Complex{Bool}) = print(io, z == im ? "im" : string("Complex(", z.re, ",", z.im, ")"))
