# Sorting, and searching what is sorted. Every algorithm that a program asks for is one stable
# merge sort, which is a valid result for each of them.

struct Algorithm end
const QuickSort = Algorithm()
const MergeSort = Algorithm()
const InsertionSort = Algorithm()

# The test of whether one item goes strictly before another.
function _ordering(lt, by, rev)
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

function sort!(v::AbstractVector; lt = isless, by = identity, rev = false, alg = nothing)
    _merge_sort!(v, _ordering(lt, by, rev))
end

function sort(v::AbstractVector; lt = isless, by = identity, rev = false, alg = nothing)
    _merge_sort!(_mutable_copy(v), _ordering(lt, by, rev))
end

function sort(A::AbstractArray; dims::Integer, lt = isless, by = identity, rev = false, alg = nothing)
    before = _ordering(lt, by, rev)
    mapslices(line -> _merge_sort!(line, before), A; dims)
end

function sort!(A::AbstractArray; dims::Integer, lt = isless, by = identity, rev = false, alg = nothing)
    copyto!(A, sort(A; dims, lt, by, rev))
end

function sortperm(v::AbstractVector; lt = isless, by = identity, rev = false, alg = nothing)
    before = _ordering(lt, by, rev)
    _merge_sort!(collect(1:length(v)), (i, j) -> before(@inbounds(_at(v, i)), @inbounds(_at(v, j))))
end

function sortslices(A::AbstractMatrix; dims::Integer, lt = isless, by = identity, rev = false)
    dims == 1 ? A[sortperm(eachrow(A); lt, by, rev), :] : A[:, sortperm(eachcol(A); lt, by, rev)]
end

sortperm!(places::AbstractVector, v::AbstractVector; order...) = copyto!(places, sortperm(v; order...))
partialsort!(v::AbstractVector, k; order...) = k isa Integer ? sort!(v; order...)[k] : view(sort!(v; order...), k)
partialsort(v::AbstractVector, k; order...) = partialsort!(collect(v), k; order...)
partialsortperm(v::AbstractVector, k; order...) = sortperm(v; order...)[k]

function issorted(itr; lt = isless, by = identity, rev = false)
    before = _ordering(lt, by, rev)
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

function searchsortedfirst(v::AbstractVector, x; lt = isless, by = identity, rev = false)
    before = _ordering(lt, by, rev)
    _partition_point(item -> before(item, x), v)
end

function searchsortedlast(v::AbstractVector, x; lt = isless, by = identity, rev = false)
    before = _ordering(lt, by, rev)
    _partition_point(item -> !before(x, item), v) - 1
end

function searchsorted(v::AbstractVector, x; lt = isless, by = identity, rev = false)
    searchsortedfirst(v, x; lt, by, rev):searchsortedlast(v, x; lt, by, rev)
end

insorted(x, v::AbstractVector; lt = isless, by = identity, rev = false) = !isempty(searchsorted(v, x; lt, by, rev))

# Permutations

isperm(p) = sort(collect(p)) == 1:length(p)
invperm(p::AbstractVector) = isperm(p) ? sortperm(p) : throw(ArgumentError("argument is not a permutation"))
permute!(v::AbstractVector, p::AbstractVector) = copyto!(v, v[p])
invpermute!(v::AbstractVector, p::AbstractVector) = setindex!(v, v, p)
