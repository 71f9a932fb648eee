# The analysis waits for a first item that never comes, and must then go on.
increments(xs) = map(x -> x + 1, xs)
println(increments([])) #? prints Any[]
