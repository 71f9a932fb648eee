# Globals, captured variables, and locals in SSA form.
label = nothing                            #? dead label
calls = 0
tally() = (global calls += 1)
forget() = (global label = nothing)
label = "total"
tally()
println(length(label))                     #? label is "total" #? label from 6 #? ruled out method
rand(Bool) && forget()
println(label)                             #? label from 5 6

function total_of(items)
    total = nothing                        #? dead total
    reset() = (total = 0)
    total = 1
    for item in items
        total += item                      #? total from 15 17 #? ruled out method
    end
    reset()
    first, second = total, 2               #? total from 14 15 17 #? dead second
    first + 1                              #? ruled out method
end
total_of([1, 2])

function pick(x)
    y = 0                                  #? dead y
    if x                                   #? live x
        y = 3
    else
        y = 4
    end
    for round in 1:2
        println(y)                         #? y from 28 30 #? live y
    end
    return y
    println("never")                       #? unreachable
    println("nor this")
end
pick(rand(Bool))

function swapped(a, b)
    a, b = b, a
    (a, b)                                 #? a is "two" #? b is 1 #? b from 42
end
swapped(1, "two")

# Each round has a cell of its own, so the next round's store does not overwrite this one's.
function kept(again)
    reader = nothing
    while true
        seen = 1
        if again
            reader = () -> seen
        else
            return reader                  #? reader from 49 53
        end
        seen = 2
        again = false
    end
end
reader = kept(true)
reader === nothing || reader()

# A variable that is not assigned on some path has no definition there.
function maybe(assigns)
    if assigns
        value = 1
    end
    value                                  #? value from 67 #? alarm unbound
end
maybe(rand(1:1) > 0)
