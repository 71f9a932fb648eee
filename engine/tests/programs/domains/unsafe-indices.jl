# Each looks like a safe loop, and fails for some input. Only the last does so in the real run.

numbers() = fill(1, length(readline()))

function shrinks(v)
    for i in 1:length(v)
        v[i] == 1 && pop!(v) #? [domain=interval] possible bounds
    end
end
shrinks(numbers())

function shrinks_an_alias(v, w)
    for i in eachindex(v)
        empty!(w)
        v[i] #? [domain=interval] possible bounds
    end
end
let v = numbers()
    shrinks_an_alias(v, v)
end

function in_a_handler(v, i)
    try
        i += 1
        i > 0 && error()
        i = 1
    catch
    end
    isempty(v) || v[i] #? [domain=interval] possible bounds
end
in_a_handler(numbers(), length(readline()))

wraps(v, i) = i > 0 && i + 1 <= length(v) && v[i] #? [domain=interval] possible bounds
wraps(numbers(), length(readline()) > 0 ? typemax(Int) : 1)

function is_lazy(v)
    items = (v[i] for i in eachindex(v)) #? [domain=interval] possible bounds
    empty!(v)
    collect(items)
end
is_lazy(numbers())

function grows_while_counted(v)
    w = copy(v)
    for (i, x) in enumerate(v)
        i < 9 && push!(v, x)
        w[i] #? [domain=interval] possible bounds
    end
end
grows_while_counted(numbers())

function by_characters(s)
    for i in 1:length(s)
        s[i] #? [domain=interval] possible bounds
    end
end
by_characters(readline())

last_of(v) = v[end] #? [domain=interval] possible bounds #? fails BoundsError
last_of(numbers())
