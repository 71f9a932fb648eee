# Integers of each width wrap, promote and convert as Julia's do.
using Test #? no assumptions

@test typemax(Int) + 1 === typemin(Int)
@test (7 ÷ 2, -7 ÷ 2, fld(-7, 2), cld(7, 2), -7 % 2, mod(-7, 2), mod1(6, 3)) === (3, -3, -4, 4, -1, 1, 3)
@test divrem(17, 5) === (3, 2)
@test 7 / 2 === 3.5
@test 2^62 * 4 === 0
@test 2^-1 === 0.5
@test_throws DivideError 1 ÷ 0
@test_throws DivideError typemin(Int) ÷ -1
@test typemin(Int) % -1 === 0
@test_throws DomainError (n -> 2^n)(-1)
@test true + true === 2
@test true * true === true
@test 0x01 + 0x01 === 0x02
@test 0xff + 0x01 === 0x00
@test 0xff + 1 === 256
@test Int8(127) + Int8(1) === Int8(-128)
@test UInt(1) + -1 === 0x0000000000000000
@test 0x10 ÷ 2 === UInt64(8)
@test mod(-1, 0x03) === UInt64(2)
@test 300 % UInt8 === 0x2c
@test -1 < 0xffffffffffffffff
@test_throws InexactError UInt8(300)
@test_throws InexactError Int(2.5)
@test_throws InexactError Int(NaN)
@test (typemin(Int16), typemax(UInt16)) === (Int16(-32768), 0xffff)
@test promote_type(Int8, UInt16) === UInt16
@test promote(1, 2.5, 0x03) === (1.0, 2.5, 3.0)
@test (1 << 62, 1 << 64, -8 >> 1, -1 >>> 60, 1 << -1) === (4611686018427387904, 0, -4, 15, 0)
@test (0x81 << 1, Int8(-128) >>> 7, ~0x0f, 5 ⊻ 3) === (0x02, Int8(1), 0xf0, 6)
@test (count_ones(-1), leading_zeros(0x01), trailing_zeros(40), trailing_zeros(0)) === (64, 7, 3, 64)
@test bitstring(Int8(-2)) == "11111110"
@test bswap(0x1234) === 0x3412
@test bitrotate(0x81, 1) === 0x03
@test (unsigned(-1), signed(0xff), widen(Int32(1))) === (typemax(UInt64), Int8(-1), 1)
@test string(big(2)^100) == "1267650600228229401496703205376"
@test factorial(big(25)) == 15511210043330985984000000
@test big(10)^20 ÷ 3 isa BigInt
@test typeof(9223372036854775808) === Int128
@test (gcd(12, -18), lcm(4, 6), gcd([8, 12, 20]), gcdx(240, 46)) === (6, 12, 4, (2, -9, 47))
@test (powermod(3, 200, 1000), invmod(3, 7), isqrt(99), factorial(20)) === (1, 5, 9, 2432902008176640000)
@test_throws OverflowError factorial(21)
@test (binomial(10, 3), binomial(3, 5), binomial(-2, 3)) === (120, 0, -4)
@test digits(1230) == [0, 3, 2, 1]
@test digits(-12) == [-2, -1]
@test digits(5; base=2, pad=4) == [1, 0, 1, 0]
@test (ndigits(0), ndigits(-999), ndigits(8; base=2)) === (1, 3, 4)
@test (ispow2(64), nextpow(2, 17), prevpow(2, 17)) === (true, 32, 16)
@test (sign(-3), abs(Int8(-3)), clamp(9, 1, 5), max(1, 2, 7, 3), minmax(4, 2)) === (-1, Int8(3), 5, 7, (2, 4))
@test hash(1) == hash(1.0) == hash(0x01) == hash(1 // 1) == hash(true)
