using Test

v = [3, 1, 2]
@test push!(v, 4, 5.0) == [3, 1, 2, 4, 5] && pop!(v) == 5 && popfirst!(v) == 3
@test pushfirst!(v, 7, 8) == [7, 8, 1, 2, 4]
@test insert!(v, 2, 0) == [7, 0, 8, 1, 2, 4] && deleteat!(v, [1, 3]) == [0, 1, 2, 4]
@test splice!(v, 2:3, [9]) == [1, 2] && v == [0, 9, 4]
@test append!(v, v) == [0, 9, 4, 0, 9, 4] && prepend!(v, 1:2) == [1, 2, 0, 9, 4, 0, 9, 4]
@test filter!(iseven, v) == [2, 0, 4, 0, 4] && popat!(v, 2) == 0 && resize!(v, 2) == [2, 4]
@test isempty(empty!(v))
@test_throws ArgumentError pop!(v)
@test_throws InexactError push!(v, 1.5)

w = [10, 20, 30, 40]
@test w[2:end] == [20, 30, 40] && w[end:-2:1] == [40, 20] && w[[4, 1]] == [40, 10] && w[5:4] == []
@test w[w.>15] == [20, 30, 40] && w[:] == w && w[:] !== w
@test_throws BoundsError w[3:5]
@test_throws BoundsError w[[true]]
w[1:2] = [1, 2]
w[3:4] .= 0
@test w == [1, 2, 0, 0]
@test_throws DimensionMismatch w[1:2] = [1]
part = view(w, 2:3)
part[2] = 7
reverse!(part)
@test w == [1, 7, 2, 0] && part isa SubArray && sum(part) == 9

@test [1, 2.5] isa Vector{Float64} && [1, "a"] isa Vector{Any} && [] isa Vector{Any}
@test [1, nothing] isa Vector{Union{Nothing,Int}} && [[1], [2.5]] isa Vector{Vector{Float64}}
@test Float64[1, 2] == [1.0, 2.0] && convert(Vector{Float64}, 1:2) isa Vector{Float64}
@test [1:2; 5; [6.0]] == [1.0, 2.0, 5.0, 6.0] && vcat([1], [2]) isa Vector{Int}
@test zeros(Int, 2) == [0, 0] && ones(2) == [1.0, 1.0] && fill("a", 2) == ["a", "a"] && trues(2) isa BitVector
@test !isassigned(Vector{String}(undef, 1), 1)
@test_throws UndefRefError Vector{String}(undef, 1)[1]
@test reverse([1, 2, 3]) == [3, 2, 1] && circshift([1, 2, 3], 1) == [3, 1, 2]
@test repeat([1, 2], 2) == [1, 2, 1, 2] && repeat([1, 2], inner = 2) == [1, 1, 2, 2]
@test first([1, 2, 3], 2) == [1, 2] && last([1, 2, 3], 2) == [2, 3] && only([4]) == 4
@test replace([1, 2, 1], 1 => 0.5) == [0.5, 2.0, 0.5]
@test [1, 2] < [1, 3] && [1, 2] == 1:2 && hash([1, 2]) == hash(1:2) && [0.1 + 0.2] ≈ [0.3]

inner = [1]
twin = deepcopy([inner, inner])
push!(twin[1], 2)
@test inner == [1] && twin[2] == [1, 2] && copy([inner])[1] === inner

println([1, 2], [1.5], ["a"], ['a'], Int[], Any[1, "a"]) #? prints [1, 2][1.5]["a"]['a']Int64[]Any[1, "a"]
println([true, false], [[1], Int[]], [(1, 'a')], [[true]]) #? prints Bool[1, 0][[1], Int64[]][(1, 'a')]Vector{Bool}[[1]]
