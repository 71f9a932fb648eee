# Jumps forward, backward, out of loops and across one another.
using Test #? no assumptions

function factors(n) #? signature (Int64)::Tuple{Int64,Int64}
    found = (0, 0)
    for a in 2:n, b in 2:n
        found = (a, b)
        a * b == n && @goto done
    end
    found = (1, n)
    @label done
    found
end
@test factors(6) == (2, 3) && factors(5) == (1, 5)

function shrink(x) #? signature (Int64)::Union{Float64,Int64}
    @label again
    x < 1 && @goto finish
    x /= 2
    @goto again
    @label finish
    x
end
@test shrink(4) === 0.5 && shrink(0) === 0

function grade(n)
    n > 5 && @goto high
    n > 2 && @goto middling
    return :low
    @label high
    return :high
    @label middling
    :middling
end
@test grade.([1, 3, 9]) == [:low, :middling, :high]

function remembered()
    turns = 0
    read = () -> turns
    @label top
    turns += 1
    turns < 3 && @goto top
    read()
end
@test remembered() == 3
