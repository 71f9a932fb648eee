# `IdDict` and `IdSet`, whose keys count by identity, and `BitSet`, which keeps its integers in order.

struct _Identity
    key::Any
end

_hash(id::_Identity) = Core.object_id(id.key)
isequal(a::_Identity, b::_Identity) = a.key === b.key

struct IdDict{K,V} <: AbstractDict{K,V}
    table::Dict{_Identity,V}
    IdDict{K,V}() where {K,V} = new{K,V}(Dict{_Identity,V}())
end

IdDict{K,V}(itr) where {K,V} = _insert_all!(IdDict{K,V}(), itr)
IdDict{K,V}(entry::Pair) where {K,V} = IdDict{K,V}((entry,))
IdDict{K,V}(entries::Pair...) where {K,V} = IdDict{K,V}(entries)
IdDict() = IdDict{Any,Any}()
IdDict(entry::Pair) = IdDict((entry,))
IdDict(entries::Pair...) = IdDict(entries)

function IdDict(itr)
    entries = collect(itr)
    IdDict{eltype(map(first, entries)),eltype(map(last, entries))}(entries)
end

length(d::IdDict) = length(d.table)
get(d::IdDict, key, default) = get(d.table, _Identity(key), default)
delete!(d::IdDict, key) = (delete!(d.table, _Identity(key)); d)
empty!(d::IdDict) = (empty!(d.table); d)
empty(::IdDict, K::Type, V::Type) = IdDict{K,V}()

function setindex!(d::IdDict{K}, x, key) where {K}
    key isa K || _invalid_key(K)
    d.table[_Identity(key)] = x
    d
end

function pop!(d::IdDict, key, default = _Absent())
    x = default isa _Absent ? d[key] : get(d, key, default)
    delete!(d, key)
    x
end

function iterate(d::IdDict{K,V}, state...) where {K,V}
    next = iterate(d.table, state...)
    next === nothing ? nothing : (Pair{K,V}(next[1].first.key, next[1].second), next[2])
end

struct IdSet{T} <: AbstractSet{T}
    dict::IdDict{T,Nothing}
    IdSet{T}() where {T} = new{T}(IdDict{T,Nothing}())
end

IdSet{T}(itr) where {T} = union!(IdSet{T}(), itr)
IdSet() = IdSet{Any}()
IdSet(itr) = IdSet{eltype(itr)}(itr)
length(s::IdSet) = length(s.dict)
iterate(s::IdSet, state...) = iterate(keys(s.dict), state...)
in(x, s::IdSet) = haskey(s.dict, x)
push!(s::IdSet, x) = (s.dict[x] = nothing; s)
delete!(s::IdSet, x) = (delete!(s.dict, x); s)
empty!(s::IdSet) = (empty!(s.dict); s)
empty(s::IdSet, T::Type = eltype(s)) = IdSet{T}()

struct BitSet <: AbstractSet{Int64}
    members::Vector{Int64}
    BitSet() = new(Core.vector(Int64, 0))
end

BitSet(itr) = union!(BitSet(), itr)
length(s::BitSet) = length(s.members)
iterate(s::BitSet, state...) = iterate(s.members, state...)
last(s::BitSet) = isempty(s) ? _bad_argument("collection must be non-empty") : @inbounds(s.members[end])
empty(::BitSet) = BitSet()
empty!(s::BitSet) = (empty!(s.members); s)
pop!(s::BitSet) = pop!(s.members)
popfirst!(s::BitSet) = popfirst!(s.members)
in(x::Real, s::BitSet) = get(s.members, _place(s, x), nothing) == x
_empty_like(::BitSet, T) = T <: Integer ? BitSet() : Set{T}()
_place(s::BitSet, x) = _partition_point(member -> member < x, s.members)

function push!(s::BitSet, x::Integer)
    i = _place(s, x)
    x in s || @inbounds Core.vector_set(_reopen!(s.members, i, 0, 1), Int64(x), i)
    s
end

function delete!(s::BitSet, x::Integer)
    x in s && _reopen!(s.members, _place(s, x), 1, 0)
    s
end

function pop!(s::BitSet, x::Integer, default = _Absent())
    x in s || return default isa _Absent ? throw(KeyError(x)) : default
    delete!(s, x)
    x
end

show(io::IO, s::BitSet) = _show_list(_show_whole, io, s, "BitSet([", "])")
