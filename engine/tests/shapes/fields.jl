mutable struct Link
    next
end
struct Wrapper
    inside
end

function either(flag)
    one = Link(nothing)
    other = Link(nothing)
    holder = Link(one)
    if flag
        holder.next = other
    end
    got = holder.next
    again = holder.next
    (got, again, one, other)  #? must again got #? may got one #? never one other
end
either(true); either(false)

# The write is strong although the variable has two possible objects, because they exclude each other.
function incompatible(flag)
    target = flag ? Link(nothing) : Link(1)
    old = Link(nothing)
    new = Link(nothing)
    target.next = old
    target.next = new
    got = target.next
    (got, old, new)  #? must got new #? never got old
end
incompatible(true); incompatible(false)

function elements()
    one = Link(nothing)
    other = Link(nothing)
    items = [one]
    items[1] = other
    got = items[1]
    (got, one, other)  #? may got one #? may got other
end
elements()

function out_of_a_summary(n)
    list = Link(nothing)
    for i in 1:n
        list = Link(list)  #? cells unbounded #? local
    end
    second = list.next
    second === nothing && return false
    mark = Link(nothing)
    second.next = mark
    got = second.next
    got === mark && list !== second  #? must got mark #? never list second
end
out_of_a_summary(4)

function immutables()
    link = Link(nothing)
    wrapped = Wrapper((1, link))  #? no site
    got = wrapped.inside[2]
    got === link  #? must got link
end
immutables()
