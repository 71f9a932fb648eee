mutable struct Link
    next
end

function swap!(p, q)
    first = p.next  #? objects p:p q:q #? may p q
    second = q.next
    p.next = second  #? objects p.next:first p:p q.next:second q:q
    q.next = first
    nothing
end
function swapper()
    x = Link(nothing)
    y = Link(nothing)
    p = Link(x)
    q = Link(y)
    swap!(p, q)
    got = p.next
    swap!(p, p)
    (got, x, y)  #? must got y #? never got x
end
swapper()

choose(p; instead = p) = instead
function keywords()
    x = Link(nothing)
    y = Link(nothing)
    got = choose(x; instead = y)
    (got, x, y)  #? may got y
end
keywords()

attach!(p) = (p.next = Link(nothing); nothing)  #? escapes caller
attach!(Link(nothing))

latest = nothing
remember() = (global latest = Link(nothing); nothing)  #? escapes global
remember()

function fail!(p, q)
    p.next = q
    error("after the write")
end
function catcher()
    p = Link(nothing)
    q = Link(nothing)  #? local
    try
        fail!(p, q)
    catch
    end
    got = p.next
    got === q  #? may got q
end
catcher()

thrower() = throw(Link(nothing))  #? escapes global
try thrower() catch end

function depth(n)
    mine = Link(nothing)  #? cells unbounded #? local
    n > 0 && depth(n - 1)
    mine.next
end
depth(3)

function countdown(n)
    mine = Link(n)  #? cells 1 #? local
    left = mine.next - 1
    left > 0 && countdown(left)
end
countdown(3)
