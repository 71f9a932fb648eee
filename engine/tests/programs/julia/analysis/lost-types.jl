# Containers of containers, to any depth, end in a type of which nothing is known. The report says so.
function nest(n)
    n == 0 && return 1
    isodd(n) && return [nest(n - 1), nest(n - 1)]
    Dict("a" => nest(n - 1), "b" => nothing) #? assumes too deep or too varied
end
println(length(nest(4))) #? prints 2
