# Dictionaries. They iterate in the order of insertion, where Julia's order is unspecified.

abstract type AbstractDict{K,V} end

# The entries lie in `keys`, `vals` and `hashes`. Those of one bucket form a chain, from `heads`
# through `links`, that ends at 0. A deleted entry has the link -1, and stays until the table is
# rebuilt, so deleting while iterating is safe. No live entry lies before `floor`.
mutable struct Dict{K,V} <: AbstractDict{K,V}
    keys::Vector{K}
    vals::Vector{V}
    hashes::Vector{Int64}
    links::Vector{Int64}
    heads::Vector{Int64}
    count::Int64
    floor::Int64
    function Dict{K,V}() where {K,V}
        hashes = Core.vector(Int64, 0)
        links = Core.vector(Int64, 0)
        new{K,V}(Core.vector(K, 0), Core.vector(V, 0), hashes, links, Core.vect(0, 0, 0), 0, 1)
    end
end

Dict{K,V}(itr) where {K,V} = _insert_all!(Dict{K,V}(), itr)
Dict{K,V}(entry::Pair) where {K,V} = _insert_all!(Dict{K,V}(), (entry,))
Dict{K,V}(entries::Pair...) where {K,V} = _insert_all!(Dict{K,V}(), entries)
Dict() = Dict{Any,Any}()
Dict(entries::Pair{K,V}...) where {K,V} = _insert_all!(Dict{K,V}(), entries)
Dict(entries::Pair...) = _insert_all!(Dict{eltype(map(first, entries)),eltype(map(last, entries))}(), entries)
Dict(entry::Pair{K,V}) where {K,V} = _insert_all!(Dict{K,V}(), (entry,))
Dict(itr) = _dict_of(collect(itr))

_dict_of(entries::Array{Pair{K,V}}) where {K,V} = Dict{K,V}(entries)
_dict_of(entries::Array{Tuple{K,V}}) where {K,V} = Dict{K,V}(entries)
_dict_of(entries) = Dict{eltype(map(first, entries)),eltype(map(last, entries))}(entries)

function _insert_all!(d, entries)
    for (key, x) in entries
        d[key] = x
    end
    d
end

_bucket(d, code) = @inbounds(Core.modulo(code, length(d.heads))) + 1

# The entry that has `key`, or 0.
function _entry(d, key, code)
    i = @inbounds d.heads[_bucket(d, code)]
    while i > 0
        @inbounds(d.hashes[i]) == code && isequal(@inbounds(d.keys[i]), key) && return i
        i = @inbounds d.links[i]
    end
    0
end

function setindex!(d::Dict{K,V}, value, given_key) where {K,V}
    key = convert(K, given_key)
    given_key isa K || isequal(key, given_key) || _invalid_key(K)
    x = convert(V, value)
    code = _hash(key)
    i = _entry(d, key, code)
    if i > 0
        @inbounds d.keys[i] = key
        @inbounds d.vals[i] = x
        return d
    end
    length(d.keys) >= length(d.heads) && _rebuild!(d)
    Core.vector_push(d.keys, key)
    Core.vector_push(d.vals, x)
    Core.vector_push(d.hashes, code)
    Core.vector_push(d.links, 0)
    _link!(d, length(d.keys))
    d.count += 1
    d
end

_invalid_key(K) = _bad_argument(Core.concatenate("not a valid key for type ", Core.type_name(K)))

function _link!(d, i)
    bucket = _bucket(d, @inbounds(d.hashes[i]))
    @inbounds d.links[i] = d.heads[bucket]
    @inbounds d.heads[bucket] = i
end

# Drops the deleted entries, and makes room for as many again as are left.
function _rebuild!(d)
    heads = Core.vector_resize(d.heads, 2 * d.count + 7)
    for bucket in 1:length(heads)
        @inbounds heads[bucket] = 0
    end
    kept = 0
    for i in 1:length(d.keys)
        @inbounds(d.links[i]) < 0 && continue
        kept += 1
        @inbounds d.keys[kept] = d.keys[i]
        @inbounds d.vals[kept] = d.vals[i]
        @inbounds d.hashes[kept] = d.hashes[i]
        _link!(d, kept)
    end
    _truncate!(d, kept)
end

function _truncate!(d, n)
    Core.vector_resize(d.keys, n)
    Core.vector_resize(d.vals, n)
    Core.vector_resize(d.hashes, n)
    Core.vector_resize(d.links, n)
    d.floor = 1
    d
end

# Deletes entry `i`, and gives its value.
function _remove!(d, i)
    chain = d.heads
    place = _bucket(d, @inbounds(d.hashes[i]))
    while @inbounds(chain[place]) != i
        place = @inbounds chain[place]
        chain = d.links
    end
    @inbounds chain[place] = d.links[i]
    @inbounds d.links[i] = -1
    d.count -= 1
    @inbounds d.vals[i]
end

# The first live entry from `i` on, or 0.
function _live_from(d, i)
    while i <= length(d.links)
        @inbounds(d.links[i]) >= 0 && return i
        i += 1
    end
    0
end

# Raising the floor keeps a loop that deletes the first entry each time from being quadratic.
function _first_live(d)
    i = _live_from(d, d.floor)
    i > 0 && (d.floor = i)
    i
end

iterate(d::Dict) = _pair_step(d, _first_live(d))
iterate(d::Dict, i) = _pair_step(d, _live_from(d, i))

function _pair_step(d::Dict{K,V}, i) where {K,V}
    i == 0 ? nothing : (@inbounds(Core.new(Pair{K,V}, d.keys[i], d.vals[i])), i + 1)
end

length(d::Dict) = d.count
haskey(d::Dict, key) = _entry(d, key, _hash(key)) > 0

function getindex(d::Dict, key)
    i = _entry(d, key, _hash(key))
    i > 0 ? @inbounds(d.vals[i]) : throw(KeyError(key))
end

function get(d::Dict, key, default)
    i = _entry(d, key, _hash(key))
    i > 0 ? @inbounds(d.vals[i]) : default
end

function getkey(d::Dict, key, default)
    i = _entry(d, key, _hash(key))
    i > 0 ? @inbounds(d.keys[i]) : default
end

function delete!(d::Dict, key)
    i = _entry(d, key, _hash(key))
    i > 0 && _remove!(d, i)
    d
end

function pop!(d::Dict, key, default = _Absent())
    i = _entry(d, key, _hash(key))
    i > 0 ? _remove!(d, i) : default isa _Absent ? throw(KeyError(key)) : default
end

function pop!(d::Dict)
    i = _first_live(d)
    i == 0 && _bad_argument("dict must be non-empty")
    Core.new(eltype(d), @inbounds(d.keys[i]), _remove!(d, i))
end

function empty!(d::Dict)
    d.count = 0
    _rebuild!(_truncate!(d, 0))
end

function copy(d::Dict)
    Core.new(typeof(d), copy(d.keys), copy(d.vals), copy(d.hashes), copy(d.links), copy(d.heads), d.count, 1)
end

# What follows holds for any dictionary that has `iterate`, `length`, `get` and `setindex!`.

eltype(::Type{<:AbstractDict{K,V}}) where {K,V} = Pair{K,V}
keytype(::Type{<:AbstractDict{K,V}}) where {K,V} = K
valtype(::Type{<:AbstractDict{K,V}}) where {K,V} = V
keytype(::AbstractDict{K,V}) where {K,V} = K
valtype(::AbstractDict{K,V}) where {K,V} = V
isempty(d::AbstractDict) = length(d) == 0
haskey(d::AbstractDict, key) = !(get(d, key, _Absent()) isa _Absent)
pairs(d::AbstractDict) = d
eachindex(d::AbstractDict) = keys(d)
empty(d::AbstractDict, V::Type = valtype(d)) = empty(d, keytype(d), V)
empty(::AbstractDict, K::Type, V::Type) = Dict{K,V}()
copy(d::AbstractDict) = merge!(empty(d), d)
copy!(dest::AbstractDict, source::AbstractDict) = dest === source ? dest : merge!(empty!(dest), source)
push!(d::AbstractDict, entry::Pair) = setindex!(d, entry.second, entry.first)
getindex(d::AbstractDict, a, b, more...) = d[(a, b, more...)]
setindex!(d::AbstractDict, x, a, b, more...) = setindex!(d, x, (a, b, more...))
_shape(items::Union{AbstractDict,AbstractSet}) = (length(items),)

function getindex(d::AbstractDict, key)
    x = get(d, key, _Absent())
    x isa _Absent ? throw(KeyError(key)) : x
end

function get(make::Union{Function,Type}, items::Union{AbstractDict,AbstractArray,Tuple,NamedTuple}, key)
    x = get(items, key, _Absent())
    x isa _Absent ? make() : x
end

function get!(d::AbstractDict, key, default)
    x = get(d, key, _Absent())
    x isa _Absent ? _set_default!(d, key, default) : x
end

function get!(make::Union{Function,Type}, d::AbstractDict, key)
    x = get(d, key, _Absent())
    x isa _Absent ? _set_default!(d, key, make()) : x
end

function _set_default!(d, key, default)
    x = convert(valtype(d), default)
    d[key] = x
    x
end

function in(entry, d::AbstractDict)
    entry isa Pair || error("AbstractDict collections only contain Pairs; use `haskey` to look for a key")
    x = get(d, entry.first, _Absent())
    x isa _Absent ? false : x == entry.second
end

filter(f, d::AbstractDict) = _insert_all!(empty(d), Filter(f, d))

function filter!(f, d::AbstractDict)
    for entry in collect(d)
        f(entry) || delete!(d, entry.first)
    end
    d
end

merge(d::AbstractDict, others::AbstractDict...) = merge!(_common_dict(d, others...), d, others...)
mergewith(f, d::AbstractDict, others::AbstractDict...) = mergewith!(f, _common_dict(d, others...), d, others...)
merge(f::Function, d::AbstractDict, others::AbstractDict...) = mergewith(f, d, others...)
merge!(f::Function, d::AbstractDict, others::AbstractDict...) = mergewith!(f, d, others...)
mergewith(f) = (dicts...) -> mergewith(f, dicts...)
mergewith!(f) = (dicts...) -> mergewith!(f, dicts...)

_common_dict(d) = Dict{keytype(d),valtype(d)}()

function _common_dict(d, more...)
    other = _common_dict(more...)
    Dict{promote_type(keytype(d), keytype(other)),promote_type(valtype(d), valtype(other))}()
end

function merge!(d::AbstractDict, others::AbstractDict...)
    for other in others
        _insert_all!(d, other)
    end
    d
end

function mergewith!(f, d::AbstractDict, others::AbstractDict...)
    for other in others
        _combine_all!(f, d, other)
    end
    d
end

function _combine_all!(f, d, entries)
    for (key, x) in entries
        old = get(d, key, _Absent())
        d[key] = old isa _Absent ? x : f(old, x)
    end
end

convert(t::Type{T}, d::T) where {T<:AbstractDict} = Core.second(t, d)
convert(::Type{T}, d::AbstractDict) where {T<:AbstractDict} = T(d)

struct KeySet{K,D} <: AbstractSet{K}
    dict::D
end

struct ValueIterator{D}
    dict::D
end

keys(d::AbstractDict) = KeySet{keytype(d),typeof(d)}(d)
values(d::AbstractDict) = ValueIterator(d)
length(part::Union{KeySet,ValueIterator}) = length(part.dict)
eltype(::Type{ValueIterator{D}}) where {D} = valtype(D)
in(key, part::KeySet) = haskey(part.dict, key)
iterate(part::KeySet) = _key_step(iterate(part.dict))
iterate(part::KeySet, state) = _key_step(iterate(part.dict, state))
iterate(part::ValueIterator) = _value_step(iterate(part.dict))
iterate(part::ValueIterator, state) = _value_step(iterate(part.dict, state))
_key_step(next) = next === nothing ? nothing : (next[1].first, next[2])
_value_step(next) = next === nothing ? nothing : (next[1].second, next[2])

function map!(f, part::ValueIterator)
    for (key, x) in part.dict
        part.dict[key] = f(x)
    end
    part
end
