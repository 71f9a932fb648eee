# Sorting, and searching what is sorted. Every algorithm that a program asks for is one stable
# merge sort, which is a valid result for each of them.

struct Algorithm end
const QuickSort = Algorithm()
const MergeSort = Algorithm()
const InsertionSort = Algorithm()

struct ForwardOrdering end
struct ReverseOrdering end
const Forward = ForwardOrdering()
const Reverse = ReverseOrdering()

# The test of whether one item goes strictly before another.
function _ordering(lt, by, rev, order)
    order isa ReverseOrdering && return _ordering((a, b) -> lt(b, a), by, rev, nothing)
    before = by === identity ? lt : (a, b) -> lt(by(a), by(b))
    rev === true ? (a, b) -> before(b, a) : before
end

# Merges runs of 1, 2, 4… items, back and forth between `v` and a spare vector.
function _merge_sort!(v::Vector{T}, before) where {T}
    n = length(v)
    source = v
    dest = Core.vector(T, n)
    width = 1
    while width < n
        _merge_runs!(dest, source, width, before)
        spare = source
        source = dest
        dest = spare
        width += width
    end
    source === v ? v : Core.vector_move(v, 1, source, 1, n)
end

function _merge_runs!(dest, source, width, before)
    n = length(source)
    left = left_end = right = right_end = 1
    for k in 1:n
        if k == right_end
            left = k
            left_end = right = min(k + width, n + 1)
            right_end = min(right + width, n + 1)
        end
        if right < right_end && (left == left_end || before(@inbounds(source[right]), @inbounds(source[left])))
            @inbounds dest[k] = source[right]
            right += 1
        else
            @inbounds dest[k] = source[left]
            left += 1
        end
    end
end

function _merge_sort!(v::AbstractVector, before)
    sorted = _merge_sort!(collect(v), before)
    for i in 1:length(sorted)
        @inbounds _put!(v, sorted[i], i)
    end
    v
end

function sort!(v::AbstractVector; lt = isless, by = identity, rev = false, order = nothing, alg = nothing)
    _merge_sort!(v, _ordering(lt, by, rev, order))
end

function sort(v::AbstractVector; lt = isless, by = identity, rev = false, order = nothing, alg = nothing)
    _merge_sort!(_mutable_copy(v), _ordering(lt, by, rev, order))
end

sort(A::AbstractArray; dims::Integer, options...) = mapslices(line -> sort!(line; options...), A; dims)
sort!(A::AbstractArray; dims::Integer, options...) = copyto!(A, sort(A; dims, options...))

function sortperm(v::AbstractVector; lt = isless, by = identity, rev = false, order = nothing, alg = nothing)
    before = _ordering(lt, by, rev, order)
    _merge_sort!(collect(1:length(v)), (i, j) -> before(@inbounds(_at(v, i)), @inbounds(_at(v, j))))
end

function sortslices(A::AbstractMatrix; dims::Integer, options...)
    dims == 1 ? A[sortperm(eachrow(A); options...), :] : A[:, sortperm(eachcol(A); options...)]
end

sortperm!(places::AbstractVector, v::AbstractVector; options...) = copyto!(places, sortperm(v; options...))
partialsort!(v::AbstractVector, k; options...) = k isa Integer ? sort!(v; options...)[k] : view(sort!(v; options...), k)
partialsort(v::AbstractVector, k; options...) = partialsort!(collect(v), k; options...)
partialsortperm(v::AbstractVector, k; options...) = sortperm(v; options...)[k]

function issorted(itr; lt = isless, by = identity, rev = false, order = nothing)
    before = _ordering(lt, by, rev, order)
    next = iterate(itr)
    while next !== nothing
        previous = next[1]
        next = iterate(itr, next[2])
        next !== nothing && before(next[1], previous) && return false
    end
    true
end

# The first position whose item fails `test`, where those that pass all come first.
function _partition_point(test, v)
    low = 1
    high = length(v) + 1
    while low < high
        middle = (low + high) >> 1
        if test(@inbounds(_at(v, middle)))
            low = middle + 1
        else
            high = middle
        end
    end
    low
end

function searchsortedfirst(v::AbstractVector, x; lt = isless, by = identity, rev = false, order = nothing)
    before = _ordering(lt, by, rev, order)
    _partition_point(item -> before(item, x), v)
end

function searchsortedlast(v::AbstractVector, x; lt = isless, by = identity, rev = false, order = nothing)
    before = _ordering(lt, by, rev, order)
    _partition_point(item -> !before(x, item), v) - 1
end

function searchsorted(v::AbstractVector, x; lt = isless, by = identity, rev = false, order = nothing)
    searchsortedfirst(v, x; lt, by, rev, order):searchsortedlast(v, x; lt, by, rev, order)
end

insorted(x, v::AbstractVector; options...) = !isempty(searchsorted(v, x; options...))

# Permutations

isperm(p) = sort(vec(collect(p))) == 1:length(p)
invperm(p::AbstractVector) = isperm(p) ? sortperm(p) : _bad_argument("argument is not a permutation")
invperm(p::Tuple) = _as_long_as(p, invperm(collect(p)))
permute!(v::AbstractVector, p::AbstractVector) = copyto!(v, v[p])
invpermute!(v::AbstractVector, p::AbstractVector) = setindex!(v, v, p)
