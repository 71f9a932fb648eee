# Growing, shrinking and copying vectors.

# Replaces the `removed` elements from `i` on by `added` ones, which the caller must write.
function _reopen!(v, i, removed, added)
    n = length(v)
    added > removed && Core.vector_resize(v, n + added - removed)
    Core.vector_move(v, i + added, v, i + removed, n - i - removed + 1)
    added < removed && Core.vector_resize(v, n + added - removed)
    v
end

push!(v::Vector{T}, x::T) where {T} = Core.vector_push(v, x)
push!(v::Vector{T}, x) where {T} = Core.vector_push(v, convert(T, x))
push!(items::Union{AbstractVector,AbstractSet,AbstractDict}) = items
push!(items, x, y, more...) = push!(push!(items, x), y, more...)

function pushfirst!(v::Vector{T}, x) where {T}
    item = convert(T, x)
    @inbounds Core.vector_set(_reopen!(v, 1, 0, 1), item, 1)
end

pushfirst!(v::AbstractVector) = v
pushfirst!(items, x, y, more...) = pushfirst!(pushfirst!(items, y, more...), x)

function insert!(v::Vector{T}, i::Integer, x) where {T}
    item = convert(T, x)
    1 <= i <= length(v) + 1 || _out_of_bounds(v, i)
    @inbounds Core.vector_set(_reopen!(v, Int64(i), 0, 1), item, Int64(i))
end

function append!(v::Vector, items::AbstractArray)
    # The length is read once, as `items` may be `v`.
    for i in 1:length(items)
        push!(v, @inbounds(_at(items, i)))
    end
    v
end

function append!(v::AbstractVector, itr)
    for x in itr
        push!(v, x)
    end
    v
end

append!(v::AbstractVector) = v
append!(v::AbstractVector, a, b, more...) = append!(append!(v, a), b, more...)
prepend!(v::Vector, itr) = _replace_stretch!(v, 1, 0, itr)
prepend!(v::AbstractVector, a, b, more...) = prepend!(prepend!(v, b, more...), a)

function _replace_stretch!(v::Vector{T}, i, removed, itr) where {T}
    items = append!(Core.vector(T, 0), itr)
    Core.vector_move(_reopen!(v, i, removed, length(items)), i, items, 1, length(items))
end

function pop!(v::Vector)
    n = length(v)
    n == 0 && _bad_argument("array must be non-empty")
    x = @inbounds v[n]
    Core.vector_resize(v, n - 1)
    x
end

function popfirst!(v::Vector)
    length(v) == 0 && _bad_argument("array must be non-empty")
    x = @inbounds v[1]
    _reopen!(v, 1, 1, 0)
    x
end

function popat!(v::Vector, i::Integer)
    x = v[i]
    _reopen!(v, Int64(i), 1, 0)
    x
end

popat!(v::Vector, i::Integer, default) = 1 <= i <= length(v) ? popat!(v, i) : default

function splice!(v::Vector, i::Integer, replacement = ())
    x = v[i]
    _replace_stretch!(v, Int64(i), 1, replacement)
    x
end

function splice!(v::Vector, r::AbstractUnitRange, replacement = ())
    1 <= first(r) <= length(v) + 1 || _out_of_bounds(v, r)
    removed = v[r]
    _replace_stretch!(v, first(r), length(r), replacement)
    removed
end

function splice!(v::Vector, indices)
    removed = v[collect(indices)]
    deleteat!(v, indices)
    removed
end

deleteat!(v::Vector, i::Integer) = _reopen!(v, _resolve(v, i, length(v)), 1, 0)
deleteat!(v::Vector, indices) = _keep!(v, _marks(v, indices), false)
keepat!(v::Vector, indices) = _keep!(v, _marks(v, indices), true)

function deleteat!(v::Vector, r::AbstractUnitRange)
    isempty(r) ? v : _reopen!(v, first(_resolve(v, r, length(v))), length(r), 0)
end

# Which elements of `v` the rising `indices` name.
_marks(v, mask::AbstractVector{Bool}) = length(mask) == length(v) ? mask : _out_of_bounds(v, mask)

function _marks(v, indices)
    marks = fill(false, length(v))
    previous = 0
    for i in indices
        marks[i] = true
        i > previous || _bad_argument("indices must be unique and sorted")
        previous = i
    end
    marks
end

function _keep!(v, marks, wanted)
    kept = 0
    for i in 1:length(v)
        if @inbounds(_at(marks, i)) == wanted
            kept += 1
            @inbounds v[kept] = v[i]
        end
    end
    Core.vector_resize(v, kept)
end

function filter!(f, v::AbstractVector)
    kept = 0
    for x in v
        if f(x)
            kept += 1
            @inbounds _put!(v, x, kept)
        end
    end
    v isa Vector ? Core.vector_resize(v, kept) : resize!(v, kept)
end

function resize!(v::Vector, n::Integer)
    n < 0 && _bad_argument("new length must be ≥ 0")
    before = length(v)
    Core.vector_resize(v, Int64(n))
    n > before ? _clear!(v, before + 1) : v
end

empty!(v::Vector) = Core.vector_resize(v, 0)
sizehint!(items::Union{AbstractVector,AbstractDict,AbstractSet}, n::Integer; first = false, shrink = true) = items

# A BitVector changes its length through the vector that it wraps.
push!(B::BitVector, x) = (push!(B.bits, x); B)
pushfirst!(B::BitVector, x) = (pushfirst!(B.bits, x); B)
insert!(B::BitVector, i::Integer, x) = (insert!(B.bits, i, x); B)
deleteat!(B::BitVector, indices) = (deleteat!(B.bits, indices); B)
resize!(B::BitVector, n::Integer) = (resize!(B.bits, n); B)
empty!(B::BitVector) = resize!(B, 0)
pop!(B::BitVector) = pop!(B.bits)
popfirst!(B::BitVector) = popfirst!(B.bits)

# Copies

copy(v::Vector{T}) where {T} = Core.vector_move(Core.vector(T, length(v)), 1, v, 1, length(v))
copy(A::Array) = _shaped(copy(A.data), A.dims)
copy(A::AbstractArray) = _mutable_copy(A)
copy(x::Number) = x

_mutable_copy(v::Vector) = copy(v)
_mutable_copy(A::_Native) = _like(A, collect(A))
_mutable_copy(A) = copyto!(similar(A), A)

copyto!(dest::AbstractArray, source) = copyto!(dest, 1, source)
copyto!(dest::AbstractArray, to::Integer, source) = copyto!(dest, to, source, 1, length(source))

function copyto!(dest::AbstractArray, to::Integer, source, from::Integer, n::Integer)
    _amount(n) == 0 && return dest
    1 <= to && to + n - 1 <= length(dest) || _out_of_bounds(dest, to + n - 1)
    1 <= from && from + n - 1 <= length(source) || _out_of_bounds(source, from + n - 1)
    dest isa Vector && typeof(source) === typeof(dest) && return Core.vector_move(dest, to, source, from, n)
    items = collect(source)
    for k in 0:n-1
        @inbounds _put!(dest, _at(items, from + k), to + k)
    end
    dest
end

copy!(dest::AbstractVector, source::AbstractVector) = copyto!(resize!(dest, length(source)), source)

function copy!(dest::AbstractArray, source::AbstractArray)
    size(dest) == size(source) || _bad_argument("arrays must have the same axes for copy!")
    copyto!(dest, source)
end

# `copies` maps the identity of each mutable object met so far to its copy, which keeps sharing
# and cycles as they were.
deepcopy(x) = _deepcopy(x, Dict{Int64,Any}())

_deepcopy(x::Union{Number,AbstractString,Char,Symbol,Nothing,Type,Function}, copies) = x
_deepcopy(t::Union{Tuple,NamedTuple}, copies) = map(x -> _deepcopy(x, copies), t)

function _deepcopy(x::T, copies) where {T}
    x isa Vector || Core.is_mutable(T) || return _twin(x, copies)
    known = get(copies, Core.object_id(x), nothing)
    known === nothing || return @inbounds Core.typeassert(known, T)
    twin = _twin(x, copies)
    # A cycle through a `const` field has had the object copied by now.
    known = get(copies, Core.object_id(x), nothing)
    known === nothing || return @inbounds Core.typeassert(known, T)
    copies[Core.object_id(x)] = twin
    _copy_parts!(twin, x, copies, ())
end

# What the parts are copied into. A struct starts with the original's, so that none is undefined even for a moment.
_twin(v::Vector{T}, copies) where {T} = Core.vector(T, length(v))
_twin(d::Dict, copies) = empty(d)
_twin(x::T, copies) where {T} = Core.new(T, _first_fields(x, copies, ())...)

# The fields that are defined. Those that cannot be assigned later are copied now.
function _first_fields(x::T, copies, done) where {T}
    i = length(done) + 1
    i <= Core.nfields(x) && @inbounds(Core.is_assigned(x, i)) || return done
    field = @inbounds Core.getfield(x, i)
    _first_fields(x, copies, (done..., @inbounds(isconst(T, i)) ? _deepcopy(field, copies) : field))
end

function _copy_parts!(twin::Dict, d, copies, done)
    for entry in d
        twin[_deepcopy(entry.first, copies)] = _deepcopy(entry.second, copies)
    end
    twin
end

function _copy_parts!(twin::Vector, v, copies, done)
    for i in 1:length(v)
        if @inbounds Core.is_assigned(v, i)
            @inbounds Core.vector_set(twin, _deepcopy(v[i], copies), i)
        else
            @inbounds Core.vector_undefine(twin, i)
        end
    end
    twin
end

function _copy_parts!(twin, x, copies, done)
    i = length(done) + 1
    i > Core.nfields(x) && return twin
    if @inbounds Core.is_assigned(x, i) && !isconst(typeof(x), i)
        @inbounds Core.setfield(twin, i, _deepcopy(Core.getfield(x, i), copies))
    end
    _copy_parts!(twin, x, copies, (done..., nothing))
end
