# A program's own collections get the rest of Base from a few methods.
using Test

struct Countdown
    from::Int
end
Base.iterate(c::Countdown, n = c.from) = n < 1 ? nothing : (n, n - 1)
@test sum(Countdown(3)) == 6 && 2 in Countdown(3) && first(Countdown(3)) == 3
@test_throws MethodError collect(Countdown(3))

struct Evens end
Base.iterate(::Evens, n = 0) = n > 4 ? nothing : (n, n + 2)
Base.IteratorSize(::Type{Evens}) = Base.SizeUnknown()
Base.eltype(::Type{Evens}) = Int
@test collect(Evens()) isa Vector{Int} && map(-, Evens()) == [0, -2, -4]

struct Squares <: AbstractVector{Int}
    n::Int
end
Base.size(s::Squares) = (s.n,)
Base.getindex(s::Squares, i::Int) = i * i
s = Squares(4)
@test s == [1, 4, 9, 16] && s[2:3] == [4, 9] && s[end] == 16 && s[s.>4] == [9, 16]
@test s + s == 2s && sort(s, rev = true) == reverse(s) && findfirst(==(9), s) == 3
@test_throws CanonicalIndexError s[1] = 0

struct Sparse <: AbstractMatrix{Float64}
    cells::Dict{Tuple{Int,Int},Float64}
end
Base.size(::Sparse) = (2, 2)
Base.getindex(m::Sparse, i::Int, j::Int) = get(m.cells, (i, j), 0.0)
Base.setindex!(m::Sparse, x, i::Int, j::Int) = (m.cells[(i, j)] = x)
m = Sparse(Dict())
m[:, 2] = [1, 2]
m[1] = 5
@test m * [1, 1] == [6, 2] && sum(m) == 8

println(s, m) #? prints [1, 4, 9, 16][5.0 1.0; 0.0 2.0]
