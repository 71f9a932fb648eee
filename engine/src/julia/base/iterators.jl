# Lazy iterators: `zip`, `enumerate`, and the module `Iterators`.
#
# Several take their state as `state...`, so that one method serves the first step and the others.

struct Enumerate{I}
    itr::I
end

enumerate(itr) = Enumerate(itr)
Iterators_enumerate(itr) = Enumerate(itr)
length(e::Enumerate) = length(e.itr)
size(e::Enumerate) = size(e.itr)
last(e::Enumerate) = (length(e.itr), last(e.itr))
eltype(::Type{Enumerate{I}}) where {I} = Tuple{Int64,eltype(I)}
show(io::IO, e::Enumerate) = _show_list(_show_whole, io, (e.itr,), "enumerate(", ")")
_shape(e::Enumerate) = _shape(e.itr)

function iterate(e::Enumerate)
    next = iterate(e.itr)
    next === nothing ? nothing : ((1, next[1]), (2, next[2]))
end

function iterate(e::Enumerate, state)
    next = iterate(e.itr, state[2])
    next === nothing ? nothing : ((state[1], next[1]), (state[1] + 1, next[2]))
end

struct Zip{Is}
    is::Is
end

zip(itrs...) = Zip(itrs)
Iterators_zip(itrs...) = Zip(itrs)
iterate(z::Zip) = _step_all(z.is, nothing, (), ())
iterate(z::Zip, states) = _step_all(z.is, states, (), ())
eltype(z::Zip) = Tuple{map(eltype, z.is)...}
eltype(::Type{Zip{Is}}) where {Is} = Tuple{map(eltype, fieldtypes(Is))...}
length(z::Zip) = _least_length(z.is...)
size(z::Zip) = _shape(z)
last(z::Zip) = last(collect(z))
show(io::IO, z::Zip) = _show_list(_show_whole, io, z.is, "zip(", ")")
_has_eltype(z::Zip) = _all_have_eltype(z.is...)
_shape(z::Zip) = _shortest(z.is...)

_all_have_eltype() = true
_all_have_eltype(itr, more...) = _has_eltype(itr) && _all_have_eltype(more...)

_least_length() = typemax(Int64)
_least_length(itr, more...) = _is_endless(itr) ? _least_length(more...) : min(length(itr), _least_length(more...))

_shortest(itr) = _shape(itr)

function _shortest(itr, more...)
    a = _shape(itr)
    b = _shortest(more...)
    (a === nothing || b === nothing) && return nothing
    length(a) > 1 && length(a) == length(b) || return (min(_volume(a), _volume(b)),)
    a == b ? a : throw(DimensionMismatch("dimensions must match"))
end

# One step of every iterator: the items and the states, or `nothing` once one of them ends.
function _step_all(itrs, states, items, reached)
    k = length(items) + 1
    k > length(itrs) && return (items, reached)
    itr = @inbounds itrs[k]
    next = states === nothing ? iterate(itr) : iterate(itr, @inbounds(states[k]))
    next === nothing ? nothing : _step_all(itrs, states, (items..., next[1]), (reached..., next[2]))
end

struct ProductIterator{Is}
    iterators::Is
end

product(itrs...) = ProductIterator(itrs)
Iterators_product(itrs...) = ProductIterator(itrs)
eltype(p::ProductIterator) = Tuple{map(eltype, p.iterators)...}
size(p::ProductIterator) = _shape(p)
length(p::ProductIterator) = _volume(map(length, p.iterators))
_has_eltype(p::ProductIterator) = _all_have_eltype(p.iterators...)
_shape(p::ProductIterator) = _joined_shape(p.iterators...)

_joined_shape() = ()

function _joined_shape(itr, more...)
    a = _shape(itr)
    b = _joined_shape(more...)
    a === nothing || b === nothing ? nothing : (a..., b...)
end

function iterate(p::ProductIterator)
    next = _step_all(p.iterators, nothing, (), ())
    next === nothing ? nothing : (next[1], next)
end

function iterate(p::ProductIterator, state)
    next = _carry(p.iterators, state[1], state[2])
    next === nothing ? nothing : (next[1], next)
end

# Counts like an odometer whose first wheel turns fastest.
_carry(::Tuple{}, items, states) = nothing

function _carry(itrs, items, states)
    next = iterate(itrs[1], states[1])
    next === nothing || return ((next[1], tail(items)...), (next[2], tail(states)...))
    others = _carry(tail(itrs), tail(items), tail(states))
    others === nothing && return nothing
    next = iterate(itrs[1])
    next === nothing ? nothing : ((next[1], others[1]...), (next[2], others[2]...))
end

struct Filter{F,I}
    flt::F
    itr::I
end

_Filter(f, itr) = Filter(f, itr)
Iterators_filter(f, itr) = Filter(f, itr)
Iterators_map(f, itr) = Generator(f, itr)
Iterators_map(f, a, b, more...) = Generator(xs -> f(xs...), zip(a, b, more...))
iterate(f::Filter) = _seek(f.flt, f.itr, iterate(f.itr))
iterate(f::Filter, state) = _seek(f.flt, f.itr, iterate(f.itr, state))

# The first step from `next` on whose item passes `test`.
function _seek(test, itr, next)
    while next !== nothing
        test(next[1]) && return next
        next = iterate(itr, next[2])
    end
    nothing
end

struct Flatten{I}
    it::I
end

_Flatten(itr) = Flatten(itr)
Iterators_flatten(itr) = Flatten(itr)
Iterators_flatmap(f, itrs...) = Flatten(Iterators_map(f, itrs...))
iterate(f::Flatten) = _enter(f.it, iterate(f.it))
eltype(f::Flatten) = f.it isa Tuple ? _joined_eltype(f.it...) : eltype(eltype(f.it))
length(f::Flatten{<:Union{Tuple,AbstractArray{<:Tuple}}}) = sum(length, f.it; init = 0)
_has_eltype(f::Flatten) = _has_eltype(f.it) && eltype(f) !== Any

_joined_eltype() = Union{}
_joined_eltype(itr, more...) = promote_typejoin(eltype(itr), _joined_eltype(more...))

function iterate(f::Flatten, state)
    (outer_state, inner, inner_state) = state
    next = iterate(inner, inner_state)
    next === nothing ? _enter(f.it, iterate(f.it, outer_state)) : (next[1], (outer_state, inner, next[2]))
end

function _enter(itr, outer)
    while outer !== nothing
        next = iterate(outer[1])
        next === nothing || return (next[1], (outer[2], outer[1], next[2]))
        outer = iterate(itr, outer[2])
    end
    nothing
end

struct Take{I}
    itr::I
    n::Int64
end

Iterators_take(itr, n::Integer) = Take(itr, _amount(n))
length(t::Take) = _is_endless(t.itr) ? t.n : min(t.n, length(t.itr))

function iterate(t::Take, state = (t.n,))
    state[1] <= 0 && return nothing
    next = iterate(t.itr, tail(state)...)
    next === nothing ? nothing : (next[1], (state[1] - 1, next[2]))
end

struct Drop{I}
    itr::I
    n::Int64
end

Iterators_drop(itr, n::Integer) = Drop(itr, _amount(n))
length(d::Drop) = max(0, length(d.itr) - d.n)
iterate(d::Drop, state) = iterate(d.itr, state)

function iterate(d::Drop)
    next = iterate(d.itr)
    for _ in 1:d.n
        next === nothing && return nothing
        next = iterate(d.itr, next[2])
    end
    next
end

struct TakeWhile{I,F}
    test::F
    itr::I
end

Iterators_takewhile(f, itr) = TakeWhile(f, itr)

function iterate(t::TakeWhile, state...)
    next = iterate(t.itr, state...)
    next !== nothing && t.test(next[1]) ? next : nothing
end

struct DropWhile{I,F}
    test::F
    itr::I
end

Iterators_dropwhile(f, itr) = DropWhile(f, itr)
iterate(d::DropWhile) = _seek(x -> !d.test(x), d.itr, iterate(d.itr))
iterate(d::DropWhile, state) = iterate(d.itr, state)

struct Rest{I,S}
    itr::I
    state::S
end

Iterators_rest(itr) = itr
Iterators_rest(itr, state) = Rest(itr, state)
iterate(r::Rest, state = r.state) = iterate(r.itr, state)

function Iterators_peel(itr)
    next = iterate(itr)
    next === nothing ? nothing : (next[1], Rest(itr, next[2]))
end

struct Cycle{I}
    itr::I
end

Iterators_cycle(itr) = Cycle(itr)
Iterators_cycle(itr, n::Integer) = Flatten(Iterators_repeated(itr, n))
iterate(c::Cycle) = iterate(c.itr)

function iterate(c::Cycle, state)
    next = iterate(c.itr, state)
    next === nothing ? iterate(c.itr) : next
end

struct Repeated{T}
    x::T
end

Iterators_repeated(x) = Repeated(x)
Iterators_repeated(x, n::Integer) = Iterators_take(Repeated(x), n)
iterate(r::Repeated, state...) = (r.x, nothing)
eltype(::Repeated{T}) where {T} = T

struct Count{T,S}
    start::T
    step::S
end

Iterators_countfrom(start = 1, step = one(start)) = Count(start + zero(step), step)
iterate(c::Count, x = c.start) = (x, x + c.step)
eltype(::Count{T}) where {T} = T

struct PartitionIterator{I}
    itr::I
    n::Int64
end

function Iterators_partition(itr, n::Integer)
    n < 1 && _bad_argument("cannot create partitions of a length below 1")
    PartitionIterator(itr, Int64(n))
end

length(p::PartitionIterator) = cld(length(p.itr), p.n)
_has_eltype(::PartitionIterator) = false

function iterate(p::PartitionIterator{<:AbstractArray}, from = 1)
    from > length(p.itr) && return nothing
    part = from:min(from + p.n - 1, length(p.itr))
    (p.itr isa AbstractRange ? p.itr[part] : _view(p.itr, (part, size(part))), from + p.n)
end

function iterate(p::PartitionIterator{<:AbstractString}, from = 1)
    text = _str(p.itr)
    from > ncodeunits(text) && return nothing
    after = _forward(text, from, p.n)
    (_sub(Core.slice(text, from, after)), after)
end

# The state holds the arguments of the next `iterate`, or is `nothing` after the last item.
function iterate(p::PartitionIterator, state = ())
    part = Core.vector(eltype(p.itr), 0)
    while state !== nothing && length(part) < p.n
        next = iterate(p.itr, state...)
        next === nothing || push!(part, next[1])
        state = next === nothing ? nothing : (next[2],)
    end
    isempty(part) ? nothing : (part, state)
end

struct Reversed{I}
    itr::I
end

Iterators_reverse(itr) = Reversed(itr)
Iterators_reverse(items::Union{AbstractRange,Tuple,AbstractString}) = reverse(items)
Iterators_reverse(g::Generator) = Generator(g.f, Iterators_reverse(g.iter))
Iterators_reverse(itr::Union{Enumerate,Zip,Filter}) = Reversed(collect(itr))
last(kept::Filter) = first(Iterators_reverse(kept))
length(r::Reversed) = length(r.itr)
_shape(r::Reversed) = _shape(r.itr)

function iterate(r::Reversed{<:AbstractArray}, i = length(r.itr))
    i < 1 ? nothing : (@inbounds(_at(r.itr, i)), i - 1)
end

# An iterator that remembers how far it has come.
mutable struct Stateful{I}
    itr::I
    next::Any
end

Stateful(itr) = Stateful{typeof(itr)}(itr, iterate(itr))
isempty(s::Stateful) = s.next === nothing

function peek(s::Stateful)
    next = s.next
    next === nothing ? nothing : next[1]
end

function iterate(s::Stateful, state...)
    next = s.next
    next === nothing && return nothing
    s.next = iterate(s.itr, next[2])
    (next[1], nothing)
end

popfirst!(s::Stateful) = first(s)

struct SkipMissing{I}
    itr::I
end

skipmissing(itr) = SkipMissing(itr)
eltype(s::SkipMissing) = nonmissingtype(eltype(s.itr))
keys(s::SkipMissing) = Filter(i -> !ismissing(s.itr[i]), keys(s.itr))
filter(f, s::SkipMissing) = collect(Filter(f, s))

function iterate(s::SkipMissing, state...)
    next = iterate(s.itr, state...)
    while next !== nothing
        x = next[1]
        x isa Missing || return (x, next[2])
        next = iterate(s.itr, next[2])
    end
    nothing
end

# Those that give items of their `itr` as they are.
const _Passing = Union{Filter,Take,Drop,TakeWhile,DropWhile,Rest,Cycle,Reversed,Stateful}

eltype(wrapper::_Passing) = eltype(wrapper.itr)
_has_eltype(wrapper::Union{_Passing,Enumerate}) = _has_eltype(wrapper.itr)
_shape(::Union{Filter,Flatten,Take,Drop,PartitionIterator}) = nothing

IteratorSize(::Type{<:Union{Cycle,Repeated,Count}}) = IsInfinite()
IteratorSize(::Type{<:Union{Filter,Flatten,TakeWhile,DropWhile,Rest,Stateful,SkipMissing}}) = SizeUnknown()
IteratorSize(::Type{Enumerate{I}}) where {I} = IteratorSize(I)
IteratorSize(::Type{Drop{I}}) where {I} = IteratorSize(I) isa HasShape ? HasLength() : IteratorSize(I)

const Iterators_Enumerate = Enumerate
const Iterators_Zip = Zip
const Iterators_ProductIterator = ProductIterator
const Iterators_Filter = Filter
const Iterators_Flatten = Flatten
const Iterators_Take = Take
const Iterators_Drop = Drop
const Iterators_Cycle = Cycle
const Iterators_Reverse = Reversed
const Iterators_Stateful = Stateful
const Iterators_only = only
const Iterators_pairs = pairs
