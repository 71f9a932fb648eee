# Indexing arrays by integers, ranges, vectors, masks, colons and Cartesian indices; views.
#
# The methods for `AbstractArray` leave their indices untyped, so that any method that a program
# gives its own array type is more specific.

getindex(v::Vector, i::Int64) = Core.vector_get(v, i)
getindex(A::Array, i::Int64) = Core.vector_get(A.data, i)
getindex(A::_Native, i::Int64) = 1 <= i <= length(A) ? _at(A, i) : _out_of_bounds(A, i)
getindex(A::Matrix, i::Int64, j::Int64) = @inbounds Core.vector_get(A.data, _cell(A, i, j))
getindex(A::AbstractArray) = length(A) == 1 ? @inbounds(_at(A, 1)) : _out_of_bounds(A, ())
getindex(A::AbstractArray, i) = _index(A, i)
getindex(A::AbstractArray, i, j, more...) = _read(A, _select(A, (i, j, more...)))

function getindex(v::Vector, r::UnitRange{Int64})
    n = length(r)
    n > 0 && (r.start < 1 || r.stop > length(v)) && _out_of_bounds(v, r)
    _stretch_of(v, r.start, n)
end

_stretch_of(v::Vector{T}, from, n) where {T} = Core.vector_move(Core.vector(T, n), 1, v, from, n)

_index(A, i) = _read(A, _select(A, i))
_index(A, i::Tuple) = _resolve(A, i, 0)
_index(A, i::Integer) = A[_as_index(i)]
_index(A, i::CartesianIndex) = A[i.I...]
_index(A, i::Int64) = _is_linear(A) ? _undefined("getindex", A) : _read(A, _select(A, i))

struct CanonicalIndexError <: Exception
    func::String
    type
end

showerror(io::IO, e::CanonicalIndexError) = print(io, "CanonicalIndexError: ", e.func, " not defined for ", e.type)
_undefined(name, A) = throw(CanonicalIndexError(name, typeof(A)))

setindex!(v::Vector{T}, x::T, i::Int64) where {T} = Core.vector_set(v, x, i)
setindex!(v::Vector{T}, x, i::Int64) where {T} = Core.vector_set(v, convert(T, x), i)
setindex!(A::AbstractArray, x, i) = _assign!(A, x, i)
setindex!(A::AbstractArray, x, i, j, more...) = _write!(A, x, _select(A, (i, j, more...)))

function setindex!(A::Matrix, x, i::Int64, j::Int64)
    @inbounds _put!(A.data, x, _cell(A, i, j))
    A
end

_assign!(A, x, i) = _write!(A, x, _select(A, i))

function _assign!(A, x, i::Int64)
    is_missing = A isa _Native ? A isa AbstractRange : _is_linear(A)
    is_missing ? _undefined("setindex!", A) : _write!(A, x, _select(A, i))
end

function _cell(A, i, j)
    (rows, columns) = A.dims
    1 <= i <= rows && 1 <= j <= columns || _out_of_bounds(A, (i, j))
    i + (j - 1) * rows
end

# What indices choose in an array, checked: the position of one element, or else the positions of
# several with the size that they are to have.
function _select(A, i)
    chosen = _resolve(A, i, length(A))
    chosen isa Int64 ? chosen : (chosen, size(chosen))
end

_select(A, i::CartesianIndex) = _select(A, i.I)
_select(A, indices::Tuple{Any}) = _select(A, indices[1])

function _select(A, indices::Tuple)
    chosen = _resolve_all(A, indices, ())
    if length(indices) < ndims(A)
        all(d -> _extent(A, d) == 1, length(indices)+1:ndims(A)) || _out_of_bounds(A, indices)
    end
    chosen isa Tuple{Vararg{Int64}} ? _position(A, chosen) : (_positions(A, chosen), _sizes(chosen...))
end

function _resolve_all(A, indices, done)
    d = length(done) + 1
    d > length(indices) && return done
    _resolve_all(A, indices, (done..., _resolve(A, @inbounds(indices[d]), _extent(A, d))))
end

# One index as an Int64, or as an array of them, from 1 to `extent`.
_resolve(A, i, extent) = _bad_argument(Core.concatenate("invalid index of type ", _type_text(i)))
_resolve(A, i::Int64, extent) = 1 <= i <= extent ? i : _out_of_bounds(A, i)
_resolve(A, i::Integer, extent) = _resolve(A, _as_index(i), extent)
_resolve(A, i::CartesianIndex, extent) = _select(A, i.I)
_resolve(A, ::Colon, extent) = OneTo(extent)

function _resolve(A, r::OrdinalRange{Int64}, extent)
    _is_within(r, extent) ? r : _out_of_bounds(A, r)
end

function _resolve(A, indices::AbstractArray, extent)
    positions = Core.vector(Int64, length(indices))
    for k in 1:length(indices)
        position = _resolve(A, @inbounds(_at(indices, k)), extent)
        @inbounds Core.vector_set(positions, position::Int64, k)
    end
    _shaped(positions, size(indices))
end

function _resolve(A, mask::AbstractArray{Bool}, extent)
    length(mask) == extent || _out_of_bounds(A, mask)
    positions = Core.vector(Int64, 0)
    for k in 1:extent
        @inbounds(_at(mask, k)) && Core.vector_push(positions, k)
    end
    positions
end

_as_index(i) = Int64(i)
_as_index(::Bool) = _bad_argument("invalid index of type Bool")

function _position(A, subscripts)
    position = 1
    stride = 1
    for d in 1:length(subscripts)
        position += (@inbounds(subscripts[d]) - 1) * stride
        stride *= _extent(A, d)
    end
    position
end

function _positions(A, chosen)
    positions = Core.vect(1)
    stride = 1
    for d in 1:length(chosen)
        positions = _spread(positions, @inbounds(chosen[d]), stride)
        stride *= _extent(A, d)
    end
    positions
end

# Each of `positions`, moved to each of `subscripts` in a dimension whose elements lie `stride` apart.
function _spread(positions, subscripts, stride)
    spread = Core.vector(Int64, 0)
    for i in subscripts, position in positions
        Core.vector_push(spread, position + (i - 1) * stride)
    end
    spread
end

_sizes() = ()
_sizes(x, more...) = (size(x)..., _sizes(more...)...)

_read(A, position::Int64) = @inbounds _at(A, position)

function _read(A, selection::Tuple)
    (positions, dims) = selection
    items = Core.vector(eltype(A), _volume(dims))
    for k in 1:length(items)
        @inbounds Core.vector_set(items, _at(A, _at(positions, k)), k)
    end
    _like(A, _shaped(items, dims))
end

function _write!(A, x, position::Int64)
    @inbounds _put!(A, x, position)
    A
end

function _write!(A, source, selection::Tuple)
    source isa AbstractArray || _bad_argument("assigning one value to many places needs `.=`")
    positions = selection[1]
    length(source) == length(positions) || throw(DimensionMismatch("the source and the destination differ in size"))
    # The source may be `A`, or a view of it.
    items = collect(source)
    for k in 1:length(positions)
        @inbounds _put!(A, _at(items, k), _at(positions, k))
    end
    A
end

# Bounds

function _out_of_bounds(items, index)
    count = items isa AbstractVector ? Core.concatenate(length(items), "-element ") : ""
    _bounds_error(Core.concatenate(count, _type_text(items)), index)
end

function _bounds_error(name, index)
    throw(Core.new(BoundsError, Core.concatenate("attempt to access ", name, " at index [", _index_text(index), "]")))
end

_index_text(index) = index isa Colon ? ":" : _type_text(index)
_index_text(i::Int64) = Core.concatenate(i)
_index_text(r::UnitRange{Int64}) = Core.concatenate(r.start, ":", r.stop)
_index_text(::Tuple{}) = ""
_index_text(indices::Tuple{Any}) = _index_text(indices[1])
_index_text(indices::Tuple) = Core.concatenate(_index_text(indices[1]), ", ", _index_text(tail(indices)))

_is_within(i::Integer, extent) = 1 <= i <= extent
_is_within(::Colon, extent) = true
_is_within(r::OrdinalRange{Int64}, extent) = isempty(r) || (1 <= first(r) <= extent && 1 <= last(r) <= extent)
_is_within(mask::AbstractArray{Bool}, extent) = length(mask) == extent
_is_within(indices::AbstractArray, extent) = all(i -> _is_within(i, extent), indices)

checkbounds(::Type{Bool}, A::AbstractArray, i) = _is_within(i, length(A))
checkbounds(::Type{Bool}, A::AbstractArray, i::CartesianIndex) = checkbounds(Bool, A, i.I...)

function checkbounds(::Type{Bool}, A::AbstractArray, i, j, more...)
    indices = (i, j, more...)
    all(d -> _is_within(@inbounds(indices[d]), _extent(A, d)), 1:length(indices))
end

function checkbounds(A::AbstractArray, indices...)
    checkbounds(Bool, A, indices...) || _out_of_bounds(A, indices)
    nothing
end

checkindex(::Type{Bool}, r::AbstractUnitRange, i::Integer) = i in r
get(A::AbstractArray, i::Integer, default) = 1 <= i <= length(A) ? @inbounds(_at(A, Int64(i))) : default
get(A::AbstractArray, i::Tuple, default) = checkbounds(Bool, A, i...) ? _read(A, _position(A, i)) : default
get(A::AbstractArray, i::CartesianIndex, default) = get(A, i.I, default)
isassigned(v::Vector, i::Integer) = 1 <= i <= length(v) && @inbounds(Core.is_assigned(v, Int64(i)))
isassigned(A::AbstractArray, indices::Integer...) = checkbounds(Bool, A, indices...) && _is_set(A, indices)
_is_set(A, indices) = !(A isa Array) || isassigned(vec(A), _position(A, indices))

# Views

struct SubArray{T,N,P} <: AbstractArray{T,N}
    parent::P
    positions::AbstractArray{Int64}
    dims::Dims{N}
end

view(r::AbstractRange, indices::OrdinalRange) = r[indices]
view(A::AbstractArray, indices...) = _view(A, _select(A, indices))

# Under `@views`, only a slice of an array is a view.
_maybe_view(A, indices...) = A[indices...]
_maybe_view(A::AbstractArray, indices...) = view(A, indices...)
_maybe_view(A::AbstractArray, indices::Union{Integer,CartesianIndex}...) = A[indices...]
_view(A, position::Int64) = _view(A, (position:position, ()))

function _view(A, selection::Tuple)
    (positions, dims) = selection
    Core.new(SubArray{eltype(A),length(dims),typeof(A)}, A, positions, dims)
end

size(V::SubArray) = V.dims
parent(V::SubArray) = V.parent
parent(A::AbstractArray) = A
_at(V::SubArray, i) = @inbounds _at(V.parent, _at(V.positions, i))
_put!(V::SubArray, x, i) = @inbounds _put!(V.parent, x, _at(V.positions, i))

selectdim(A::AbstractArray, d::Integer, i) = view(A, ntuple(k -> k == d ? i : (:), ndims(A))...)
eachrow(A::AbstractVecOrMat) = [_line(A, i, _extent(A, 1), _extent(A, 2)) for i in 1:_extent(A, 1)]
eachcol(A::AbstractVecOrMat) = [_line(A, (j - 1) * _extent(A, 1) + 1, 1, _extent(A, 1)) for j in 1:_extent(A, 2)]
eachslice(A::AbstractArray; dims) = [selectdim(A, dims, i) for i in 1:_extent(A, dims)]

# The view of `n` elements that lie `stride` apart.
function _line(A, start, stride, n)
    _view(A, (Core.new(StepRange{Int64,Int64}, start, stride, start + (n - 1) * stride), (n,)))
end
