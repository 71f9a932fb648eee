# Equality, order and hashing of collections. Collections that are `isequal` hash alike, whatever
# their types: a range as the vector of its elements, a set in any order.

==(a::Tuple, b::Tuple) = length(a) == length(b) && _all_match(==, a, b)
==(a::AbstractArray, b::AbstractArray) = _same_size(a, b) && _all_match(==, a, b)
==(a::NamedTuple, b::NamedTuple) = keys(a) === keys(b) && _all_match(==, a, b)
==(a::Pair, b::Pair) = (a.first == b.first) & (a.second == b.second)
==(a::AbstractSet, b::AbstractSet) = length(a) == length(b) && issubset(a, b)
==(a::AbstractDict, b::AbstractDict) = _same_entries(==, a, b)

isequal(a::Tuple, b::Tuple) = length(a) == length(b) && _all_match(isequal, a, b)
isequal(a::AbstractArray, b::AbstractArray) = _same_size(a, b) && _all_match(isequal, a, b)
isequal(a::NamedTuple, b::NamedTuple) = keys(a) === keys(b) && _all_match(isequal, a, b)
isequal(a::Pair, b::Pair) = isequal(a.first, b.first) && isequal(a.second, b.second)
isequal(a::AbstractDict, b::AbstractDict) = _same_entries(isequal, a, b)

_same_size(a::AbstractVector, b::AbstractVector) = length(a) == length(b)
_same_size(a, b) = size(a) === size(b)

function _all_match(same, a, b)
    result = true
    for i in 1:length(a)
        answer = same(@inbounds(_at(a, i)), @inbounds(_at(b, i)))
        if answer isa Missing
            result = answer
        elseif !answer
            return false
        end
    end
    result
end

function _same_entries(same, a, b)
    length(a) == length(b) || return false
    result = true
    for entry in a
        other = get(b, entry.first, _Absent())
        other isa _Absent && return false
        result &= same(entry.second, other)
        result === false && return false
    end
    result
end

isless(a::Tuple, b::Tuple) = _precedes(isless, isequal, a, b)
isless(a::Pair, b::Pair) = isless((a.first, a.second), (b.first, b.second))
isless(a::NamedTuple, b::NamedTuple) = isless(values(a), values(b))
isless(a::AbstractVector, b::AbstractVector) = cmp(a, b) < 0
<(a::Tuple, b::Tuple) = _precedes(<, ==, a, b)

function _precedes(less, same, a, b)
    length(b) == 0 && return false
    length(a) == 0 && return true
    x = @inbounds a[1]
    y = @inbounds b[1]
    same(x, y) ? _precedes(less, same, _all_but_first(a...), _all_but_first(b...)) : less(x, y)
end

function cmp(a::AbstractVector, b::AbstractVector)
    for i in 1:min(length(a), length(b))
        x = @inbounds _at(a, i)
        y = @inbounds _at(b, i)
        isequal(x, y) || return isless(x, y) ? -1 : 1
    end
    cmp(length(a), length(b))
end

const _Collection = Union{Tuple,NamedTuple,AbstractArray,Pair,AbstractSet,AbstractDict}

hash(items::_Collection, h::UInt64) = _hash_into(_hash(items), h)

function _hash(items::Union{Tuple,NamedTuple,AbstractArray})
    code = 17
    for x in items
        code = Core.mix(code, _hash(x))
    end
    code
end

_hash(p::Pair) = Core.mix(_hash(p.first), _hash(p.second))

function _hash(items::Union{AbstractSet,AbstractDict})
    code = 19
    for x in items
        code += Core.mix(0, _hash(x))
    end
    code
end

function isapprox(a::AbstractArray, b::AbstractArray; atol::Real = 0, rtol::Real = _tolerance(a, b, atol))
    distance = LinearAlgebra_norm(a - b)
    isfinite(distance) || return _all_match((x, y) -> isapprox(x, y; atol, rtol), a, b)
    distance <= max(atol, rtol * max(LinearAlgebra_norm(a), LinearAlgebra_norm(b)))
end

function _tolerance(a, b, atol)
    T = promote_type(eltype(a), eltype(b))
    atol > 0 || T <: Integer ? 0.0 : T <: Float32 ? sqrt(2.0^-23) : sqrt(2.0^-52)
end
