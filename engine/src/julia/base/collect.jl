# Generators, and building arrays from what iterates: `collect`, `map`, `filter` and `replace`.

struct Generator{I,F}
    f::F
    iter::I
end

function iterate(g::Generator)
    next = iterate(g.iter)
    next === nothing ? nothing : (g.f(next[1]), next[2])
end

function iterate(g::Generator, state)
    next = iterate(g.iter, state)
    next === nothing ? nothing : (g.f(next[1]), next[2])
end

length(g::Generator) = length(g.iter)
size(g::Generator) = size(g.iter)
axes(g::Generator) = axes(g.iter)
ndims(g::Generator) = ndims(g.iter)
eachindex(g::Generator) = keys(g.iter)
keys(g::Generator) = keys(g.iter)
last(g::Generator) = g.f(last(g.iter))
_shape(g::Generator) = _shape(g.iter)
IteratorSize(::Type{Generator{I,F}}) where {I,F} = IteratorSize(I)
_has_eltype(::Generator) = false

collect(v::Vector) = copy(v)
collect(g::Generator) = _collect_widening(g)
collect(itr) = _has_eltype(itr) ? _typed_collect(eltype(itr), itr) : _collect_widening(itr)
collect(T::Type, itr) = _typed_collect(T, itr)

function _typed_collect(T, itr)
    dims = _shape(itr)
    dims === nothing && return append!(Core.vector(T, 0), itr)
    items = Core.vector(T, _volume(dims))
    i = 0
    for x in itr
        i += 1
        @inbounds _put!(items, x, i)
    end
    _shaped(items, dims)
end

# Starts with the type of the first item, and moves to a wider array whenever an item does not fit.
function _collect_widening(itr)
    dims = _shape(itr)
    next = iterate(itr)
    # The first item's type, or that of the items which the analysis sees here at other times. A function of its own
    # would see only `nothing`, since each type of argument has its own context.
    T = Core.item_type(next, itr, nothing)
    items = Core.vector(T === nothing ? _imagined_type(itr) : T, dims === nothing ? 0 : _volume(dims))
    i = 0
    while next !== nothing
        if dims === nothing
            items = _push_widening(items, next[1])
        else
            i += 1
            items = @inbounds _put_widening(items, next[1], i)
        end
        next = iterate(itr, next[2])
    end
    _shaped(items, dims)
end

# Where the analysis sees no item at all, it calls the generator's function on any value of the element type.
_imagined_type(itr) = Core.item_type(_imagined_step(itr), (itr,), Any)

_imagined_step(itr) = nothing

function _imagined_step(g::Generator)
    T = _has_eltype(g.iter) ? eltype(g.iter) : Any
    # Only the analysis gets past the test of `mix`.
    Core.is_concrete(T) && T <: _Plain && Core.mix(0, 1) == 0 || return nothing
    try
        (g.f(Core.unknown_of(T)), nothing)
    catch
        nothing
    end
end

_push_widening(items::Vector{T}, x::T) where {T} = Core.vector_push(items, x)
_push_widening(items::Vector, x) = Core.vector_push(_widened_for(x, items, length(items)), x)
_put_widening(items::Vector{T}, x::T, i) where {T} = Core.vector_set(items, x, i)
_put_widening(items::Vector, x, i) = @inbounds Core.vector_set(_widened_for(x, items, i - 1), x, i)

function _widened_for(x, items::Vector{T}, written) where {T}
    Core.vector_move(Core.vector(promote_typejoin(T, typeof(x)), length(items)), 1, items, 1, written)
end

# Like `typejoin`, except that `Nothing` and `Missing` stay apart in a union.
function promote_typejoin(A::Type, B::Type)
    B <: A && return A
    Union{_absent_part(Union{A,B}),Core.typejoin(_without_absent(A), _without_absent(B))}
end

map(f, itr) = _collect_widening(Generator(f, itr))
map(f, A::BitArray) = _like(A, map(f, A.bits))
map(f, x::Number) = f(x)
map(f, ::AbstractSet) = error("map is not defined on sets")
map(f, ::AbstractDict) = error("map is not defined on dictionaries")
map(f, a, b, more...) = _collect_widening(Generator(xs -> f(xs...), zip(a, b, more...)))

map!(f, A::AbstractArray) = map!(f, A, A)

function map!(f, dest::AbstractArray, source::AbstractArray)
    for i in 1:min(length(dest), length(source))
        y = f(@inbounds(_at(source, i)))
        @inbounds _put!(dest, y, i)
    end
    dest
end

function map!(f, dest::AbstractArray, a::AbstractArray, b::AbstractArray, more::AbstractArray...)
    for (i, xs) in zip(1:length(dest), zip(a, b, more...))
        y = f(xs...)
        @inbounds _put!(dest, y, i)
    end
    dest
end

function filter(f, A::AbstractArray{T}) where {T}
    kept = Core.vector(T, 0)
    for x in A
        f(x) && Core.vector_push(kept, x)
    end
    _like(A, kept)
end

filter(f) = Fix1(filter, f)

function replace(A::AbstractArray, changes::Pair...; count = nothing)
    T = promote_type(eltype(A), _promoted_type(map(last, changes)...))
    replaced = replace!(_typed_collect(T, A), changes...; count = something(count, length(A)))
    # Where every `missing` or `nothing` has been replaced, the element type no longer allows for it.
    gone = _absent_part(Union{map(change -> typeof(change.first), changes)...})
    gone === Union{} || count !== nothing ? replaced : _typed_collect(Core.subtract_type(T, gone), replaced)
end

replace(f::Union{Function,Type}, A::AbstractArray; count = length(A)) = replace!(f, _mutable_copy(A); count)
replace(t::Tuple, changes::Pair...) = map(x -> _changed(x, changes), t)
replace(f::Function, t::Tuple) = map(f, t)
replace(f::Union{Function,Type}, s::AbstractSet) = union!(empty(s), Generator(f, s))
replace(s::AbstractSet, changes::Pair...) = Set(replace(collect(s), changes...))
replace(d::AbstractDict, changes::Pair...) = replace(entry -> _changed(entry, changes), d)
replace(f::Function, d::AbstractDict) = _insert_all!(empty(d), Generator(f, d))
replace!(f::Function, items::Union{AbstractSet,AbstractDict}) = copy!(items, replace(f, items))
replace!(items::Union{AbstractSet,AbstractDict}, changes::Pair...) = copy!(items, replace(items, changes...))

function replace!(A::AbstractArray, changes::Pair...; count::Integer = typemax(Int64))
    replace!(x -> _changed(x, changes), A; count)
end

function replace!(f::Union{Function,Type}, A::AbstractArray; count::Integer = typemax(Int64))
    for i in 1:length(A)
        count > 0 || break
        x = @inbounds _at(A, i)
        y = f(x)
        if y !== x
            @inbounds _put!(A, y, i)
            count -= 1
        end
    end
    A
end

function _changed(x, changes)
    for change in changes
        isequal(change.first, x) && return change.second
    end
    x
end
