# Arithmetic and bits of integers. Int64 has primitives. Any other is worked out exactly, and wrapped to its type.

(+)(a::Int64, b::Int64) = Core.add_int(a, b)
(-)(a::Int64, b::Int64) = Core.sub_int(a, b)
(*)(a::Int64, b::Int64) = Core.mul_int(a, b)
(-)(a::Int64) = Core.neg_int(a)
abs(a::Int64) = Core.abs_int(a)
div(a::Int64, b::Int64) = Core.div_int(a, b)
fld(a::Int64, b::Int64) = Core.fld_int(a, b)
rem(a::Int64, b::Int64) = Core.rem_int(a, b)
mod(a::Int64, b::Int64) = Core.mod_int(a, b)
min(a::Int64, b::Int64) = Core.min_int(a, b)
max(a::Int64, b::Int64) = Core.max_int(a, b)
iseven(a::Int64) = Core.var"even?"(a)
isodd(a::Int64) = Core.var"odd?"(a)

_common(::T, ::T) where {T} = T
_common(a, b) = promote_type(typeof(a), typeof(b))

(+)(a::_Whole, b::_Whole) = _wrap(_common(a, b), _plus(_raw(a), _raw(b)))
(-)(a::_Whole, b::_Whole) = _wrap(_common(a, b), _minus(_raw(a), _raw(b)))
(*)(a::_Whole, b::_Whole) = _wrap(_common(a, b), _times(_raw(a), _raw(b)))
(-)(a::_Whole) = _wrap(typeof(a), _minus(0, _raw(a)))
(/)(a::Integer, b::Integer) = float(a) / float(b)
iseven(a::_Whole) = Core.var"even?"(_raw(a))
isodd(a::_Whole) = Core.var"odd?"(_raw(a))

# A truth value counts as an Int64 in a sum. Programs count that way often enough to deserve a short path.
(+)(a::Union{Int64,Bool}, b::Union{Int64,Bool}) = Core.add_int(_raw(a), _raw(b))
(-)(a::Union{Int64,Bool}, b::Union{Int64,Bool}) = Core.sub_int(_raw(a), _raw(b))
(+)(a::Bool) = _raw(a)
(-)(a::Bool) = Core.neg_int(_raw(a))
abs(a::Bool) = a
sign(a::Bool) = a

# A quotient or remainder is signed if the dividend is, and a modulus if the divisor is.
_signed_as(x, T) = T
_signed_as(::_Unsigned, T::Type{<:Union{Int16,Int32,Int64,Int128}}) = unsigned(T)
_signed_as(::Signed, T::Type{<:_Unsigned}) = signed(T)

div(a::_Whole, b::_Whole) = _wrap(_signed_as(a, _common(a, b)), Core.quotient(_raw(a), _raw(b)))
fld(a::_Whole, b::_Whole) = _wrap(_signed_as(a, _common(a, b)), Core.var"floor-quotient"(_raw(a), _raw(b)))
rem(a::_Whole, b::_Whole) = _wrap(_signed_as(a, _common(a, b)), Core.remainder(_raw(a), _raw(b)))
mod(a::_Whole, b::_Whole) = _wrap(_signed_as(b, _common(a, b)), Core.modulo(_raw(a), _raw(b)))

function cld(a::_Whole, b::_Whole)
    _wrap(_signed_as(a, _common(a, b)), _minus(0, Core.var"floor-quotient"(_minus(0, _raw(a)), _raw(b))))
end

function (^)(x::Int64, n::Int64)
    n < 0 && abs(x) != 1 && _negative_power(n)
    Core.pow_int(x, n)
end

function (^)(x::_Whole, n::Integer)
    n < 0 && abs(x) != 1 && _negative_power(n)
    x isa BigInt || n isa BigInt ? _exact_power(x, n) : _power_by_squaring(x, abs(n))
end

_exact_power(x, n) = _wrap(_common(x, n), Core.power(_raw(x), _raw(n)))
_negative_power(n) = _outside_domain(n, "Cannot raise an integer x to a negative power.")

checked_add(a::_Whole, b::_Whole) = _checked(_common(a, b), _plus(_raw(a), _raw(b)))
checked_sub(a::_Whole, b::_Whole) = _checked(_common(a, b), _minus(_raw(a), _raw(b)))
checked_mul(a::_Whole, b::_Whole) = _checked(_common(a, b), _times(_raw(a), _raw(b)))
checked_neg(a::_Whole) = _checked(typeof(a), _minus(0, _raw(a)))
checked_abs(a::_Whole) = _checked(typeof(a), Core.abs(_raw(a)))

add_with_overflow(a::T, b::T) where {T<:_Word} = (a + b, !_equal(_raw(a + b), _plus(_raw(a), _raw(b))))
sub_with_overflow(a::T, b::T) where {T<:_Word} = (a - b, !_equal(_raw(a - b), _minus(_raw(a), _raw(b))))
mul_with_overflow(a::T, b::T) where {T<:_Word} = (a * b, !_equal(_raw(a * b), _times(_raw(a), _raw(b))))

# Bits

(&)(a::Int64, b::Int64) = Core.and_int(a, b)
(|)(a::Int64, b::Int64) = Core.or_int(a, b)
xor(a::Int64, b::Int64) = Core.xor_int(a, b)
(~)(a::Int64) = Core.not_int(a)
(<<)(a::Int64, by::Int64) = Core.shl_int(a, by)
(>>)(a::Int64, by::Int64) = Core.shr_int(a, by)
(>>>)(a::Int64, by::Int64) = Core.ushr_int(a, by)

(&)(a::Bool, b::Bool) = a && b
(|)(a::Bool, b::Bool) = a || b
xor(a::Bool, b::Bool) = a !== b

(&)(a::_Whole, b::_Whole) = _wrap(_common(a, b), Core.var"bitwise-and"(_raw(a), _raw(b)))
(|)(a::_Whole, b::_Whole) = _wrap(_common(a, b), Core.var"bitwise-or"(_raw(a), _raw(b)))
xor(a::_Whole, b::_Whole) = _wrap(_common(a, b), Core.var"bitwise-xor"(_raw(a), _raw(b)))
(~)(a::_Whole) = _wrap(typeof(a), Core.var"bitwise-not"(_raw(a)))
(&)(a::Integer) = a
(|)(a::Integer) = a
xor(a::Integer) = a
nand(a, b, rest...) = ~_from_left(&, a & b, rest)
nor(a, b, rest...) = ~_from_left(|, a | b, rest)
const (⊻) = xor
const (⊼) = nand
const (⊽) = nor

(<<)(a::_Whole, by::_Whole) = _shift(a, _raw(a), _raw(by))
(>>)(a::_Whole, by::_Whole) = _shift(a, _raw(a), _minus(0, _raw(by)))
(>>>)(a::_Whole, by::_Whole) = _shift(a, _pattern(a), _minus(0, _raw(by)))

# No word has more than 128 bits, so a longer shift need not be carried out.
_shift(a::_Word, n, by) = _wrap(typeof(a), _shift_left(n, Core.min_int(by, 128)))
_shift(::Bool, n, by) = Core.shl_int(n, by)
_shift(::BigInt, n, by) = _wrap(BigInt, _shift_left(n, by))

# The bits of a word, as a raw integer that is not negative.
_pattern(a::_Word) = Core.wrap(_raw(a), _bits(typeof(a)), false)
_pattern(a::Union{Bool,BigInt}) = _raw(a)

count_ones(a::_Whole) = Core.count_ones(_pattern(a))
count_zeros(a::_Word) = count_ones(~a)
leading_zeros(a::_Word) = _bits(typeof(a)) - Core.bit_length(_pattern(a))
leading_ones(a::_Word) = leading_zeros(~a)
trailing_zeros(a::_Whole) = count_ones(~a & (a - one(a)))
trailing_ones(a::_Whole) = trailing_zeros(~a)

function bitrotate(a::_Word, by::Integer)
    bits = _bits(typeof(a))
    distance = Core.and_int(by % Int64, bits - 1)
    (a << distance) | (a >>> (bits - distance))
end

bitreverse(a::_Word) = _reverse_groups(a, 1)
bswap(a::_Word) = _reverse_groups(a, 8)
hton(a::_Word) = bswap(a)
ntoh(a::_Word) = bswap(a)
htol(a::_Word) = a
ltoh(a::_Word) = a

function _reverse_groups(a, width)
    result, mask, done = zero(a), ~(~zero(a) << width), 0
    while done < _bits(typeof(a))
        result = (result << width) | ((a >>> done) & mask)
        done += width
    end
    result
end

bitstring(a::_Word) = _zero_padded(Core.integer_text(_pattern(a), 2), _bits(typeof(a)))
bitstring(a::Bool) = a ? "00000001" : "00000000"
reinterpret(::Type{T}, x::_Word) where {T<:_Word} = _same_width(T, x) && x % T

_same_width(T, x) = _bits(T) == _bits(typeof(x)) || _bad_argument("cannot reinterpret between types of different sizes")
