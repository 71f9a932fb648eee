# Divisors, digits and counting.

gcd(a::_Whole, b::_Whole) = _wrap(_common(a, b), Core.gcd(_raw(a), _raw(b)))
lcm(a::_Whole, b::_Whole) = _checked(_common(a, b), Core.lcm(_raw(a), _raw(b)))
gcd(a::Real) = abs(a)
lcm(a::Real) = abs(a)
gcd(a::Real, b::Real, c::Real, rest::Real...) = _from_left(gcd, gcd(gcd(a, b), c), rest)
lcm(a::Real, b::Real, c::Real, rest::Real...) = _from_left(lcm, lcm(lcm(a, b), c), rest)
gcd(numbers::AbstractArray{T}) where {T<:Real} = _from_left(gcd, zero(T), numbers)
lcm(numbers::AbstractArray{T}) where {T<:Real} = _from_left(lcm, one(T), numbers)

# Euclid's algorithm on raw integers: the divisor g, and u and v such that a*u + b*v == g.
function _bezout(a, b)
    u, next_u, v, next_v = 1, 0, 0, 1
    while !_equal(b, 0)
        quotient = @inbounds Core.quotient(a, b)
        a, b = b, _minus(a, _times(quotient, b))
        u, next_u = next_u, _minus(u, _times(quotient, next_u))
        v, next_v = next_v, _minus(v, _times(quotient, next_v))
    end
    _less(a, 0) ? (_minus(0, a), _minus(0, u), _minus(0, v)) : (a, u, v)
end

function gcdx(a::_Whole, b::_Whole)
    T = _common(a, b)
    g, u, v = _bezout(_raw(a), _raw(b))
    (_wrap(T, g), _wrap(T, u), _wrap(T, v))
end

function invmod(n::_Whole, m::_Whole)
    g, u, _ = _bezout(_raw(n), _raw(m))
    (iszero(m) || !_equal(g, 1)) && _outside_domain((n, m), "There is no inverse for this modulus.")
    _wrap(_common(n, m), @inbounds Core.modulo(u, _raw(m)))
end

function powermod(x::_Whole, exponent::_Whole, m::_Whole)
    modulus = _raw(m)
    square = exponent < 0 ? _raw(invmod(x, m)) : _raw(x)
    result, left = Core.modulo(1, modulus), Core.abs(_raw(exponent))
    while _less(0, left)
        if Core.var"odd?"(left)
            result = @inbounds Core.modulo(_times(result, square), modulus)
        end
        square = @inbounds Core.modulo(_times(square, square), modulus)
        left = _shift_left(left, -1)
    end
    _wrap(typeof(m), result)
end

function isqrt(n::_Whole)
    n < 0 && _outside_domain(n, "isqrt needs an argument that is not negative.")
    _wrap(typeof(n), @inbounds Core.var"integer-sqrt"(_raw(n)))
end

ispow2(n::_Whole) = n > 0 && count_ones(n) == 1
ispow2(x::AbstractFloat) = x > 0 && isfinite(x) && significand(x) == 1

function nextpow(base::Real, x::Real)
    (base <= 1 || x <= 0) && _outside_domain(x, "nextpow needs a base above 1 and a positive number.")
    power = one(base)
    while power < x
        power = base isa Integer ? checked_mul(power, base) : power * base
    end
    power
end

function prevpow(base::Real, x::Real)
    (base <= 1 || x < 1) && _outside_domain(x, "prevpow needs a base above 1 and a number from 1 on.")
    power = one(base)
    while power <= fld(x, base)
        power *= base
    end
    power
end

# Counting

function factorial(n::_Whole)
    n < 0 && _outside_domain(n, "`n` must not be negative.")
    T = typeof(n) <: _UpTo32 ? Int64 : typeof(n)
    if !(n isa BigInt) && n > (T <: _UpTo64 ? 20 : 34)
        advice = Core.concatenate("consider using `factorial(big(", _raw(n), "))` instead")
        throw(OverflowError(Core.concatenate(_raw(n), " is too large to look up in the table; ", advice)))
    end
    product, factor = 1, _raw(n)
    while _less(1, factor)
        product = _times(product, factor)
        factor = _minus(factor, 1)
    end
    _wrap(T, product)
end

binomial(x::Number, k::Integer) = k < 0 ? zero(x) / 1 : prod(i -> (x - (i - 1)) / i, 1:k; init = one(x) / 1)

function binomial(n::_Whole, k::_Whole)
    T = _common(n, k)
    top, count = _raw(n), _raw(k)
    if !_less(top, 0)
        count = Core.min(count, _minus(top, count))
    end
    _less(count, 0) && return zero(T)
    result, taken = 1, 0
    while _less(taken, count)
        result = @inbounds Core.quotient(_times(result, _minus(top, taken)), _plus(taken, 1))
        taken = _plus(taken, 1)
        _checked(T, result)
    end
    _wrap(T, result)
end

# Digits

_check_base(base) = abs(base) >= 2 || _outside_domain(base, "base must be ≥ 2 or ≤ -2")

# The last digit of a raw integer. In a negative base every digit is positive.
_last_digit(n, base) = @inbounds base > 0 ? Core.remainder(n, base) : Core.modulo(n, -base)
_other_digits(n, base) = @inbounds Core.quotient(_minus(n, _last_digit(n, base)), base)

function ndigits(n::_Whole; base::Integer=10, pad::Integer=1)
    _check_base(base)
    count, left = 0, _raw(n)
    while !_equal(left, 0)
        left = _other_digits(left, Int64(base))
        count += 1
    end
    max(count, Int64(pad))
end

digits(n::_Whole; base::Integer=10, pad::Integer=1) = _digits(typeof(base), n, base, pad)
digits(T::Type{<:Integer}, n::_Whole; base::Integer=10, pad::Integer=1) = _digits(T, n, base, pad)

function _digits(T, n, base, pad)
    _check_base(base)
    result, left, radix = Core.vector(T, 0), _raw(n), Int64(base)
    while !_equal(left, 0) || length(result) < pad
        Core.vector_push(result, _wrap(T, _last_digit(left, radix)))
        left = _other_digits(left, radix)
    end
    result
end

function digits!(target::AbstractVector, n::_Whole; base::Integer=10)
    all_digits = digits(n; base=base, pad=length(target))
    for i in 1:length(target)
        target[i] = @inbounds Core.vector_get(all_digits, i)
    end
    target
end

function evalpoly(x, coefficients)
    total = last(coefficients)
    for i in length(coefficients)-1:-1:1
        total = muladd(x, total, @inbounds(coefficients[i]))
    end
    total
end
