# Tuples, named tuples and pairs.

const NTuple{N,T} = Tuple{Vararg{T,N}}

length(t::Union{Tuple,NamedTuple}) = Core.nfields(t)
lastindex(t::Union{Tuple,NamedTuple}) = Core.nfields(t)
firstindex(::Union{Tuple,NamedTuple}) = 1
getindex(t::Tuple, i::Int64) = Core.getfield(t, i)
getindex(t::Tuple, i::Integer) = Core.getfield(t, Int64(i))
getindex(t::Tuple, r::AbstractUnitRange) = _slice(t, first(r), last(r), ())
getindex(t::Tuple, indices::AbstractVector) = Tuple(collect(t)[indices])
getindex(t::Tuple, ::Colon) = t
get(t::Tuple, i::Integer, default) = 1 <= i <= length(t) ? @inbounds(t[i]) : default
keys(t::Tuple) = OneTo(length(t))
eachindex(t::Tuple) = OneTo(length(t))
eachindex(t::Tuple, other::Tuple) = OneTo(max(length(t), length(other)))
eachindex(nt::NamedTuple) = keys(nt)
empty(::Tuple) = ()
axes(t::Tuple) = (OneTo(length(t)),)

iterate(t::Union{Tuple,NamedTuple}) = length(t) == 0 ? nothing : (@inbounds(t[1]), 2)
iterate(t::Union{Tuple,NamedTuple}, i::Int64) = i > length(t) ? nothing : (@inbounds(t[i]), i + 1)

eltype(::Tuple{}) = Union{}
eltype(t::Tuple) = _joined_type(t...)

function eltype(T::Type{<:Union{Tuple,NamedTuple}})
    Core.is_concrete(T) ? _from_left(promote_typejoin, Union{}, fieldtypes(T)) : Any
end

eltype(::Type{Tuple{Vararg{T}}}) where {T} = T
eltype(nt::NamedTuple) = eltype(values(nt))

_joined_type(::T, ::T...) where {T} = T
_joined_type(x, more...) = promote_typejoin(typeof(x), _joined_type(more...))

function _slice(t, from, to, done)
    i = from + length(done)
    i > to ? done : _slice(t, from, to, (done..., t[i]))
end

_all_but_first(x, rest...) = rest
tail(t::Tuple) = _all_but_first(t...)
tail(::Tuple{}) = _bad_argument("Cannot call tail on an empty tuple.")
front(t::Tuple) = _slice(t, 1, length(t) - 1, ())
front(::Tuple{}) = _bad_argument("Cannot call front on an empty tuple.")

reverse(t::Tuple) = _reversed(t...)
_reversed() = ()
_reversed(x, more...) = (_reversed(more...)..., x)

Tuple(itr) = (itr...,)
(::Type{T})(itr) where {T<:Tuple} = convert(T, (itr...,))

function ntuple(f, n::Integer)
    n < 0 && _bad_argument("tuple length should be ≥ 0")
    _tabulate(f, n, ())
end

ntuple(f, ::Val{N}) where {N} = _tabulate(f, N, ())
_tabulate(f, n, done) = length(done) >= n ? done : _tabulate(f, n, (done..., f(length(done) + 1)))

map(f, t::Tuple) = _map_tuple(f, t, ())
map(f, a::Tuple, b::Tuple) = _map_tuples(f, a, b, ())
map(f, a::Tuple, b::Tuple, c::Tuple) = map((xy, z) -> f(xy[1], xy[2], z), map(tuple, a, b), c)
filter(f, t::Tuple) = Tuple(filter(f, collect(t)))

# Tuples of the same length as `t`, which is more than the analysis could tell from `Tuple(items)`.
_as_long_as(t, items) = ntuple(i -> @inbounds(items[i]), length(t))
sort(t::Tuple; options...) = _as_long_as(t, sort!(collect(t); options...))
circshift(t::Tuple, shift::Integer) = _as_long_as(t, circshift(collect(t), shift))

function _map_tuple(f, t, done)
    length(done) >= length(t) && return done
    x = @inbounds t[length(done)+1]
    _map_tuple(f, t, (done..., f(x)))
end

function _map_tuples(f, a, b, done)
    i = length(done) + 1
    (i > length(a) || i > length(b)) && return done
    x = @inbounds a[i]
    y = @inbounds b[i]
    _map_tuples(f, a, b, (done..., f(x, y)))
end

function setindex(t::Tuple, x, i::Integer)
    1 <= i <= length(t) || _out_of_bounds(t, i)
    (_slice(t, 1, i - 1, ())..., x, _slice(t, i + 1, length(t), ())...)
end

convert(t::Type{T}, x::T) where {T<:Tuple} = Core.second(t, x)
convert(::Type{T}, t::Tuple) where {T<:Tuple} = _convert_fields(T, t, ())::T

function _convert_fields(T, x, done)
    length(done) >= length(x) && return done
    i = length(done) + 1
    _convert_fields(T, x, (done..., convert(Core.field_type(T, i), @inbounds(x[i]))))
end

# Named tuples

NamedTuple() = Core.named_tuple(())
NamedTuple(itr) = merge(NamedTuple(), itr)
NamedTuple{names}(items::Tuple) where {names} = Core.named_tuple(items, names...)
NamedTuple{names}(nt::NamedTuple) where {names} = nt[names]
NamedTuple{names}(itr) where {names} = NamedTuple{names}(Tuple(itr))
NamedTuple{names,T}(itr) where {names,T} = Core.new(NamedTuple{names,T}, T(itr isa NamedTuple ? itr[names] : itr)...)
Tuple(nt::NamedTuple) = values(nt)

getindex(nt::NamedTuple, key::Union{Int64,Symbol}) = Core.getfield(nt, key)
getindex(nt::NamedTuple, names::Union{Tuple,AbstractVector}) = _selected_fields(nt, (;), names...)
_selected_fields(nt, done) = done
_selected_fields(nt, done, name::Symbol, more...) = _selected_fields(nt, Core.with_field(done, name, nt[name]), more...)
setindex(nt::NamedTuple, x, name::Symbol) = Core.with_field(nt, name, x)
haskey(nt::NamedTuple, key::Union{Int64,Symbol}) = Core.has_field(nt, key)
get(nt::NamedTuple, key::Union{Int64,Symbol}, default) = haskey(nt, key) ? @inbounds(nt[key]) : default
values(nt::NamedTuple) = _field_values(nt, ())
keys(nt::NamedTuple) = _field_names(nt, ())
map(f, nt::NamedTuple) = Core.named_tuple(map(f, values(nt)), keys(nt)...)
map(f, a::NamedTuple, b::NamedTuple) = Core.named_tuple(map(f, values(a), values(b)), _same_keys(a, b)...)
filter(f, nt::NamedTuple) = nt[filter(name -> f(nt[name]), keys(nt))]
reverse(nt::NamedTuple) = Core.named_tuple(reverse(values(nt)), reverse(keys(nt))...)
structdiff(a::NamedTuple, b::NamedTuple) = a[filter(name -> !haskey(b, name), keys(a))]
_same_keys(a, b) = keys(a) === keys(b) ? keys(a) : _bad_argument("Named tuple names do not match.")

function _field_values(x, done)
    length(done) >= Core.nfields(x) && return done
    _field_values(x, (done..., @inbounds(Core.getfield(x, length(done) + 1))))
end

function _field_names(x, done)
    length(done) >= Core.nfields(x) && return done
    _field_names(x, (done..., @inbounds(Core.field_name(typeof(x), length(done) + 1))))
end

merge(nt::NamedTuple) = nt
merge(nt::NamedTuple, other::NamedTuple) = _with_fields(nt, other, ())
merge(nt::NamedTuple, other::Pairs) = merge(nt, other.data)
merge(nt::NamedTuple, a, b, more...) = merge(merge(nt, a), b, more...)

function merge(nt::NamedTuple, itr)
    for (name, x) in itr
        nt = Core.with_field(nt, name::Symbol, x)
    end
    nt
end

function _with_fields(nt, other, done)
    length(done) >= length(other) && return nt
    i = length(done) + 1
    name = @inbounds Core.field_name(typeof(other), i)
    _with_fields(Core.with_field(nt, name, @inbounds(other[i])), other, (done..., name))
end

_keywords(nt, more) = merge(nt, more)

convert(t::Type{T}, x::T) where {T<:NamedTuple} = Core.second(t, x)

function convert(::Type{T}, nt::NamedTuple) where {T<:NamedTuple}
    Core.new(T, _convert_fields(T, nt, ())...)
end

# Pairs

struct Pair{A,B}
    first::A
    second::B
end

=>(a, b) = Pair(a, b)
first(p::Pair) = p.first
last(p::Pair) = p.second
length(::Pair) = 2
firstindex(::Pair) = 1
lastindex(::Pair) = 2
getindex(p::Pair, i::Int64) = Core.getfield(p, i)
iterate(p::Pair) = (p.first, 2)
iterate(p::Pair, i::Int64) = i == 2 ? (p.second, 3) : nothing
eltype(::Type{Pair{A,B}}) where {A,B} = Union{A,B}
reverse(p::Pair{A,B}) where {A,B} = Pair{B,A}(p.second, p.first)
_unpack(p::Pair, n) = (p.first, p.second)
_splat(p::Pair) = (p.first, p.second)

convert(t::Type{T}, x::T) where {T<:Pair} = Core.second(t, x)
convert(::Type{T}, p::Pair) where {T<:Pair} = T(p.first, p.second)

function promote_rule(::Type{Pair{A,B}}, ::Type{Pair{C,D}}) where {A,B,C,D}
    Pair{promote_type(A, C),promote_type(B, D)}
end

# An array, a tuple or a named tuple, seen as a dictionary from its indices.
struct Pairs{K,V,A} <: AbstractDict{K,V}
    data::A
end

pairs(items) = Generator(key -> Pair(key, items[key]), keys(items))
pairs(nt::NamedTuple) = Pairs{Symbol,eltype(nt),typeof(nt)}(nt)
pairs(items::Union{Tuple,AbstractArray}) = Pairs{keytype(items),eltype(items),typeof(items)}(items)
pairs(::IndexLinear, A::AbstractArray) = pairs(vec(A))
pairs(::IndexCartesian, A::AbstractArray) = Generator(i -> Pair(i, A[i]), CartesianIndices(A))

keytype(::Tuple) = Int64
keytype(::NamedTuple) = Symbol
valtype(items::Union{Tuple,NamedTuple}) = eltype(items)
length(p::Pairs) = length(p.data)
_shape(p::Pairs{K,V,<:AbstractArray}) where {K,V} = size(p.data)
keys(p::Pairs) = keys(p.data)
values(p::Pairs) = p.data
getindex(p::Pairs, key) = p.data[key]
haskey(p::Pairs, key) = key in keys(p.data)
get(p::Pairs, key, default) = get(p.data, key, default)

function iterate(p::Pairs{K,V}, i::Int64 = 1) where {K,V}
    i > length(p.data) && return nothing
    (Pair{K,V}(_key_at(p.data, i), @inbounds(_at(p.data, i))), i + 1)
end

# The key of the element at position `i`, which is known to exist.
_key_at(::Union{Tuple,AbstractVector}, i) = i
_key_at(A::AbstractArray, i) = CartesianIndex(_subscripts(size(A), i))
_key_at(nt::NamedTuple, i) = @inbounds Core.field_name(typeof(nt), i)
_at(t::Union{Tuple,NamedTuple}, i) = Core.getfield(t, i)
