# Each sample is needed for three turns.
# `absdb view` shows why three cells would do.
mutable struct Sample
    level::Float64
end

function ripple(turns)
    x = Sample(1.0)
    y = x
    z = x
    while turns > 0
        total = x.level + y.level + z.level
        z = y
        y = x
        x = Sample(total / 4)
        turns -= 1
    end
    x.level
end

println(ripple(20))
