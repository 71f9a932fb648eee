# What every collection gets from `iterate`: its traits, its ends, membership and destructuring.
#
# The collections are written for the analysis as well as for runs. Three habits follow from that:
# - `@inbounds` covers one access at a time. Around a call of the user's function it would hide
#   that call's failure.
# - A tuple is walked by a recursion that carries the part `done` so far. Each step then has its
#   own argument types, so the analysis keeps the elements apart, where a loop would join them.
# - A loop over several collections hands each to a function. Nested loops would pair the state of one
#   with another.
# - A vector whose length is known is allocated at that length, so that index checks can be proved.

# Stands for an optional argument that was left out, where `nothing` would be a valid value.
struct _Absent end

abstract type IteratorSize end
struct HasLength <: IteratorSize end
struct HasShape{N} <: IteratorSize end
struct SizeUnknown <: IteratorSize end
struct IsInfinite <: IteratorSize end

IteratorSize(x) = IteratorSize(typeof(x))
IteratorSize(::Type) = HasLength()
IteratorSize(::Type{<:AbstractArray{T,N}}) where {T,N} = HasShape{N}()

abstract type IteratorEltype end
struct HasEltype <: IteratorEltype end
struct EltypeUnknown <: IteratorEltype end

IteratorEltype(x) = IteratorEltype(typeof(x))
IteratorEltype(::Type) = HasEltype()

# The size of what `collect` makes of `itr`, or `nothing` if only iterating can tell.
_shape(itr) = _declared_shape(IteratorSize(itr), itr)
_shape(A::AbstractArray) = size(A)
_shape(items::Union{Tuple,AbstractString}) = (length(items),)
_shape(::Union{Number,AbstractChar}) = ()

_declared_shape(::HasLength, itr) = (Int64(length(itr)),)
_declared_shape(::HasShape, itr) = size(itr)
_declared_shape(::Union{SizeUnknown,IsInfinite}, itr) = nothing

_is_endless(itr) = IteratorSize(itr) isa IsInfinite
_has_eltype(itr) = IteratorEltype(itr) isa HasEltype

eltype(x) = eltype(typeof(x))
eltype(::Type) = Any

# A number or a character is a collection of itself.
const _Atom = Union{Number,AbstractChar}

iterate(x::_Atom) = (x, nothing)
iterate(::_Atom, state) = nothing
length(::_Atom) = 1
size(::_Atom) = ()
ndims(::_Atom) = 0
firstindex(::_Atom) = 1
lastindex(::_Atom) = 1
eltype(::Type{T}) where {T<:_Atom} = T
size(::_Atom, d::Integer) = 1
keys(::Number) = OneTo(1)
eachindex(::Number) = OneTo(1)
axes(::_Atom) = ()
axes(::Number, d::Integer) = OneTo(1)
getindex(x::_Atom) = x
getindex(x::_Atom, i::Integer) = i == 1 ? x : _out_of_bounds(x, i)

isempty(itr) = iterate(itr) === nothing
isempty(items::Union{AbstractArray,Tuple}) = length(items) == 0

function first(itr)
    next = iterate(itr)
    next === nothing && _bad_argument("collection must be non-empty")
    next[1]
end

first(A::AbstractArray) = A[1]
first(s::AbstractString) = s[1]
first(t::Tuple) = t[1]
first(::Tuple{}) = _bad_argument("tuple must be non-empty")
last(items) = items[lastindex(items)]

first(itr, n::Integer) = collect(Iterators_take(itr, n))
first(v::AbstractVector, n::Integer) = v[1:min(_amount(n), length(v))]
first(v::Vector, n::Integer) = _stretch_of(v, 1, min(_amount(n), length(v)))
last(v::Vector, n::Integer) = _stretch_of(v, max(1, length(v) - _amount(n) + 1), min(Int64(n), length(v)))
last(itr, n::Integer) = last(vec(collect(itr)), n)
last(v::AbstractVector, n::Integer) = v[max(1, length(v) - _amount(n) + 1):length(v)]

_amount(n) = n < 0 ? _bad_argument("Number of elements must be non-negative") : Int64(n)

function only(itr)
    next = iterate(itr)
    next === nothing && _bad_argument("Collection is empty, must contain exactly 1 element")
    if iterate(itr, next[2]) !== nothing
        _bad_argument("Collection has multiple elements, must contain exactly 1 element")
    end
    next[1]
end

function in(x, itr)
    found = false
    for item in itr
        same = item == x
        if same isa Missing
            found = same
        elseif same
            return true
        end
    end
    found
end

in(itr) = Fix2(in, itr)
const (∈) = in
∉(x, itr) = !in(x, itr)
∉(itr) = Fix2(∉, itr)
∋(itr, x) = in(x, itr)
∌(itr, x) = !in(x, itr)
∋(x) = Fix2(∋, x)
∌(x) = Fix2(∌, x)

function foreach(f, itr)
    for x in itr
        f(x)
    end
end

function foreach(f, itr, other, more...)
    for xs in zip(itr, other, more...)
        f(xs...)
    end
end

values(itr) = Core.values(itr)
rest(itr, state...) = collect(Iterators_rest(itr, state...))

# The right side of `a, b = x`, as something to index from 1 to `n`.
_unpack(x::Union{Tuple,Vector,NamedTuple}, n) = x
_unpack(itr, n) = _unpack_from(itr, n, iterate(itr), ())

function _unpack_from(itr, n, next, done)
    next === nothing && _out_of_bounds(itr, length(done) + 1)
    items = (done..., next[1])
    length(items) >= n ? items : _unpack_from(itr, n, iterate(itr, next[2]), items)
end

# What `b` takes in `a, b... = x`.
_rest(itr, from) = collect(Iterators_drop(itr, from - 1))
_rest(t::Tuple, from) = _slice(t, from, length(t), ())
_rest(s::AbstractString, from) = SubString(s, nextind(s, 0, from))

# For `a..., b, c = x`: all but the last `n` items, and those.
_split_rest(items, n) = (items[1:length(items)-n], items[length(items)-n+1:end])
_split_rest(s::AbstractString, n) = (chop(s; tail=n), last(s, n))

# The arguments that `x...` stands for.
_splat(x::Union{Tuple,Vector}) = Core.values(x)
_splat(x::_Atom) = (x,)
_splat(nt::NamedTuple) = values(nt)

function _splat(itr)
    items = Core.vector(Any, 0)
    for x in itr
        Core.vector_push(items, x)
    end
    items
end

# A box with one value, which broadcasting takes as a scalar.
abstract type Ref{T} end

mutable struct RefValue{T} <: Ref{T}
    x::T
    RefValue{T}() where {T} = new{T}()
    RefValue{T}(x) where {T} = new{T}(x)
end

Ref(x) = RefValue{typeof(x)}(x)
Ref{T}() where {T} = RefValue{T}()
Ref{T}(x) where {T} = RefValue{T}(x)
getindex(box::RefValue) = box.x
isassigned(box::RefValue) = Core.is_assigned(box, :x)
length(::Ref) = 1
iterate(box::Ref) = (box[], nothing)
iterate(::Ref, state) = nothing
eltype(::Type{<:Ref{T}}) where {T} = T

function setindex!(box::RefValue, x)
    box.x = x
    box
end
