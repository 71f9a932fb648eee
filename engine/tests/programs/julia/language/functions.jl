# Optional and keyword arguments, splats, destructuring, closures and `do`.
using Test #? no assumptions

spread(a, b = a + 1, rest...; c = 2b, others...) = (a, b, rest, c, length(others))
@test spread(1) == (1, 2, (), 4, 0)
@test spread([1, 2]..., 3:4...; c = 0, z = 1) == (1, 2, (3, 4), 0, 1)

needs(; k) = k
forward(arguments...; keywords...) = needs(arguments...; keywords...)
options = (k = 3,)
@test forward(k = 2) == 2 && needs(; options...) == 3 && needs(; options.k) == 3 && needs(; :k => 5) == 5
@test_throws UndefKeywordError needs()
@test_throws MethodError needs(k = 1, j = 2)

width((low, high)) = high - low
first_item, middle..., last_item = 1:4
(; k) = options
@test width((2, 7)) == 5 && (first_item, middle, last_item, k) == (1, [2, 3], 4, 3)

function halved(n)::Float64 #? signature (Int64)::Float64
    n > 0 && return n ÷ 2
    0
end
@test halved(5) === 2.0 && halved(-1) === 0.0

function counter()
    count = 0 #? count kinds Int64
    () -> count += 1
end
tick = counter()
tick()
@test tick() == 2

function local_methods()
    describe(::Int) = :whole
    describe(::String) = :text
    even(n) = n == 0 || odd(n - 1)
    odd(n) = n != 0 && even(n - 1)
    (describe(1), describe("a"), even(4))
end
@test local_methods() == (:whole, :text, true)

squares = map(1:3) do n
    n^2
end
@test squares == [1, 4, 9]
