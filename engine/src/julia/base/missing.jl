# `missing`, which spreads through arithmetic and comparison, and makes logic three-valued.

struct Missing end
const missing = Missing()

ismissing(x) = x isa Missing
show(io::IO, ::Missing) = print(io, "missing")

coalesce() = missing
coalesce(x, rest...) = x
coalesce(::Missing, rest...) = coalesce(rest...)

nonmissingtype(T::Type) = Core.subtract_type(T, Missing)

# `isequal` and `isless` give an answer, and put `missing` last.
isequal(::Missing, other) = other isa Missing
isequal(other, ::Missing) = false
isequal(::Missing, ::Missing) = true
isless(::Missing, other) = false
isless(other, ::Missing) = true
isless(::Missing, ::Missing) = false

(==)(::Missing, other) = missing
(==)(other, ::Missing) = missing
(==)(::Missing, ::Missing) = missing
(<)(::Missing, other) = missing
(<)(other, ::Missing) = missing
(<)(::Missing, ::Missing) = missing
min(::Missing, other) = missing
min(other, ::Missing) = missing
min(::Missing, ::Missing) = missing
max(::Missing, other) = missing
max(other, ::Missing) = missing
max(::Missing, ::Missing) = missing

(!)(::Missing) = missing
(&)(::Missing, ::Missing) = missing
(&)(::Missing, known::Bool) = known ? missing : false
(&)(known::Bool, ::Missing) = known ? missing : false
(|)(::Missing, ::Missing) = missing
(|)(::Missing, known::Bool) = known ? true : missing
(|)(known::Bool, ::Missing) = known ? true : missing
(&)(::Missing, ::Integer) = missing
(&)(::Integer, ::Missing) = missing
(|)(::Missing, ::Integer) = missing
(|)(::Integer, ::Missing) = missing
xor(::Missing, ::Union{Missing,Integer}) = missing
xor(::Integer, ::Missing) = missing
(~)(::Missing) = missing

(+)(::Missing, ::Union{Missing,Number}) = missing
(+)(::Number, ::Missing) = missing
(-)(::Missing, ::Union{Missing,Number}) = missing
(-)(::Number, ::Missing) = missing
(*)(::Missing, ::Union{Missing,Number,AbstractString,AbstractChar}) = missing
(*)(::Union{Number,AbstractString,AbstractChar}, ::Missing) = missing
(/)(::Missing, ::Union{Missing,Number}) = missing
(/)(::Number, ::Missing) = missing
(^)(::Missing, ::Union{Missing,Number}) = missing
(^)(::Number, ::Missing) = missing
div(::Missing, ::Union{Missing,Number}) = missing
div(::Number, ::Missing) = missing
rem(::Missing, ::Union{Missing,Number}) = missing
rem(::Number, ::Missing) = missing
mod(::Missing, ::Union{Missing,Number}) = missing
mod(::Number, ::Missing) = missing
fld(::Missing, ::Union{Missing,Number}) = missing
fld(::Number, ::Missing) = missing
cld(::Missing, ::Union{Missing,Number}) = missing
cld(::Number, ::Missing) = missing
atan(::Missing, ::Union{Missing,Number}) = missing
atan(::Number, ::Missing) = missing
log(::Missing, ::Union{Missing,Number}) = missing
log(::Number, ::Missing) = missing
hypot(::Missing, ::Union{Missing,Number}) = missing
hypot(::Number, ::Missing) = missing

(+)(::Missing) = missing
(-)(::Missing) = missing
abs(::Missing) = missing
abs2(::Missing) = missing
sign(::Missing) = missing
sqrt(::Missing) = missing
exp(::Missing) = missing
log(::Missing) = missing
log2(::Missing) = missing
log10(::Missing) = missing
sin(::Missing) = missing
cos(::Missing) = missing
tan(::Missing) = missing
asin(::Missing) = missing
acos(::Missing) = missing
atan(::Missing) = missing
sinh(::Missing) = missing
cosh(::Missing) = missing
tanh(::Missing) = missing
asinh(::Missing) = missing
acosh(::Missing) = missing
atanh(::Missing) = missing
sinpi(::Missing) = missing
cospi(::Missing) = missing
exp2(::Missing) = missing
exp10(::Missing) = missing
expm1(::Missing) = missing
log1p(::Missing) = missing
cbrt(::Missing) = missing
inv(::Missing) = missing
real(::Missing) = missing
imag(::Missing) = missing
conj(::Missing) = missing
adjoint(::Missing) = missing
transpose(::Missing) = missing
float(::Missing) = missing
zero(::Missing) = missing
one(::Missing) = missing
iszero(::Missing) = missing
iseven(::Missing) = missing
isodd(::Missing) = missing
isnan(::Missing) = missing
isinf(::Missing) = missing
isfinite(::Missing) = missing
isinteger(::Missing) = missing
isreal(::Missing) = missing
ispow2(::Missing) = missing
isapprox(::Missing, other; tolerances...) = missing
isapprox(other, ::Missing; tolerances...) = missing
round(::Missing; keywords...) = missing
floor(::Missing; keywords...) = missing
ceil(::Missing; keywords...) = missing
trunc(::Missing; keywords...) = missing
