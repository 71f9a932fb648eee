mutable struct Buffer
    total::Int
end

function smooth(n)
    newest = Buffer(0)  #? cells 1 #? local
    older = newest
    oldest = newest
    for i in 1:n
        sum = newest.total + older.total + oldest.total  #? generation newest 0 #? generation oldest 2
        oldest = older
        older = newest
        newest = Buffer(sum + i)  #? cells 3 #? local #? may older oldest
        println(newest.total)  #? never newest older
    end
end
smooth(6)

# Widening gives up on a generation of more than two, and the number of variables brings it back.
function long_rotation(n)
    a = b = c = d = e = Buffer(0)
    for i in 1:n
        sum = a.total + b.total + c.total + d.total + e.total
        e, d, c, b = d, c, b, a
        a = Buffer(sum)  #? cells 5
    end
end
long_rotation(8)

function scratch(n)
    for i in 1:n
        row = zeros(3)  #? cells 1 #? local
        row[1] = i
        pair = (i, i + 1)  #? no site
    end
end
scratch(3)

fresh() = Buffer(1)  #? cells 2 #? escapes result
function through_calls(n)
    previous = fresh()
    for i in 1:n
        current = fresh()
        current.total += previous.total  #? never current previous #? generation previous 1
        previous = current
    end
end
through_calls(4)

function kept(n)
    all = Buffer[]  #? cells 1 #? local
    for i in 1:n
        item = Buffer(i)  #? cells unbounded #? local
        push!(all, item)
    end
    length(all)
end
kept(3)
