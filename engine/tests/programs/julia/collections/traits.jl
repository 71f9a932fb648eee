# Iterators whose length is unknown or endless, and what is made of them.
using Test #? no assumptions

struct Naturals end
Base.iterate(::Naturals, n = 1) = (n, n + 1)
Base.IteratorSize(::Type{Naturals}) = Base.IsInfinite()
Base.eltype(::Type{Naturals}) = Int

@test length(Iterators.take(Naturals(), 2)) == length(zip(Naturals(), "ab")) == 2
@test collect(zip(Naturals(), "ab")) == [(1, 'a'), (2, 'b')]
@test Base.IteratorSize(x for x in Iterators.filter(isodd, 1:3)) isa Base.SizeUnknown
@test [m.offset for m in eachmatch(r"a", "aba")] == [1, 3]
@test eltype(collect(Iterators.flatten(([1], [2.5])))) === Real

@test sort((3, 1, 2)) === (1, 2, 3) && cumsum((1, 2.5)) === (1, 3.5) && map(+, (1,), (2,), (3,)) === (6,)
@test NamedTuple{(:a,),Tuple{Float64}}((1,)) === (a = 1.0,) && (a = 1, b = 2)[(:b,)] === (b = 2,)
@test sort([1, 3, 2]; order = Base.Order.Reverse) == [3, 2, 1]
@test size(reduce(hcat, [[1, 2]])) == (2, 1) && cat([1], [2]; dims = (1, 2)) == [1 0; 0 2]
@test maximum(1:10^12) == 10^12

mutable struct Node
    links::Dict{Symbol,Node}
end

node = Node(Dict())
node.links[:self] = node
twin = deepcopy(node)
@test twin !== node && twin.links[:self] === twin

mutable struct Team
    const members::Vector{Any}
    score::Int
end

team = Team([], 1)
push!(team.members, team)
rival = deepcopy(team)
@test rival.members !== team.members && rival.members[1] === rival && rival.score == 1
@test isconst(Team, :members) && !isconst(Team, 2)
