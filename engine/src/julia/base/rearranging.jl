# The same elements in another order or shape.

vec(v::AbstractVector) = v
vec(A::AbstractArray) = _reshaped(A, (length(A),))
reshape(A::AbstractArray, dims::Union{Integer,Colon}...) = reshape(A, dims)

function reshape(A::AbstractArray, extents::Tuple)
    known = _volume(map(n -> n isa Colon ? 1 : _as_extent(n), extents))
    dims = map(n -> n isa Colon ? div(length(A), known) : _as_extent(n), extents)
    _volume(dims) == length(A) || throw(DimensionMismatch("new dimensions must be consistent with the array's length"))
    _reshaped(A, dims)
end

# The result shares its elements with `A`.
_reshaped(A::Array, dims) = _shaped(A isa Vector ? A : A.data, dims)
_reshaped(B::BitArray, dims) = _as_bits(_reshaped(B.bits, dims))
_reshaped(A, dims) = _view(A, (OneTo(length(A)), dims))

function dropdims(A::AbstractArray; dims)
    all(d -> _extent(A, d) == 1, dims) || _bad_argument("dropped dims must all be size 1")
    kept = [_extent(A, d) for d in 1:ndims(A) if !(d in dims)]
    _reshaped(A, ntuple(d -> kept[d], ndims(A) - length(dims)))
end

function insertdims(A::AbstractArray; dims::Integer)
    _reshaped(A, ntuple(d -> d == dims ? 1 : _extent(A, d < dims ? d : d - 1), ndims(A) + 1))
end

# The array of size `dims` whose element at each position `i` is that of `A` at `origin(i)`.
function _rearranged(origin, A, dims)
    items = Core.vector(eltype(A), _volume(dims))
    for i in 1:length(items)
        @inbounds Core.vector_set(items, _at(A, origin(i)), i)
    end
    _like(A, _shaped(items, dims))
end

# The same, where `origin(d, k)` maps subscript `k` of dimension `d`.
function _remapped(origin, A, dims)
    _rearranged(A, dims) do i
        subscripts = _subscripts(dims, i)
        _position(A, ntuple(d -> origin(d, @inbounds(subscripts[d])), length(dims)))
    end
end

function reverse(v::Vector{T}; dims = 1) where {T}
    n = length(v)
    items = Core.vector(T, n)
    for i in 1:n
        @inbounds items[i] = v[n+1-i]
    end
    items
end

function reverse(A::AbstractArray; dims = _Absent())
    dims isa Union{_Absent,Colon} && return _reverse!(_mutable_copy(A), 1, length(A))
    _remapped((d, k) -> d in dims ? _extent(A, d) + 1 - k : k, A, size(A))
end

reverse(v::AbstractVector, from::Integer, to::Integer = length(v)) = reverse!(_mutable_copy(v), from, to)

function reverse!(A::AbstractArray; dims = _Absent())
    dims isa _Absent ? _reverse!(A, 1, length(A)) : copyto!(A, reverse(A; dims))
end

function reverse!(v::AbstractVector, from::Integer, to::Integer = length(v))
    from < to && (from < 1 || to > length(v)) && _out_of_bounds(v, from:to)
    _reverse!(v, Int64(from), Int64(to))
end

function _reverse!(A, low, high)
    while low < high
        x = @inbounds _at(A, low)
        @inbounds _put!(A, _at(A, high), low)
        @inbounds _put!(A, x, high)
        low += 1
        high -= 1
    end
    A
end

# `k` brought into `1:n`. No caller asks for an element of an empty dimension.
_wrapped(k, n) = @inbounds(Core.modulo(k - 1, n)) + 1

circshift(v::AbstractVector, shift::Integer) = _rearranged(i -> _wrapped(i - Int64(shift), length(v)), v, size(v))
circshift!(v::AbstractVector, shift::Integer) = copyto!(v, circshift(v, shift))
circshift!(dest::AbstractArray, A::AbstractArray, shifts) = copyto!(dest, circshift(A, shifts))

function circshift(A::AbstractArray, shifts)
    _remapped((d, k) -> _wrapped(k - _item_or(shifts, d, 0), _extent(A, d)), A, size(A))
end

_item_or(items, d, default) = d <= length(items) ? @inbounds(items[d]) : default

repeat(v::AbstractVector, n::Integer) = _rearranged(i -> _wrapped(i, length(v)), v, (length(v) * _amount(n),))
repeat(A::AbstractArray, n::Integer, more::Integer...) = repeat(A; outer = (n, more...))

function repeat(A::AbstractArray; inner = (), outer = ())
    n = max(ndims(A), length(inner), length(outer))
    dims = ntuple(d -> _extent(A, d) * _amount(_item_or(inner, d, 1) * _item_or(outer, d, 1)), n)
    _remapped((d, k) -> _wrapped(@inbounds(div(k - 1, _item_or(inner, d, 1))) + 1, _extent(A, d)), A, dims)
end

permutedims(v::AbstractVector) = _reshaped(v, (1, length(v)))

function permutedims(A::AbstractMatrix)
    (m, n) = size(A)
    _rearranged(i -> @inbounds(div(i - 1, n)) + 1 + @inbounds(rem(i - 1, n)) * m, A, (n, m))
end

function permutedims(A::AbstractArray, order)
    length(order) == ndims(A) && isperm(order) || _bad_argument("no valid permutation of dimensions")
    dims = ntuple(d -> _extent(A, order[d]), ndims(A))
    inverse = sortperm(collect(order))
    _rearranged(A, dims) do i
        subscripts = _subscripts(dims, i)
        _position(A, ntuple(d -> @inbounds(subscripts[inverse[d]]), ndims(A)))
    end
end

rotl90(A::AbstractMatrix) = reverse(permutedims(A); dims = 1)
rotr90(A::AbstractMatrix) = reverse(permutedims(A); dims = 2)
rot180(A::AbstractMatrix, k::Integer = 1) = isodd(k) ? reverse(A) : copy(A)
rotr90(A::AbstractMatrix, k::Integer) = mod(k, 4) == 0 ? copy(A) : rotr90(rotr90(A), k - 1)
rotl90(A::AbstractMatrix, k::Integer) = rotr90(A, -k)

# Replaces each line along the dimension `dims` by `f` of it, which is a scalar or a vector.
function mapslices(f, A::AbstractArray; dims)
    dims isa Integer || return _map_slices(items -> f(reshape(items, Tuple(_extent(A, d) for d in dims))), A, dims)
    lines = _map_slices(f, A, dims)
    eltype(lines) <: AbstractArray || return lines
    n = isempty(lines) ? 0 : length(@inbounds(_at(lines, 1)))
    extents = ntuple(d -> d == dims ? n : _extent(A, d), ndims(A))
    items = map(OneTo(_volume(extents))) do i
        line = @inbounds _at(lines, _stretched_position(size(lines), extents, i))
        @inbounds _at(line, _item_or(_subscripts(extents, i), dims, 1))
    end
    _shaped(items, extents)
end
