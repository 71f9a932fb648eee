# The types that mixed values come to, and numbers read from text.
using Test #? no assumptions

@test eltype([1, 2.5, missing]) === Union{Missing,Float64} && eltype([1, nothing, 2.5]) === Union{Nothing,Float64}
@test eltype([1, missing] .+ 1) === Union{Missing,Int} && eltype(["a", SubString("b")]) === AbstractString
@test convert(Union{Missing,Float64}, 1) === 1.0
@test eltype(replace([1, missing], missing => 0)) === Int
@test (Dict(1 => missing) == Dict(1 => missing)) === missing

@test false * NaN === 0.0 && Inf * im === Complex(0.0, Inf)
@test Signed(0x01) === Int8(1) && Cint(1) === Int32(1)
@test reduce(+, [true]) === 1 && prod(['a']) == "a" && prod(()) === 1
@test mod2pi(7) == 0.7168146928204135 && nextfloat(1.0, 2) == 1.0000000000000004
@test Base.Checked.add_with_overflow(typemax(Int), 1) === (typemin(Int), true)
@test (string(1f10), repr(1f10)) == ("1.0e10", "1.0f10")

@test parse(Rational{Int}, "2/4") === 1 // 2 && parse(Rational{Int}, "-3//4") === -3 // 4
@test parse(Complex{Int}, "1 - 2im") === 1 - 2im
@test_throws ArgumentError parse(UInt8, "-1")

# A program's own number gets the elementary functions by saying how it becomes a float.
struct Percent <: Real
    value::Int
end

Base.AbstractFloat(p::Percent) = p.value / 100
@test sqrt(Percent(25)) === 0.5
