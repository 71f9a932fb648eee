# Array literals, comprehensions, `begin` and `end`, and dots.
using Test #? no assumptions

row = (1, 2)
@test [1; 2;; 3; 4] == [1 3; 2 4] && [row... 3; 4 row...] == [1 2 3; 4 1 2]
@test size([1 2;;; 3 4]) == (1, 2, 2) && Float64[1;; 2] isa Matrix{Float64}
mixed = [1, 2.5] #? mixed kinds Vector{Float64}
@test mixed[1] === 1.0

@test [(i, j) for i in 1:3 for j in 1:i if i + j == 4] == [(2, 2), (3, 1)]

# The `if` of a comprehension narrows its item.
sparse = [1, nothing, "two"]
lengths = [length(x) for x in sparse if x isa String] #? no alarm #? lengths kinds Vector{Int64}
present = [x for x in [1, nothing] if !isnothing(x) && x > 0] #? no alarm #? present kinds Vector{Int64}
@test lengths == [3] && present == [1]

grid = [1 2; 3 4]
grid[end, begin] += 1
grid[1, :] .= 0
@test grid == [0 0; 4 4]

xs = [1.0, 4.0]
@. xs = sqrt(xs) + 1
@test xs == [2.0, 3.0] && (2 .< xs .<= 3) == [false, true]

# A dotted call without operands is made for each element.
calls = Ref(0)
next() = calls[] += 1
xs .= next.()
@test xs == [1.0, 2.0] && xs .+ next.() == [4.0, 6.0]
xs[1:2] .+= 2 .* next.()
@test xs == [11.0, 14.0]
