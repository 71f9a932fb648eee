# Arrays: their types, sizes and constructors.
#
# Every array answers `size`, and `_at(A, i)` and `_put!(A, x, i)`, which read and write the element
# at position `i` in column order without a check. All else is written over those three.

const Vector{T} = Array{T,1}
const Matrix{T} = Array{T,2}
const VecOrMat{T} = Union{Array{T,1},Array{T,2}}
const AbstractVector{T} = AbstractArray{T,1}
const AbstractMatrix{T} = AbstractArray{T,2}
const AbstractVecOrMat{T} = Union{AbstractArray{T,1},AbstractArray{T,2}}
const DenseVector{T} = DenseArray{T,1}
const DenseMatrix{T} = DenseArray{T,2}
const Dims{N} = Tuple{Vararg{Int64,N}}

struct UndefInitializer end
const undef = UndefInitializer()

abstract type IndexStyle end
struct IndexLinear <: IndexStyle end
struct IndexCartesian <: IndexStyle end

IndexStyle(A::AbstractArray) = IndexStyle(typeof(A))
IndexStyle(::Type) = IndexCartesian()
IndexStyle(::Type{<:_Native}) = IndexLinear()

# The arrays of Base, as against those that a program defines.
const _Native = Union{Array,AbstractRange,BitArray,SubArray,Adjoint,Transpose,CartesianIndices}

eltype(::AbstractArray{T}) where {T} = T
eltype(::Type{<:AbstractArray{T}}) where {T} = T
ndims(::AbstractArray{T,N}) where {T,N} = N
ndims(::Type{<:AbstractArray{T,N}}) where {T,N} = N
keytype(::AbstractVector) = Int64
keytype(::AbstractArray{T,N}) where {T,N} = CartesianIndex{N}
valtype(A::AbstractArray) = eltype(A)

size(v::Vector) = (Core.vector_length(v),)
size(A::Array) = A.dims

size(A::AbstractArray, d) = d < 1 ? error("arraysize: dimension out of range") : _extent(A, d)
_extent(A, d) = d <= ndims(A) ? @inbounds(size(A)[d]) : 1

length(v::Vector) = Core.vector_length(v)
length(A::Array) = Core.vector_length(A.data)
length(A::AbstractArray) = _volume(size(A))
firstindex(::AbstractArray) = 1
firstindex(::AbstractArray, d) = 1
lastindex(v::Vector) = Core.vector_length(v)
lastindex(A::AbstractArray) = length(A)
lastindex(A::AbstractArray, d) = size(A, d)
axes(A::AbstractArray) = map(OneTo, size(A))
axes(A::AbstractArray, d) = OneTo(size(A, d))
nextind(::Union{AbstractArray,Tuple}, i::Integer) = i + 1
prevind(::Union{AbstractArray,Tuple}, i::Integer) = i - 1
keys(v::AbstractVector) = OneTo(length(v))
keys(A::AbstractArray) = CartesianIndices(size(A))
eachindex(A::Union{AbstractVector,_Native}) = OneTo(length(A))
eachindex(A::AbstractArray) = IndexStyle(A) isa IndexLinear ? OneTo(length(A)) : keys(A)
eachindex(::IndexLinear, A::AbstractArray) = OneTo(length(A))
eachindex(::IndexCartesian, A::AbstractArray) = CartesianIndices(size(A))
eachindex(A::Vector, B::Vector) = length(A) == length(B) ? OneTo(length(A)) : _unlike_indices()

function eachindex(A::AbstractArray, B::AbstractArray, more::AbstractArray...)
    length(A) == length(B) ? eachindex(B, more...) : _unlike_indices()
end

_unlike_indices() = throw(DimensionMismatch("all inputs to eachindex must have the same indices"))

stride(A::Array, d::Integer) = _volume(ntuple(k -> k < d ? _extent(A, k) : 1, ndims(A)))
strides(A::Array) = ntuple(d -> stride(A, d), ndims(A))
has_offset_axes(arrays...) = false
require_one_based_indexing(arrays...) = true

_volume(dims::Tuple{Any}) = dims[1]
_volume(dims::Tuple{Any,Any}) = dims[1] * dims[2]

function _volume(dims)
    n = 1
    for extent in dims
        n *= extent
    end
    n
end

_at(v::Vector, i) = Core.vector_get(v, i)
_at(A::Array, i) = @inbounds Core.vector_get(A.data, i)
_at(A::AbstractArray, i) = _is_linear(A) ? A[i] : A[_subscripts(size(A), i)...]

_put!(v::Vector{T}, x::T, i) where {T} = Core.vector_set(v, x, i)
_put!(A::Array, x, i) = @inbounds _put!(A.data, x, i)
_put!(A::AbstractArray, x, i) = _is_linear(A) ? setindex!(A, x, i) : setindex!(A, x, _subscripts(size(A), i)...)

function _put!(v::Vector{T}, x, i) where {T}
    item = convert(T, x)
    @inbounds Core.vector_set(v, item, i)
end

_is_linear(A) = ndims(A) == 1 || IndexStyle(A) isa IndexLinear

# The subscripts of position `i` in an array of size `dims`.
_subscripts(::Tuple{}, i) = ()
_subscripts(::Tuple{Any}, i) = (i,)

function _subscripts(dims::Tuple, i)
    extent = dims[1]
    (@inbounds(rem(i - 1, extent)) + 1, _subscripts(tail(dims), @inbounds(div(i - 1, extent)) + 1)...)
end

iterate(A::AbstractArray) = length(A) == 0 ? nothing : (@inbounds(_at(A, 1)), 2)
iterate(A::AbstractArray, i) = i > length(A) ? nothing : (@inbounds(_at(A, i)), i + 1)

# The array of size `dims` that has `items` for its storage.
_shaped(items::Vector, ::Union{Tuple{Any},Nothing}) = items
_shaped(items::Vector{T}, dims) where {T} = Core.new(Array{T,length(dims)}, items, dims)

# `items`, which came out of `A`, in the kind of array that `A` is.
_like(A, items) = Core.second(A, items)

# Constructors

Array{T,1}() where {T} = Core.vector(T, 0)
Vector() = Core.vector(Any, 0)
Vector(::UndefInitializer, n::Integer) = _uninitialized(Any, _as_extent(n))
Matrix(::UndefInitializer, m::Integer, n::Integer) = Array{Any}(undef, (m, n))
Array{T,1}(::UndefInitializer, n::Int64) where {T} = _uninitialized(T, _as_extent(n))
Array{T,N}(::UndefInitializer, dims::Integer...) where {T,N} = Array{T}(undef, dims)::Array{T,N}
Array{T,N}(::UndefInitializer, dims::Tuple) where {T,N} = Array{T}(undef, dims)::Array{T,N}
Array{T}(::UndefInitializer, dims::Integer...) where {T} = Array{T}(undef, dims)
Array{T,N}(x::Union{Nothing,Missing}, dims::Integer...) where {T,N} = Array{T}(x, dims)::Array{T,N}
Array{T}(x::Union{Nothing,Missing}, dims::Integer...) where {T} = Array{T}(x, dims)
Array{T}(x::Union{Nothing,Missing}, dims::Tuple) where {T} = _filled(T, convert(T, x), dims)

function Array{T}(::UndefInitializer, extents::Tuple) where {T}
    dims = _as_dims(extents)
    _shaped(_uninitialized(T, _volume(dims)), dims)
end

Array{T,N}(A::AbstractArray{S,N}) where {T,S,N} = _typed_collect(T, A)
Array{T}(A::AbstractArray) where {T} = _typed_collect(T, A)
Array(A::AbstractArray) = collect(A)
Vector(v::AbstractVector) = collect(v)
Matrix(A::AbstractMatrix) = collect(A)

# The usual ranks test each extent in a place of its own, where the analysis does not join it with the others.
_as_dims(dims::Dims{1}) = dims[1] < 0 ? _invalid_dims() : dims
_as_dims(dims::Dims{2}) = dims[1] < 0 || dims[2] < 0 ? _invalid_dims() : dims
_as_dims(dims::Dims{3}) = dims[1] < 0 || dims[2] < 0 || dims[3] < 0 ? _invalid_dims() : dims
_as_dims(extents::Tuple) = map(_as_extent, extents)
_as_extent(n::Integer) = n < 0 ? _invalid_dims() : Int64(n)
_as_extent(r::OneTo) = r.stop
_invalid_dims() = _bad_argument("invalid Array dimensions")

_uninitialized(T, n) = _clear!(Core.vector(T, n), 1)

# Julia leaves whatever the memory held in new elements of plain data; here they are zero.
function _clear!(v::Vector{T}, from) where {T}
    blank = _blank(T)
    for i in from:length(v)
        if blank isa _Absent
            @inbounds Core.vector_undefine(v, i)
        else
            @inbounds Core.vector_set(v, blank, i)
        end
    end
    v
end

_blank(::Type) = _Absent()
_blank(::Type{Char}) = '\0'
_blank(::Type{T}) where {T<:Number} = Core.is_concrete(T) && !(T <: BigInt) ? zero(T) : _Absent()

_filled(T, x, n::Int64) = n < 0 ? _invalid_dims() : _copies(T, x, n)

function _copies(T, x, n)
    v = Core.vector(T, n)
    for i in 1:n
        @inbounds Core.vector_set(v, x, i)
    end
    v
end

function _filled(T, x, extents::Tuple)
    dims = _as_dims(extents)
    _shaped(_copies(T, x, _volume(dims)), dims)
end

fill(x, n::Int64) = _filled(typeof(x), x, n)
fill(x, dims::Tuple) = _filled(typeof(x), x, dims)
fill(x, dims::Integer...) = _filled(typeof(x), x, dims)
zeros(T::Type, dims::Union{Int64,Tuple}) = _filled(T, zero(T), dims)
zeros(T::Type, dims::Integer...) = _filled(T, zero(T), dims)
zeros(dims::Union{Int64,Tuple}) = _filled(Float64, 0.0, dims)
zeros(dims::Integer...) = _filled(Float64, 0.0, dims)
ones(T::Type, dims::Union{Int64,Tuple}) = _filled(T, one(T), dims)
ones(T::Type, dims::Integer...) = _filled(T, one(T), dims)
ones(dims::Union{Int64,Tuple}) = _filled(Float64, 1.0, dims)
ones(dims::Integer...) = _filled(Float64, 1.0, dims)
zero(A::AbstractArray{T}) where {T} = _shaped(_copies(T, zero(T), length(A)), size(A))
zero(A::AbstractArray{<:AbstractArray}) = map(zero, A)

similar(v::Vector{T}) where {T} = _uninitialized(T, length(v))
similar(T::Type{<:AbstractArray}, dims...) = T(undef, dims...)
similar(A::Array{T}) where {T} = _shaped(_uninitialized(T, length(A)), size(A))
similar(A::AbstractArray) = similar(A, eltype(A), size(A))
similar(A::AbstractArray, T::Type) = similar(A, T, size(A))
similar(A::AbstractArray, dims::Tuple) = similar(A, eltype(A), dims)
similar(A::AbstractArray, dims::Integer...) = similar(A, eltype(A), dims)
similar(A::AbstractArray, T::Type, dims::Integer...) = similar(A, T, dims)
similar(A::AbstractArray, T::Type, dims::Tuple) = _like(A, Array{T}(undef, dims))
empty(v::AbstractVector, T::Type = eltype(v)) = _like(v, Core.vector(T, 0))

function fill!(A::AbstractArray{T}, x) where {T}
    item = convert(T, x)
    for i in 1:length(A)
        @inbounds _put!(A, item, i)
    end
    A
end

# Literals

_vect() = Core.vector(Any, 0)
_vect(xs::T...) where {T} = Core.vect(xs...)
_vect(xs...) = _vector_of(_promoted_type(xs...), xs)
getindex(t::Type{T}, xs::T...) where {T} = Core.vector_of(t, xs...)
getindex(::Type{T}, xs...) where {T} = _vector_of(T, xs)

_promoted_type(::T, ::T...) where {T} = T
_promoted_type(x, more...) = promote_type(typeof(x), _promoted_type(more...))

function _vector_of(T, xs::Tuple)
    v = Core.vector(T, length(xs))
    for i in 1:length(xs)
        @inbounds _put!(v, xs[i], i)
    end
    v
end

# Conversion

convert(t::Type{T}, A::T) where {T<:AbstractArray} = Core.second(t, A)
convert(::Type{T}, A::AbstractArray) where {T<:AbstractArray} = _convert_array(T, A)

_convert_array(::Type{T}, A) where {T} = Core.is_abstract(T) ? Array{eltype(T)}(A)::T : T(A)

function promote_rule(a::Type{Array{T,N}}, b::Type{Array{S,N}}) where {T,S,N}
    P = promote_type(T, S)
    P === T ? a : P === S ? b : Core.typejoin(a, b)
end

# Arrays of bits. They take as much room as other arrays: only their type sets them apart.

struct BitArray{N} <: AbstractArray{Bool,N}
    bits::Array{Bool,N}
    BitArray{N}(itr) where {N} = new{N}(_typed_collect(Bool, itr))
end

const BitVector = BitArray{1}
const BitMatrix = BitArray{2}

_as_bits(bits::Array{Bool,N}) where {N} = Core.new(BitArray{N}, bits)

BitArray(itr) = _as_bits(_typed_collect(Bool, itr))
BitArray{1}() = falses(0)
BitArray(::UndefInitializer, dims...) = falses(dims...)
BitArray{N}(::UndefInitializer, dims...) where {N} = falses(dims...)::BitArray{N}
trues(n::Int64) = _as_bits(fill(true, n))
falses(n::Int64) = _as_bits(fill(false, n))
trues(dims...) = _as_bits(fill(true, dims...))
falses(dims...) = _as_bits(fill(false, dims...))

size(B::BitArray) = size(B.bits)
length(B::BitArray) = length(B.bits)
getindex(B::BitArray, i::Int64) = B.bits[i]
_at(B::BitArray, i) = @inbounds _at(B.bits, i)
_put!(B::BitArray, x, i) = @inbounds _put!(B.bits, x, i)
_like(::BitArray, items::Array{Bool}) = _as_bits(items)
