# A field keeps what was stored or tested, until something may write to an object that it may be in.
mutable struct Node
    value::Int
    next::Union{Nothing,Node}
end
note() = println("visiting")
cut(node) = (node.next = nothing)

function second_value(node)
    if node.next !== nothing
        note()
        return node.next.value             #? node.next is Node #? ruled out type
    end
    node.next = Node(0, nothing)
    node.next.value                        #? ruled out type #? throws
end

function after_cut(node, other)
    node.next === nothing && return 0
    cut(other)
    node.next.value                        #? alarm type #? throws type
end

chain = Node(1, nothing)
second_value(chain)
second_value(chain)
after_cut(chain, chain)
