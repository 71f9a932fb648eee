# Julia's integers wrap, and its comparisons narrow.

step_up(n) = n + 1
wrapped = step_up(typemax(Int)) #? [domain=interval] wrapped is -9223372036854775808
verdict = wrapped > 0 ? "positive" : :negative #? [domain=sign] verdict has Symbol #? [domain=interval] verdict kinds Symbol

function doubled(x)
    for _ in 1:63
        x *= 2
    end
    sign = x > 0 ? "positive" : :negative #? [domain=interval] sign has Symbol #? [domain=sign] sign has Symbol
end
doubled(1)

size = abs(typemin(Int) + length(readline()))
of_size = size >= 0 ? "natural" : :negative #? [domain=interval+set:3] of_size has Symbol

function count_up()
    i = 0
    while i < 100
        i += 1
    end
    last = i #? [domain=interval] last is 100
end
count_up()

function ordered(a, b)
    a < b || return
    lesser = a #? [domain=interval] lesser is Int64 from 0 to 8
    greater = b #? [domain=interval] greater is Int64 from 1 to 9
end
ordered(mod(length(readline()), 10), mod(length(readline()), 10))

norm(x, y) = sqrt(x * x + y^2) #? possible raise #? [domain=sign] no alarm
norm(rand() - 0.5, rand() - 0.5)
