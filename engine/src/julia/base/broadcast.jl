# Broadcasting. Each dot call makes its own result: nested ones are not fused.

const _Scalar = Union{Number,AbstractChar,AbstractString,Symbol,Nothing,Missing,Function,Type,Pair,Regex,Enum,IO}

broadcastable(x::Union{_Scalar,AbstractArray,Tuple,Ref}) = Core.values(x)
broadcastable(itr) = collect(itr)

function broadcastable(::Union{AbstractDict,NamedTuple})
    _bad_argument("broadcasting over dictionaries and `NamedTuple`s is reserved")
end

broadcast(f, x) = _broadcast(f, broadcastable(x))
broadcast(f, a, b) = _broadcast(f, broadcastable(a), broadcastable(b))

function broadcast(f, args...)
    operands = map(broadcastable, args)
    dims = _common_size(operands...)
    element(i) = f(map(x -> _stretched_at(x, dims, i), operands)...)
    _has_array(operands...) ? _broadcast_array(element, dims) : dims === () ? element(1) : ntuple(element, dims[1])
end

_broadcast(f, A::AbstractArray) = _packed(_collect_widening(Generator(f, A)))
_broadcast(f, t::Tuple) = map(f, t)
_broadcast(f, x) = f(_unboxed(x))

function _broadcast(f, a, b)
    if !(b isa Union{AbstractArray,Tuple})
        right = _unboxed(b)
        return _broadcast(x -> f(x, right), a)
    elseif !(a isa Union{AbstractArray,Tuple})
        left = _unboxed(a)
        return _broadcast(y -> f(left, y), b)
    end
    a isa Tuple && b isa Tuple && length(a) == length(b) && return map(f, a, b)
    dims = _common_size(a, b)
    element(i) = f(_stretched_at(a, dims, i), _stretched_at(b, dims, i))
    _has_array(a, b) ? _broadcast_array(element, dims) : ntuple(element, dims[1])
end

_broadcast_array(element, dims) = _packed(_shaped(map(element, OneTo(_volume(dims))), dims))

_packed(A) = Core.values(A)
_packed(A::Array{Bool}) = _as_bits(A)

_unboxed(x) = Core.values(x)
_unboxed(box::Ref) = box[]

_has_array() = false
_has_array(x, more...) = x isa AbstractArray || _has_array(more...)

_operand_size(x) = ()
_operand_size(A::AbstractArray) = size(A)
_operand_size(t::Tuple) = (length(t),)

_common_size() = ()
_common_size(x, more...) = _stretch(_operand_size(x), _common_size(more...))

function _stretch(a, b)
    length(a) == 0 && return b
    length(b) == 0 && return a
    m = a[1]
    n = b[1]
    m == n || m == 1 || n == 1 || throw(DimensionMismatch("arrays could not be broadcast to a common size"))
    (m == 1 ? n : m, _stretch(tail(a), tail(b))...)
end

# The element of an operand that goes with position `i` of a result of size `dims`.
_stretched_at(x, dims, i) = _unboxed(x)

function _stretched_at(items::Union{AbstractArray,Tuple}, dims, i)
    length(dims) == 1 && return @inbounds _at(items, length(items) == 1 ? 1 : i)
    @inbounds _at(items, _stretched_position(_operand_size(items), dims, i))
end

function _stretched_position(extents, dims, i)
    position = 1
    stride = 1
    rest = i - 1
    for d in 1:length(extents)
        extent = @inbounds extents[d]
        extent == 1 || (position += @inbounds(rem(rest, extent)) * stride)
        stride *= extent
        rest = @inbounds div(rest, dims[d])
    end
    position
end

function _broadcast_into!(dest::AbstractArray, value)
    operand = broadcastable(value)
    operand isa Union{AbstractArray,Tuple} || return fill!(dest, _unboxed(operand))
    dims = size(dest)
    extents = _operand_size(operand)
    for d in 1:length(extents)
        extent = @inbounds extents[d]
        fits = extent == 1 || extent == _extent(dest, d)
        fits || throw(DimensionMismatch("array could not be broadcast to match destination"))
    end
    # A view on either side may overlap the other.
    source = dest isa SubArray || operand isa SubArray ? collect(operand) : operand
    for i in 1:length(dest)
        x = _stretched_at(source, dims, i)
        @inbounds _put!(dest, x, i)
    end
    dest
end

function _broadcast_assign!(A, value, indices...)
    is_part = A isa AbstractArray && !(indices isa Tuple{Vararg{Integer}} && eltype(A) <: AbstractArray)
    _broadcast_into!(is_part ? view(A, indices...) : A[indices...], value)
end

broadcast!(f, dest::AbstractArray, args...) = _broadcast_into!(dest, broadcast(f, args...))
