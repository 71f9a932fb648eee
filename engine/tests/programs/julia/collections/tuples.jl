using Test

t = (1, "a", 2.5)
@test length(t) == 3 && t[end] == 2.5 && first(t) == 1 && last(t) == 2.5
@test t[2:3] === ("a", 2.5)
@test reverse(t) === (2.5, "a", 1)
@test Base.tail(t) === ("a", 2.5)
@test map(x -> 2x, (1, 2.0)) === (2, 4.0)
@test map(+, (1, 2), (10, 20)) === (11, 22)
@test ntuple(i -> i^2, 4) === (1, 4, 9, 16)
@test Tuple([1, 2]) === (1, 2)
@test filter(isodd, (1, 2, 3)) === (1, 3)
@test collect((1, 2.0)) isa Vector{Real}
@test collect((1, nothing)) isa Vector{Union{Nothing,Int}}
@test (1, 2) == (1.0, 2) && (1, "a") < (1, "b") && (1,) < (1, 0)
@test convert(Tuple{Float64,Int}, (1, 2.0)) === (1.0, 2)
@test (1, 2) isa NTuple{2,Int}
@test (1, 2) .+ 1 === (2, 3)
@test_throws BoundsError t[4]

a, b... = t
@test a == 1 && b === ("a", 2.5)
c, d = "xyz"
@test (c, d) == ('x', 'y')
e, f... = 1:3
@test f == [2, 3]

nt = (x = 1, y = "b")
@test nt[:y] == "b" && nt[1] == 1 && keys(nt) === (:x, :y) && values(nt) === (1, "b")
@test haskey(nt, :x) && get(nt, :z, 0) == 0
@test merge(nt, (y = 2, z = 3)) === (x = 1, y = 2, z = 3)
@test NamedTuple{(:p, :q)}((1, 2)) === (p = 1, q = 2)
@test collect(pairs((p = 1, q = 2))) == [:p => 1, :q => 2]
@test map(-, (p = 1, q = 2)) === (p = -1, q = -2)
options(; given...) = Dict(given)
@test options(; nt...) == Dict(:x => 1, :y => "b")

p = 1 => "one"
@test p.first == 1 && p[2] == "one" && reverse(p) == ("one" => 1)
@test [1 => 2, 3 => 4.5] isa Vector{Pair{Int,Float64}}

println(t, (1,), (), nt, (x = 1,), p) #? prints (1, "a", 2.5)(1,)()(x = 1, y = "b")(x = 1,)1 => "one"
