# `total` starts as an Int64 whatever it is to add up. Try `absdb types`.

function add_up(values)
    total = 0
    for value in values
        total += value
    end
    return total
end

clip(x) = x < 0 ? zero(x) : x

println(add_up([1, 2, 3]))
println(clip(add_up([0.5, 1.5])))
