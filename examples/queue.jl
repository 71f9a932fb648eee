mutable struct Queue
    next::Union{Nothing,Int}
end

check(n) = n > 0 || throw(ArgumentError("not positive"))

function take_next(queue, n)
    queue.next = n
    check(n)
    queue.next + 1
end

println(take_next(Queue(nothing), rand(Int)))
