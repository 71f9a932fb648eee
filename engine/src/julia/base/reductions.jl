# Reductions and running totals. They start from the first item, so the result has its type.

function _fold(f, op, itr, init)
    init isa _Absent || return _fold_on(f, op, init, itr, iterate(itr))
    next = iterate(itr)
    next === nothing && return _fold_of_nothing(f, op, itr)
    _fold_on(f, op, _alone(op, f(next[1])), itr, iterate(itr, next[2]))
end

# The result for one item, which has the type of the results for more.
_alone(op, x) = Core.second(op, x)
_alone(::typeof(+), x::Bool) = Int64(x)
_alone(::typeof(*), c::Char) = Core.concatenate(c)

function _fold_on(f, op, result, itr, next)
    while next !== nothing
        result = op(result, f(next[1]))
        next = iterate(itr, next[2])
    end
    result
end

# A sum or a product, which takes small integers as 64 bits wide.
function _total(f, op, itr, init)
    init isa _Absent || return _fold_on(f, op, init, itr, iterate(itr))
    next = iterate(itr)
    next === nothing && return _wide_for(op, _fold_of_nothing(f, op, itr))
    _fold_on(f, op, _wide_for(op, _alone(op, f(next[1]))), itr, iterate(itr, next[2]))
end

_wide_for(op, x) = Core.second(op, x)
_wide_for(::typeof(+), x::Bool) = Int64(x)
_wide_for(op, x::Union{Int8,Int16,Int32}) = Int64(x)
_wide_for(op, x::Union{UInt8,UInt16,UInt32}) = UInt64(x)

# Julia knows the result for no items only where it can tell their type without calling `f`.
function _fold_of_nothing(f, op, itr)
    f === identity && itr isa Generator && return _fold_of_nothing(itr.f, op, itr.iter)
    if (f === identity || _keeps_type(f)) && _has_eltype(itr)
        neutral = _neutral(op, eltype(itr))
        neutral === nothing || return neutral
    end
    _bad_argument("reducing over an empty collection is not allowed; consider supplying `init` to the reducer")
end

_keeps_type(f) = f isa typeof(abs) || f isa typeof(abs2)

_neutral(op, T) = nothing
_neutral(::typeof(+), T) = T === Union{} ? nothing : zero(T)
_neutral(::typeof(*), T) = T === Union{} ? 1 : T <: Union{AbstractString,AbstractChar} ? "" : one(T)
_neutral(::typeof(&), T) = T === Bool ? true : nothing
_neutral(::typeof(|), T) = T === Bool ? false : nothing

# An operation with its operands exchanged, for a fold from the right.
struct _Swapped{F}
    op::F
end

(swapped::_Swapped)(a, b) = swapped.op(b, a)
_neutral(swapped::_Swapped, T) = _neutral(swapped.op, T)

# Applies `reducer` to all of `itr`, or to each of its slices along `dims`.
_over(reducer, f, op, itr, init, ::Union{_Absent,Colon}) = reducer(f, op, itr, init)

function _over(reducer, f, op, A, init, dims)
    _map_slices(slice -> reducer(f, op, slice, init), A, dims)
end

# The array of `f` of each slice along `dims`, which has the extent 1 in those dimensions.
function _map_slices(f, A::AbstractArray, dims)
    extents = size(A)
    reduced = ntuple(d -> d in dims ? 1 : @inbounds(extents[d]), ndims(A))
    slices = [Core.vector(eltype(A), 0) for _ in 1:_volume(reduced)]
    for i in 1:length(A)
        @inbounds Core.vector_push(slices[_stretched_position(reduced, extents, i)], _at(A, i))
    end
    _shaped(map(f, slices), reduced)
end

const _Joiner = Union{typeof(vcat),typeof(hcat)}

foldl(op, itr; init = _Absent()) = _fold(identity, op, itr, init)
foldr(op, itr; init = _Absent()) = mapfoldr(identity, op, itr; init)
mapfoldl(f, op, itr; init = _Absent()) = _fold(f, op, itr, init)
mapfoldr(f, op, itr; init = _Absent()) = _fold(f, _Swapped(op), Iterators_reverse(itr), init)
reduce(op, itr; init = _Absent(), dims = _Absent()) = _over(_fold, identity, op, itr, init, dims)
reduce(op::_Joiner, pieces::AbstractVector{<:AbstractArray}; init = _Absent()) = _fold(op, op, pieces, init)
mapreduce(f, op, itr; init = _Absent(), dims = _Absent()) = _over(_fold, f, op, itr, init, dims)
mapreduce(f, op, a, b, more...; init = _Absent()) = _fold(identity, op, map(f, a, b, more...), init)

sum(itr; init = _Absent(), dims = _Absent()) = _over(_total, identity, +, itr, init, dims)
sum(f, itr; init = _Absent(), dims = _Absent()) = _over(_total, f, +, itr, init, dims)
prod(itr; init = _Absent(), dims = _Absent()) = _over(_total, identity, *, itr, init, dims)
prod(f, itr; init = _Absent(), dims = _Absent()) = _over(_total, f, *, itr, init, dims)
maximum(itr; init = _Absent(), dims = _Absent()) = _over(_fold, identity, max, itr, init, dims)
maximum(f, itr; init = _Absent(), dims = _Absent()) = _over(_fold, f, max, itr, init, dims)
minimum(itr; init = _Absent(), dims = _Absent()) = _over(_fold, identity, min, itr, init, dims)
minimum(f, itr; init = _Absent(), dims = _Absent()) = _over(_fold, f, min, itr, init, dims)
extrema(itr; init = _Absent(), dims = _Absent()) = extrema(identity, itr; init, dims)

function extrema(f, itr; init = _Absent(), dims = _Absent())
    _over(_fold, x -> _twice(f(x)), _hull, itr, init, dims)
end

sum!(dest::AbstractArray, A::AbstractArray) = sum!(identity, dest, A)
sum!(f, dest::AbstractArray, A::AbstractArray) = copyto!(dest, sum(f, A; dims = _flat_dims(dest, A)))
prod!(dest::AbstractArray, A::AbstractArray) = prod!(identity, dest, A)
prod!(f, dest::AbstractArray, A::AbstractArray) = copyto!(dest, prod(f, A; dims = _flat_dims(dest, A)))
any!(dest::AbstractArray, A::AbstractArray) = any!(identity, dest, A)
any!(f, dest::AbstractArray, A::AbstractArray) = copyto!(dest, any(f, A; dims = _flat_dims(dest, A)))
all!(dest::AbstractArray, A::AbstractArray) = all!(identity, dest, A)
all!(f, dest::AbstractArray, A::AbstractArray) = copyto!(dest, all(f, A; dims = _flat_dims(dest, A)))
maximum!(dest::AbstractArray, A::AbstractArray) = maximum!(identity, dest, A)
maximum!(f, dest::AbstractArray, A::AbstractArray) = copyto!(dest, maximum(f, A; dims = _flat_dims(dest, A)))
minimum!(dest::AbstractArray, A::AbstractArray) = minimum!(identity, dest, A)
minimum!(f, dest::AbstractArray, A::AbstractArray) = copyto!(dest, minimum(f, A; dims = _flat_dims(dest, A)))

_flat_dims(dest, A) = [d for d in 1:ndims(A) if _extent(dest, d) == 1]
_twice(x) = (x, x)
_hull(a, b) = (min(a[1], b[1]), max(a[2], b[2]))

count(itr; init = 0, dims = _Absent()) = _over(_count, identity, +, itr, init, dims)
count(f, itr; init = 0, dims = _Absent()) = _over(_count, f, +, itr, init, dims)

function _count(f, op, itr, n)
    for x in itr
        if f(x)
            n += 1
        end
    end
    n
end

any(itr; dims = _Absent()) = _over(_decide, identity, true, itr, false, dims)
any(f, itr; dims = _Absent()) = _over(_decide, f, true, itr, false, dims)
all(itr; dims = _Absent()) = _over(_decide, identity, false, itr, true, dims)
all(f, itr; dims = _Absent()) = _over(_decide, f, false, itr, true, dims)

# Stops at the first item for which `f` gives `decisive`.
function _decide(f, decisive, itr, result)
    for x in itr
        answer = f(x)
        if answer isa Missing
            result = answer
        elseif answer ? decisive : !decisive
            return decisive
        end
    end
    result
end

# The greatest or least `f(x)`, with the key of the first `x` that gives it.
findmax(items; dims = _Absent()) = _find_best(identity, isless, items, dims)
findmin(items; dims = _Absent()) = _find_best(identity, _is_worse_minimum, items, dims)
findmax(f, items) = _best(f, isless, items, keys(items))
findmin(f, items) = _best(f, _is_worse_minimum, items, keys(items))
argmax(items; dims = _Absent()) = _find_best(identity, isless, items, dims)[2]
argmin(items; dims = _Absent()) = _find_best(identity, _is_worse_minimum, items, dims)[2]
argmax(f, itr) = _fold(x -> (f(x), x), (a, b) -> isless(a[1], b[1]) ? b : a, itr, _Absent())[2]
argmin(f, itr) = _fold(x -> (f(x), x), (a, b) -> _is_worse_minimum(a[1], b[1]) ? b : a, itr, _Absent())[2]

_find_best(f, is_worse, items, ::_Absent) = _best(f, is_worse, items, keys(items))

function _find_best(f, is_worse, A, dims)
    best = _map_slices(places -> _best(i -> A[i], is_worse, places, places), keys(A), dims)
    (map(first, best), map(last, best))
end

function _best(f, is_worse, items, places)
    better(a, b) = is_worse(a[1], b[1]) ? b : a
    _fold(entry -> (f(entry[1]), entry[2]), better, zip(values(items), places), _Absent())
end

# NaN wins a search for the least, as it does one for the greatest.
_is_worse_minimum(a, b) = a isa AbstractFloat && isnan(a) ? false : (b isa AbstractFloat && isnan(b)) || isless(b, a)

# Running totals

struct Accumulate{F,I,T}
    op::F
    itr::I
    init::T
end

Iterators_accumulate(op, itr; init = _Absent()) = Accumulate(op, itr, init)
length(a::Accumulate) = length(a.itr)
_shape(a::Accumulate) = _shape(a.itr)
IteratorSize(::Type{Accumulate{F,I,T}}) where {F,I,T} = IteratorSize(I)
_has_eltype(::Accumulate) = false

function iterate(a::Accumulate)
    next = iterate(a.itr)
    next === nothing && return nothing
    init = a.init
    total = init isa _Absent ? _alone(a.op, next[1]) : a.op(init, next[1])
    (total, (total, next[2]))
end

function iterate(a::Accumulate, state)
    next = iterate(a.itr, state[2])
    next === nothing && return nothing
    total = a.op(state[1], next[1])
    (total, (total, next[2]))
end

# The operations whose result has the type of their operands, so that it is known even for no items.
const _Closed = Union{typeof(+),typeof(*),typeof(min),typeof(max)}

function accumulate(op, itr; init = _Absent(), dims = _Absent())
    dims isa _Absent || return mapslices(line -> _collect_widening(Accumulate(op, line, init)), itr; dims)
    itr isa AbstractArray{<:_Machine} && init isa _Absent && op isa _Closed && isempty(itr) && return similar(itr)
    itr isa Tuple ? _running(op, init, itr, ()) : _collect_widening(Accumulate(op, itr, init))
end

function _running(op, total, t, done)
    length(done) >= length(t) && return done
    x = @inbounds t[length(done)+1]
    next = total isa _Absent ? _alone(op, x) : op(total, x)
    _running(op, next, t, (done..., next))
end

accumulate!(op, dest, itr; init = _Absent(), dims = _Absent()) = copyto!(dest, accumulate(op, itr; init, dims))
cumsum(itr; dims = _Absent()) = accumulate(+, _all_wide(+, itr); dims)
cumprod(itr; dims = _Absent()) = accumulate(*, _all_wide(*, itr); dims)
cumsum!(dest, itr; dims = _Absent()) = copyto!(dest, cumsum(itr; dims))
cumprod!(dest, itr; dims = _Absent()) = copyto!(dest, cumprod(itr; dims))
_all_wide(op, itr) = Generator(x -> _wide_for(op, x), itr)
_all_wide(op, A::AbstractArray{<:_Machine}) = Core.second(op, A)
_all_wide(op, items::Union{AbstractArray,Tuple}) = map(x -> _wide_for(op, x), items)

diff(v::AbstractVector) = collect(_differences(v))
diff(v::AbstractVector{T}) where {T<:_Machine} = _typed_collect(T, _differences(v))
diff(A::AbstractArray; dims::Integer) = mapslices(diff, A; dims)
_differences(v) = (@inbounds(_at(v, i + 1)) - @inbounds(_at(v, i)) for i in 1:length(v)-1)
