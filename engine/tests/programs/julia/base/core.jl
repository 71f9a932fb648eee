# Conversion, functions of functions, exceptions, reflection, missing values, enumerations and chance.
using Test, Random #? no assumptions

struct Meters <: Real
    value::Float64
end

Base.promote_rule(::Type{Meters}, ::Type{Int}) = Meters
Base.:+(a::Meters, b::Meters) = Meters(a.value + b.value)
@test Meters(1) + 2 === Meters(3)
@test_throws ErrorException Meters(1) * Meters(2)

mutable struct Reading
    level::Union{Nothing,Float64}
end

reading = Reading(1)
@test reading.level === 1.0
@test_throws MethodError convert(Int, "1")
@test_throws TypeError setfield!(reading, :level, 1)
@test (fieldnames(Reading), hasfield(Reading, :level), ismutable(reading), nameof(Reading)) == ((:level,), true, true, :Reading)
@test (supertype(UInt8), isabstracttype(Real), isconcretetype(Int), sizeof(Int16)) === (Unsigned, true, true, 2)
@test promote_type(Int, Nothing) === Union{Nothing,Int} && promote_type(Int, String) === Any

@test ((sqrt ∘ abs)(-4), -4 |> abs, (!iseven)(3), ==(1)(1), <(2)(3), Returns(7)(1, 2)) === (2.0, 4, true, true, false, 7)
@test (something(nothing, Some(1), 2), ifelse(false, 1, 2), +(1, 2, 3, 4)) === (1, 2, 10)

@test ismissing(missing + 1) && ismissing(missing == 1) && isequal(missing, missing) && isless(1, missing)
@test (missing & false, missing | true, coalesce(missing, 2)) === (false, true, 2)

describe(e) = sprint(showerror, e)
@test describe(ArgumentError("bad")) == "ArgumentError: bad"
@test describe(DomainError(-1, "why")) == "DomainError with -1:\nwhy"
@test describe(KeyError("k")) == "KeyError: key \"k\" not found"
@test_throws "got 2" error("got ", 2)
@test_throws AssertionError @assert 1 > 2

@enum Suit hearts spades = 5
@test (Int(spades), Suit(0), string(spades), Symbol(hearts), instances(Suit)) === (5, hearts, "spades", :hearts, (hearts, spades))
@test hearts < spades
@test_throws ArgumentError Suit(1)

@test rand(MersenneTwister(1), 1:1000, 5) == rand(MersenneTwister(1), 1:1000, 5) != rand(MersenneTwister(2), 1:1000, 5)
@test Set(rand(1:3, 100)) == Set(1:3) && all(x -> 0 <= x < 1, rand(100))
@test sort(shuffle(1:20)) == 1:20 != shuffle(1:20)
@test rand(UInt8) isa UInt8 && rand("ab") isa Char && size(randn(2, 3)) == (2, 3) && length(randstring(5)) == 5
@test_throws ArgumentError rand(1:0)
