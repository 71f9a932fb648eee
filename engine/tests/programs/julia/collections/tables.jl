using Test

d = Dict("a" => 1, "b" => 2)
@test d isa Dict{String,Int} && d["a"] == 1 && get(d, "c", 0) == 0 && haskey(d, "b") && ("a" => 1) in d
@test get!(d, "c", 3) == 3 && get!(() -> 4, d, "c") == 3 && pop!(d, "a") == 1 && length(d) == 2
@test sort(collect(keys(d))) == ["b", "c"] && sum(values(d)) == 5 && findmax(d) == (3, "c")
@test filter(p -> p.second > 2, d) == Dict("c" => 3) && mergewith(+, d, d) == Dict("b" => 4, "c" => 6)
@test merge(d, Dict("z" => 0.5)) isa Dict{String,Float64}
@test_throws KeyError d["a"]
@test Dict("a" => 1, "b" => 2.5) isa Dict{String,Real} && Dict() isa Dict{Any,Any}
@test Dict(zip("ab", 1:2)) == Dict(c => i for (i, c) in enumerate("ab")) == Dict([('a', 1), ('b', 2)])
@test Dict(1 => :one)[1.0] == :one && Dict([1, 2] => 3)[[1, 2]] == 3 && Dict((1, 2) => 3)[1, 2] == 3

squares = Dict(i => i^2 for i in 1:100)
for i in 1:2:100
    delete!(squares, i)
end
for i in 101:200
    squares[i] = i^2
end
@test length(squares) == 150 && all(i -> haskey(squares, i) == (i > 100 || iseven(i)), 1:200)

struct Caseless
    text::String
end
Base.:(==)(a::Caseless, b::Caseless) = lowercase(a.text) == lowercase(b.text)
Base.hash(c::Caseless, h::UInt) = hash(lowercase(c.text), h)
@test length(Set([Caseless("a"), Caseless("A")])) == 1
@test length(IdDict([1] => 1, [1] => 2)) == 2

s = Set([1, 2, 3])
@test 2 in s && 5 ∉ s && Set("aab") == Set(['b', 'a']) && length(push!(copy(s), 3, 4)) == 4
@test union(s, [4]) == Set(1:4) && s ∩ Set(2:9) == Set(2:3) && setdiff(s, 1) == Set(2:3)
@test symdiff(s, [3, 4]) == Set([1, 2, 4]) && [1, 2] ⊆ s && isdisjoint(s, 4:5) && issetequal(s, [3, 2, 1, 1])
@test union([2, 1, 2], [3]) == [2, 1, 3] && intersect([3, 1, 3], [3]) == [3] && setdiff("abc", "b") == ['a', 'c']
@test Set([Set([1, 2]), Set([2, 1])]) |> length == 1
@test collect(BitSet([3, 1, 3])) == [1, 3]

println(Dict(1 => "a"), Dict{Int,Any}(1 => 2), Dict{Int,Int}()) #? prints Dict(1 => "a")Dict{Int64, Any}(1 => 2)Dict{Int64, Int64}()
println(Set([1]), Set{Char}(), keys(Dict(:k => 1))) #? prints Set([1])Set{Char}()[:k]
