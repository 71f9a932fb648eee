# Which assignment makes a new variable, and which one reaches an outer variable.
using Test #? no assumptions

total = 0
for i in 1:3
    total = i
end
@test total == 0
for i in 1:3
    global total += i
end
@test total == 6

function nested()
    x = 1
    change() = x = 2
    change()
    for i in 1:2
        inner = i
    end
    i = 0
    for outer i in 1:3
    end
    (x, @isdefined(inner), i)
end
@test nested() == (2, false, 3)

swapped = (n = 1; n += 1; let a = 1, b = n
    a, b = b, a
end)
@test swapped == (2, 1)

getters = [() -> j for j in 1:2]
@test getters[1]() == 1 && getters[2]() == 2

# Each turn has its own copy of all the loop's variables.
seen = Int[]
for i in 1:2, j in 1:2
    push!(seen, i)
    i = 0
end
@test seen == [1, 1, 2, 2]

level::Float64 = 1
raise() = global level = 2
raise()
@test level === 2.0

# Assigning a function or a constant is an error only when it happens.
const LIMIT = 3
raise_limit() = global LIMIT = 4
@isdefined(renamed) && (global raise_limit = renamed)
@test_throws ErrorException raise_limit()

for i in 1:3
    total += i #? certain unbound #? fails `total` not defined in local scope
end
