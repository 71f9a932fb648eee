# Cartesian indices, and the arrays of all the indices of an array.

struct CartesianIndex{N}
    I::Dims{N}
    CartesianIndex(subscripts::Tuple) = new{length(subscripts)}(subscripts)
end

CartesianIndex(subscripts::Integer...) = CartesianIndex(subscripts)
CartesianIndex{N}(subscripts::Integer...) where {N} = CartesianIndex(subscripts)::CartesianIndex{N}
Tuple(i::CartesianIndex) = i.I
length(::CartesianIndex{N}) where {N} = N
getindex(i::CartesianIndex, d::Integer) = i.I[d]
broadcastable(i::CartesianIndex) = Ref(i)

+(a::CartesianIndex{N}, b::CartesianIndex{N}) where {N} = CartesianIndex(map(+, a.I, b.I))
-(a::CartesianIndex{N}, b::CartesianIndex{N}) where {N} = CartesianIndex(map(-, a.I, b.I))
-(a::CartesianIndex) = CartesianIndex(map(-, a.I))
*(k::Integer, a::CartesianIndex) = CartesianIndex(map(i -> k * i, a.I))
*(a::CartesianIndex, k::Integer) = k * a
min(a::CartesianIndex{N}, b::CartesianIndex{N}) where {N} = CartesianIndex(map(min, a.I, b.I))
max(a::CartesianIndex{N}, b::CartesianIndex{N}) where {N} = CartesianIndex(map(max, a.I, b.I))
zero(a::CartesianIndex) = 0 * a
oneunit(a::CartesianIndex) = CartesianIndex(map(one, a.I))
one(a::CartesianIndex) = oneunit(a)
zero(::Type{CartesianIndex{N}}) where {N} = CartesianIndex(ntuple(_ -> 0, N))
oneunit(::Type{CartesianIndex{N}}) where {N} = CartesianIndex(ntuple(_ -> 1, N))
isless(a::CartesianIndex{N}, b::CartesianIndex{N}) where {N} = isless(reverse(a.I), reverse(b.I))
_hash(i::CartesianIndex) = _hash(i.I)

function show(io::IO, i::CartesianIndex)
    print(io, "CartesianIndex")
    show(io, i.I)
end

struct CartesianIndices{N,R} <: AbstractArray{CartesianIndex{N},N}
    indices::R
    function CartesianIndices(extents::Tuple)
        ranges = map(_as_axis, extents)
        new{length(ranges),typeof(ranges)}(ranges)
    end
end

_as_axis(n::Integer) = OneTo(n)
_as_axis(r::OrdinalRange) = r

CartesianIndices(A::AbstractArray) = CartesianIndices(size(A))
(:)(a::CartesianIndex{N}, b::CartesianIndex{N}) where {N} = CartesianIndices(map(UnitRange, a.I, b.I))
size(R::CartesianIndices) = map(length, R.indices)
_at(R::CartesianIndices, i) = CartesianIndex(map(_at, R.indices, _subscripts(size(R), i)))
in(i::CartesianIndex{N}, R::CartesianIndices{N}) where {N} = all(map(in, i.I, R.indices))

function show(io::IO, R::CartesianIndices)
    print(io, "CartesianIndices(")
    show(io, map(r -> r isa OneTo ? r.stop : r, R.indices))
    print(io, ")")
end

LinearIndices(dims::Tuple) = _view(OneTo(_volume(dims)), (OneTo(_volume(dims)), dims))
LinearIndices(A::AbstractArray) = LinearIndices(size(A))
