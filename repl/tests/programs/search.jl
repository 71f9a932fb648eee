struct Entry
    name::String
end

function find(entries, key; default = nothing)
    for (i, entry) in enumerate(entries)
        entry.name == key && return i
    end
    default
end

entries = [Entry("a"), Entry("b")]
println(find(entries, "b") + find(entries, "c", default = 0))
