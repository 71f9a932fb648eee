# Finding elements, and telling them apart.

const _Positional = Union{AbstractVector,Tuple}

findfirst(items) = findfirst(identity, items)
findlast(items) = findlast(identity, items)
findall(items) = findall(identity, items)
findnext(items, from) = findnext(identity, items, from)
findprev(items, from) = findprev(identity, items, from)
findfirst(f::Function, items::_Positional) = _scan_up(f, items, 1)
findlast(f::Function, items::_Positional) = _scan_down(f, items, length(items))

function findnext(f::Function, items::_Positional, from::Integer)
    from < 1 ? _out_of_bounds(items, from) : _scan_up(f, items, Int64(from))
end

function findprev(f::Function, items::_Positional, from::Integer)
    from > length(items) ? _out_of_bounds(items, from) : _scan_down(f, items, Int64(from))
end

findnext(f::Function, A::AbstractArray, from::CartesianIndex) = _key_of(A, _scan_up(f, A, _select(A, from)))
findprev(f::Function, A::AbstractArray, from::CartesianIndex) = _key_of(A, _scan_down(f, A, _select(A, from)))
_key_of(A, position) = position === nothing ? nothing : _key_at(A, position)

function _scan_up(f, items, from)
    for i in from:length(items)
        f(@inbounds(_at(items, i))) && return i
    end
    nothing
end

function _scan_down(f, items, i)
    while i >= 1
        f(@inbounds(_at(items, i))) && return i
        i -= 1
    end
    nothing
end

function findfirst(f::Function, items)
    for (key, x) in zip(keys(items), values(items))
        f(x) && return key
    end
    nothing
end

function findlast(f::Function, items)
    found = findall(f, items)
    isempty(found) ? nothing : @inbounds(found[end])
end

function findall(f::Function, items::_Positional)
    found = Core.vector(Int64, 0)
    for i in 1:length(items)
        f(@inbounds(_at(items, i))) && Core.vector_push(found, i)
    end
    found
end

function findall(f::Function, items)
    found = Core.vector(eltype(keys(items)), 0)
    for (key, x) in zip(keys(items), values(items))
        f(x) && push!(found, key)
    end
    found
end

function indexin(wanted, items::AbstractArray)
    places = Dict{eltype(items),keytype(items)}()
    for (place, x) in zip(keys(items), items)
        get!(places, x, place)
    end
    Union{Nothing,keytype(items)}[get(places, x, nothing) for x in wanted]
end

unique(itr; dims = _Absent()) = dims isa _Absent ? unique(identity, itr) : _unique_slices(itr, dims)
unique(f, itr) = filter(_first_sight(f), itr isa AbstractArray ? itr : collect(itr))
unique!(v::AbstractVector) = unique!(identity, v)
unique!(f, v::AbstractVector) = filter!(_first_sight(f), v)
allunique(itr) = allunique(identity, itr)
allunique(f, itr) = all(_first_sight(f), itr)

function _unique_slices(A, dims)
    kept = unique(i -> selectdim(A, dims, i), 1:_extent(A, dims))
    collect(selectdim(A, dims, kept))
end

# A test that passes an item only if no earlier one had the same `f`.
function _first_sight(f)
    seen = Dict{Any,Nothing}()
    function (x)
        before = seen.count
        seen[f(x)] = nothing
        seen.count > before
    end
end

allequal(f, itr) = allequal(Generator(f, itr))

function allequal(itr)
    next = iterate(itr)
    next === nothing && return true
    model = next[1]
    _seek(x -> !isequal(x, model), itr, iterate(itr, next[2])) === nothing
end
