# Floating point, fractions and complex numbers.
using Test #? no assumptions

@test 1 + 2.5 === 3.5
@test 1f0 + 1 === 2f0
@test 1f0 + 1.0 === 2.0
@test 2^53 + 1 != 2.0^53
@test NaN != NaN && isequal(NaN, NaN) && !isequal(0.0, -0.0) && isless(-0.0, 0.0) && isless(Inf, NaN)
@test isnan(max(1.0, NaN))
@test (round(2.5), round(Int, 3.5), floor(-0.5), ceil(Int, 1.1), trunc(Int, -1.9)) === (2.0, 4, -1.0, 2, -1)
@test (round(3.14159; digits=2), round(1234.5; sigdigits=2), floor(1.99; digits=1)) === (3.14, 1200.0, 1.9)
@test (round(2.5, RoundNearestTiesAway), round(Int, -2.5, RoundNearestTiesUp), round(7)) === (3.0, -2, 7)
@test (7.5 % 2, mod(-7.5, 2), 7.5 ÷ 2, fld(-7.5, 2), div(7, 2, RoundUp)) === (1.5, 0.5, 3.0, -4.0, 4)
@test (sqrt(16), cbrt(27), hypot(3, 4), log2(8), log10(1000), exp(0), 4^0.5) === (4.0, 3.0, 5.0, 3.0, 3.0, 1.0, 2.0)
@test sqrt(4f0) === 2f0
@test_throws DomainError sqrt(-1)
@test_throws DomainError (-8.0)^(1 / 3)
@test (sind(30), cosd(90), sinpi(1), sin(π), atand(1)) === (0.5, 0.0, 0.0, 0.0, 45.0)
@test (2π, π * π, -π, log(ℯ), ℯ^2) === (6.283185307179586, 9.869604401089358, -3.141592653589793, 1, exp(2))
@test 3 < π < 3.2 && π ≈ 3.14159265
@test 0.1 + 0.2 ≈ 0.3 && !(1e-10 ≈ 0) && isapprox(1e-10, 0; atol=1e-9)
@test (eps(), eps(1000.0), nextfloat(1.0), prevfloat(0.0)) === (2.220446049250313e-16, 1.1368683772161603e-13, 1.0000000000000002, -5.0e-324)
@test (frexp(12.0), exponent(0.3), modf(-1.25), reinterpret(UInt64, 1.0)) === ((0.75, 4), -2, (-0.25, -1.0), 0x3ff0000000000000)
@test string(1e6, " ", 1e-5, " ", 100000.0, " ", 1.5f0) == "1.0e6 1.0e-5 100000.0 1.5"
@test (repr(1.5f0), repr(1f10), repr(Inf32)) == ("1.5f0", "1.0f10", "Inf32")

@test string(big(1) / 3) == "0.3333333333333333333333333333333333333333333333333333333333333333333333333333348"
@test startswith(string(sqrt(big(2))), "1.41421356237309504880168872420969807856967187537694807317667973799")
@test round(BigInt, BigFloat("2.5") * big(10)^30) == 25 * big(10)^29

@test 6 // -8 === -3 // 4
@test 1 // 2 + 1 // 3 === 5 // 6
@test (2 // 3)^-2 === 9 // 4
@test (1 // 2 * 4, 1 // 2 + 0.25, 3 // 4 / 3) === (2 // 1, 0.75, 1 // 4)
@test 1 // 2 == 0.5 && 1 // 3 != 1 / 3 && 1 // 3 < 1 // 2 < 1
@test (floor(Int, -7 // 2), round(5 // 2), Int(4 // 2), mod(7 // 2, 1)) === (-4, 2 // 1, 2, 1 // 2)
@test (rationalize(0.1), Rational(0.75)) === (1 // 10, 3 // 4)
@test string(3 // 4) == "3//4"
@test_throws ArgumentError 0 // 0
@test_throws OverflowError typemax(Int) // 1 + 1 // 1

@test (1 + 2im) * (3 - 1im) === 5 + 5im
@test im^2 === -1 + 0im
@test (1 + 2im) / (1 - 1im) === -0.5 + 1.5im
@test (abs(3 + 4im), conj(1 + 1im), sqrt(-4 + 0im)) === (5.0, 1 - 1im, 0.0 + 2.0im)
@test exp(π * im) ≈ -1
@test string(1 - 2im, " ", 1.5im, " ", im) == "1 - 2im 0.0 + 1.5im im"
