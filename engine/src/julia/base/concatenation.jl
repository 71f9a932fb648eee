# Joining arrays and scalars into larger arrays. A scalar counts as an array of one element.

# The scalars that literals are usually made of.
const _Cell = Union{_Atom,AbstractString,Symbol}

_piece_type(x) = typeof(x)
_piece_type(A::AbstractArray) = eltype(A)

_joint_type() = Any
_joint_type(x) = _piece_type(x)
_joint_type(x::T, ::T...) where {T} = _piece_type(x)
_joint_type(x, more...) = promote_type(_piece_type(x), _joint_type(more...))

_piece_size(x, d) = x isa AbstractArray ? _extent(x, d) : 1
_piece_length(x) = x isa AbstractArray ? length(x) : 1
_piece_at(x, i) = x isa AbstractArray ? @inbounds(_at(x, i)) : x

# The size of the piece with the most dimensions. Only its length matters.
_widest() = ()

function _widest(x, more...)
    other = _widest(more...)
    x isa AbstractArray && ndims(x) > length(other) ? size(x) : other
end

vcat(pieces...) = _like_all(pieces, _typed_vcat(_joint_type(pieces...), pieces...))
hcat(pieces...) = _like_all(pieces, _typed_hcat(_joint_type(pieces...), pieces...))
hvcat(rows::Tuple, pieces...) = _typed_hvcat(_joint_type(pieces...), rows, pieces...)
hvcat(columns::Integer, pieces...) = hvcat(ntuple(_ -> columns, div(length(pieces), columns)), pieces...)

function cat(pieces...; dims)
    dims isa Integer || return _block_diagonal(dims, pieces...)
    _concatenate(_joint_type(pieces...), dims, pieces, ntuple(identity, max(dims, length(_widest(pieces...)))))
end

function _block_diagonal(dims, pieces...)
    issetequal(dims, (1, 2)) || _bad_argument("`cat` joins along one dimension, or along the first two")
    height, width = sum(piece -> _piece_size(piece, 1), pieces), sum(piece -> _piece_size(piece, 2), pieces)
    joined, top, left = zeros(_joint_type(pieces...), height, width), 0, 0
    for piece in pieces
        m, n = _piece_size(piece, 1), _piece_size(piece, 2)
        joined[top+1:top+m, left+1:left+n] .= piece
        top, left = top + m, left + n
    end
    joined
end

_like_all(pieces, A) = pieces isa Tuple{BitArray,Vararg{BitArray}} ? _like(pieces[1], A) : A

function _typed_vcat(T, pieces...)
    _is_flat(pieces...) || return _concatenate(T, 1, pieces, _widest(pieces...))
    items = Core.vector(T, _total_length(pieces...))
    written = 0
    for piece in pieces, i in 1:_piece_length(piece)
        written += 1
        @inbounds _put!(items, _piece_at(piece, i), written)
    end
    items
end

_is_flat(pieces::Vector...) = true
_is_flat(pieces...) = length(_widest(pieces...)) <= 1

_total_length() = 0
_total_length(x, more...) = _piece_length(x) + _total_length(more...)

function _typed_hcat(T, pieces...)
    model = _widest(pieces...)
    _concatenate(T, 2, pieces, length(model) < 2 ? (1, 1) : model)
end

# Joins `pieces` along dimension `along`, into an array with as many dimensions as `model` has items.
function _concatenate(T, along, pieces, model)
    dims = ntuple(d -> _joint_extent(pieces, d, along), length(model))
    layers = 1
    for d in along+1:length(dims)
        layers *= @inbounds dims[d]
    end
    items = Core.vector(T, _volume(dims))
    written = 0
    for layer in 1:layers, piece in pieces
        n = @inbounds div(_piece_length(piece), layers)
        for i in (layer-1)*n+1:layer*n
            written += 1
            @inbounds _put!(items, _piece_at(piece, i), written)
        end
    end
    _shaped(items, dims)
end

function _joint_extent(pieces, d, along)
    extent = d == along || isempty(pieces) ? 0 : _piece_size(@inbounds(pieces[1]), d)
    for piece in pieces
        if d == along
            extent += _piece_size(piece, d)
        elseif !(pieces isa Tuple{Vararg{_Cell}})
            _piece_size(piece, d) == extent || throw(DimensionMismatch("the pieces differ in size"))
        end
    end
    extent
end

function _typed_hvcat(T, rows::Tuple, pieces...)
    pieces isa Tuple{Vararg{_Cell}} && return _matrix_literal(T, rows, pieces)
    bands = Matrix{T}[]
    used = 0
    for n in rows
        push!(bands, _concatenate(T, 2, Any[@inbounds(pieces[used+k]) for k in 1:n], (1, 1)))
        used += n
    end
    _concatenate(T, 1, bands, (1, 1))
end

function _matrix_literal(T, rows, xs)
    m = length(rows)
    n = rows[1]
    for width in rows
        width == n || _bad_argument("the rows of a matrix must have the same length")
    end
    items = Core.vector(T, length(xs))
    for i in 1:m, j in 1:n
        @inbounds _put!(items, xs[(i-1)*n+j], i + (j - 1) * m)
    end
    _shaped(items, (m, n))
end

stack(f, itr, more...; dims = nothing) = stack(map(f, collect(itr), more...); dims)

function stack(itr; dims = nothing)
    slices = [collect(slice) for slice in itr]
    isempty(slices) && _bad_argument("`stack` on an empty collection is not allowed")
    model = @inbounds slices[1]
    stacked = _concatenate(eltype(model), ndims(model) + 1, slices, (size(model)..., 1))
    dims === nothing && return ndims(slices) > 1 ? reshape(stacked, (size(model)..., size(slices)...)) : stacked
    n = ndims(stacked)
    permutedims(stacked, ntuple(d -> d < dims ? d : d == dims ? n : d - 1, n))
end
