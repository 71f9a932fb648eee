# The types and the order of results, where operands differ in type or shape. The answers are Julia 1.12's.
using Test

same(a, b) = typeof(a) === typeof(b) && isequal(a, b)

@test same(setdiff([1, 2], [1.0]), [2.0]) && same(setdiff(Set([1, 2]), [1.0]), Set([2]))
@test same(symdiff([1, 2, 3], [2, 1], [2, 1]), [1, 2, 3]) && same(symdiff!([3, 1, 1, 2], [3], [3]), [3, 1, 2])
@test symdiff(Set([1, 2]), [2, 3, 3]) == Set([1, 3])
@test prod([true, true]) === true && prod(Bool[]) === true && sum([true, true]) === 2
@test same(cumprod([true, false]), [true, false]) && same(cumsum([0x01, 0xff]), UInt64[1, 256])
@test cumsum(Set([2])) == [2] && cumsum((true, true)) === (1, 2)
@test foldr(+, Int[]) === 0 && sum!(abs, [0, 0], [1 -2; -3 4]) == [3, 7]
let seen = Int[]
    @test foldr(-, ((push!(seen, x); x) for x in 1:3)) == 2 && seen == [3, 2, 1]
end
@test same(replace(isodd, [2, 1]), [0, 1]) && replace!(x -> 2x, Set([1])) == Set([2])
@test_throws InexactError replace(x -> x / 2, [1])
@test last([1 2; 3 4], 2) == [2, 4] && last(7, 2) == [7] && last(Iterators.filter(isodd, 1:4)) == 3
@test stack([1 2; 3 4]) == [1 2; 3 4] && stack(tuple, 1:2, 3:4) == [1 2; 3 4]
@test same(+[true], [1]) && zero([[1], [2, 3]]) == [[0], [0, 0]] && kron(2, [1, 2], [1, 10]) == [2, 20, 4, 40]
@test circshift([1, 2, 3], big(1)) == [3, 1, 2] && isperm([1 2; 3 4]) && UnitRange(1, 0x03) === 1:3
@test same(Array{Any}(missing, 2), Any[missing, missing]) && size(Matrix{Union{Nothing,Int}}(nothing, 1, 2)) == (1, 2)
@test_throws MethodError Vector{Int}(nothing, 1)
@test joinpath(["a", "b"]) == "a/b" && typemin(String) == "" && axes(5, 1) == 1:1

@test gcd(2, 3 // 4) === 1 // 4 && lcm(3 // 4, 2) === 6 // 1 && modf(7 // 4) === (3 // 4, 1 // 1) && ispow2(1 // 4)
@test widen(1 // 2) isa Rational{Int128} && widen(1 + 2im) isa Complex{Int128}
@test sinc(2) === 0 && binomial(0.5, 2) === -0.125 && hypot(3im, 4) === 5.0 && iseven(2 + 0im)
@test exp2(1 + 0im) ≈ 2 && log1p(im) ≈ log(1 + im) && !nand(true, true, true) && nor(false, false, false)
@test all(ismissing, (1 & missing, missing | 1, ~missing, fld(missing, 2), atan(1, missing), asin(missing), 'a' * missing))
@test (false & missing) === false && ismissing(isapprox([1.0], missing))

println([1.0 + 2im], " ", Complex{Float32}, " ", [Int]) #? prints ComplexF64[1.0 + 2.0im] ComplexF32 DataType[Int64]
