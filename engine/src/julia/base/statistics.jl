# The everyday part of the module `Statistics`.

# `statistic` of all the items as a vector, or of each slice along `dims`.
_summarize(statistic, itr, ::Union{_Absent,Colon}) = statistic(vec(collect(itr)))
_summarize(statistic, A, dims) = _map_slices(statistic, A, dims)

Statistics_mean(itr; dims = _Absent()) = dims isa _Absent ? _mean(itr) : _summarize(_mean, itr, dims)
Statistics_mean(f, itr; dims = _Absent()) = _summarize(v -> _mean(map(f, v)), itr, dims)
Statistics_median(itr; dims = _Absent()) = _summarize(_median, itr, dims)
Statistics_median!(v::AbstractVector) = _median(v)
Statistics_varm(itr, mean; corrected::Bool = true) = Statistics_var(itr; corrected, mean)
Statistics_stdm(itr, mean; corrected::Bool = true) = Statistics_std(itr; corrected, mean)
Statistics_middle(a::Number, b::Number) = a / 2 + b / 2
Statistics_middle(itr) = Statistics_middle(extrema(itr)...)

_mean(v::AbstractArray) = sum(v) / length(v)

# The filter makes `collect` do without `length`, which the iterator may lack.
_mean(itr) = _mean(collect(Filter(_ -> true, itr)))

function _median(v)
    n = length(v)
    n == 0 && _bad_argument("median of an empty array is undefined")
    sort!(v)
    greatest = @inbounds v[n]
    greatest isa Missing && return greatest
    greatest isa AbstractFloat && isnan(greatest) && return greatest
    Statistics_middle(@inbounds(v[(n+1)>>1]), @inbounds(v[n>>1+1]))
end

function Statistics_var(itr; corrected::Bool = true, mean = nothing, dims = _Absent())
    _summarize(v -> _variance(v, corrected, mean), itr, dims)
end

function Statistics_std(itr; corrected::Bool = true, mean = nothing, dims = _Absent())
    _summarize(v -> _root(_variance(v, corrected, mean)), itr, dims)
end

function _variance(v, corrected, mean)
    center = mean === nothing ? _mean(v) : mean
    sum(map(x -> abs2(x - center), v)) / max(length(v) - corrected, 0)
end

function Statistics_cov(a::AbstractVector, b::AbstractVector = a; corrected::Bool = true)
    LinearAlgebra_dot(b .- _mean(b), a .- _mean(a)) / (length(a) - corrected)
end

function Statistics_cor(a::AbstractVector, b::AbstractVector)
    clamp(Statistics_cov(a, b) / _root(Statistics_cov(a) * Statistics_cov(b)), -1, 1)
end

Statistics_quantile(itr, ps) = map(p -> Statistics_quantile(itr, p), ps)

# Interpolates between the two nearest items.
function Statistics_quantile(itr, p::Real)
    0 <= p <= 1 || _bad_argument("input probability out of [0,1] range")
    v = sort!(vec(collect(itr)))
    isempty(v) && _bad_argument("empty data vector")
    place = (length(v) - 1) * p + 1
    below = floor(Int64, place)
    low = @inbounds v[below]
    high = @inbounds v[min(below + 1, length(v))]
    low + (place - below) * (high - low)
end
