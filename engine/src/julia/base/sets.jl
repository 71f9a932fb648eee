# Sets, and the set operations on any collections.

abstract type AbstractSet{T} end

struct Set{T} <: AbstractSet{T}
    dict::Dict{T,Nothing}
    Set{T}() where {T} = new{T}(Dict{T,Nothing}())
end

Set{T}(itr) where {T} = union!(Set{T}(), itr)
Set() = Set{Any}()
Set(itr) = _has_eltype(itr) ? Set{eltype(itr)}(itr) : Set(collect(itr))

length(s::Set) = s.dict.count
in(x, s::Set) = _entry(s.dict, x, _hash(x)) > 0
iterate(s::Set) = _member_step(s.dict, _first_live(s.dict))
iterate(s::Set, i) = _member_step(s.dict, _live_from(s.dict, i))
_member_step(d, i) = i == 0 ? nothing : (@inbounds(d.keys[i]), i + 1)
copy(s::Set) = Core.new(typeof(s), copy(s.dict))
push!(s::Set, x) = (s.dict[x] = nothing; s)
delete!(s::Set, x) = (delete!(s.dict, x); s)
empty!(s::Set) = (empty!(s.dict); s)
pop!(s::Set) = isempty(s) ? _bad_argument("set must be non-empty") : pop!(s.dict).first

function pop!(s::Set, x, default = _Absent())
    i = _entry(s.dict, x, _hash(x))
    i == 0 && return default isa _Absent ? throw(KeyError(x)) : default
    _remove!(s.dict, i)
    @inbounds s.dict.keys[i]
end

function in!(x, s::AbstractSet)
    x in s && return true
    push!(s, x)
    false
end

eltype(::AbstractSet{T}) where {T} = T
eltype(::Type{<:AbstractSet{T}}) where {T} = T
isempty(s::AbstractSet) = length(s) == 0
empty(s::AbstractSet, T::Type = eltype(s)) = Set{T}()
copy(s::AbstractSet) = union!(empty(s), s)
copy!(dest::AbstractSet, source::AbstractSet) = dest === source ? dest : union!(empty!(dest), source)
filter(f, s::AbstractSet) = union!(empty(s), Filter(f, s))

function filter!(f, s::AbstractSet)
    for x in collect(s)
        f(x) || delete!(s, x)
    end
    s
end

convert(t::Type{T}, s::T) where {T<:AbstractSet} = Core.second(t, s)
convert(::Type{T}, s::AbstractSet) where {T<:AbstractSet} = T(s)

# An operation gives a set if its first operand is one, and otherwise a vector without repeats.
_empty_like(::AbstractSet, T) = Set{T}()
_empty_like(itr, T) = Core.vector(T, 0)

_common_eltype(itr) = eltype(itr)
_common_eltype(itr, more...) = promote_type(eltype(itr), _common_eltype(more...))

# The items of `itr`, in a collection that can hold those of the other operands too.
_gathered(itr, more...) = union!(_empty_like(itr, _common_eltype(itr, more...)), itr)

_as_set(s::AbstractSet) = s
_as_set(itr) = Set(itr)

union(itr, more...) = union!(_empty_like(itr, _common_eltype(itr, more...)), itr, more...)
intersect(itr, more...) = intersect!(_gathered(itr, more...), more...)
setdiff(s::AbstractSet, more...) = setdiff!(union(s), more...)
setdiff(itr, more...) = setdiff!(_gathered(itr, more...), more...)
symdiff(itr, more...) = symdiff!(_gathered(itr, more...), more...)
const (∪) = union
const (∩) = intersect

function _for_each(change!, s, itr)
    for x in itr
        change!(s, x)
    end
end

function union!(s::AbstractSet, itrs...)
    for itr in itrs
        _for_each(push!, s, itr)
    end
    s
end

function union!(v::AbstractVector, itrs...)
    for itr in itrs
        append!(v, itr)
    end
    unique!(v)
end

intersect!(items::Union{AbstractSet,AbstractVector}, itrs...) = _sift!(items, itrs, true)
setdiff!(v::AbstractVector, itrs...) = _sift!(v, itrs, false)

function setdiff!(s::AbstractSet, itrs...)
    for itr in itrs
        _for_each(delete!, s, itr)
    end
    s
end

# Keeps the items whose membership in each of `itrs` is as `wanted`.
function _sift!(items, itrs, wanted)
    for itr in itrs
        members = _as_set(itr)
        filter!(x -> (x in members) == wanted, items)
    end
    items isa AbstractVector ? unique!(items) : items
end

function symdiff!(s::AbstractSet, itrs...)
    for itr in itrs
        _for_each(_toggle!, s, Set(itr))
    end
    s
end

function symdiff!(v::AbstractVector, itrs...)
    kept = symdiff!(Set(v), itrs...)
    filter!(in(kept), union!(v, itrs...))
end

_toggle!(s, x) = x in s ? delete!(s, x) : push!(s, x)

function issubset(a, b)
    members = b isa AbstractArray && !(b isa AbstractRange) ? Set(b) : b
    for x in a
        x in members || return false
    end
    true
end

const (⊆) = issubset
⊇(a, b) = issubset(b, a)
⊈(a, b) = !issubset(a, b)
⊉(a, b) = !issubset(b, a)
⊊(a, b) = issubset(a, b) && !issubset(b, a)
⊋(a, b) = b ⊊ a
issetequal(a, b) = issubset(a, b) && issubset(b, a)
isdisjoint(a, b) = !any(in(_as_set(b)), a)
issubset(b) = Fix2(issubset, b)
⊇(b) = Fix2(⊇, b)
⊈(b) = Fix2(⊈, b)
⊉(b) = Fix2(⊉, b)
⊊(b) = Fix2(⊊, b)
⊋(b) = Fix2(⊋, b)
issetequal(b) = Fix2(issetequal, b)
isdisjoint(b) = Fix2(isdisjoint, b)
<(a::AbstractSet, b::AbstractSet) = a ⊊ b
<=(a::AbstractSet, b::AbstractSet) = a ⊆ b
