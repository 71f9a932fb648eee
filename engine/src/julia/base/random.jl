# Random numbers, and the module Random.
#
# Every generator mixes its seed with a count of its draws. The numbers are not those of Julia's own generators, and a
# program that sets no seed gets the same ones in each run.

abstract type AbstractRNG end

mutable struct MersenneTwister <: AbstractRNG
    seed::Int64
    draws::Int64
    MersenneTwister(seed::Integer=_draw(_default_rng)) = new(_hash(seed), 0)
end

mutable struct Xoshiro <: AbstractRNG
    seed::Int64
    draws::Int64
    Xoshiro(seed::Integer=_draw(_default_rng)) = new(_hash(seed), 0)
end

const _default_rng = Core.new(Xoshiro, 0, 0)

const Random_GLOBAL_RNG = _default_rng
Random_default_rng() = _default_rng
Random_RandomDevice() = Xoshiro()

Random_seed!(seed::Integer=_draw(_default_rng)) = Random_seed!(_default_rng, seed)

function Random_seed!(rng::AbstractRNG, seed::Integer)
    rng.seed, rng.draws = _hash(seed), 0
    rng
end

# Any Int64.
_draw(rng) = Core.mix(rng.draws += 1, rng.seed)

# A raw integer from 0 up to `bound`. Drawing 64 bits more than needed makes the remainder as good as uniform.
function _draw_below(rng, bound)
    bits = _draw(rng)
    while Core.bit_length(bound) > 32 && Core.bit_length(bits) < Core.bit_length(bound) + 60
        bits = _plus(_shift_left(bits, 64), _draw(rng))
    end
    @inbounds Core.modulo(bits, bound)
end

# One value, of a type or from a collection.

_sample(rng, ::Type{Float64}) = Core.ldexp(_draw(rng) >>> 11, -53)
_sample(rng, ::Type{Float32}) = _wrap(Float32, Core.ldexp(_draw(rng) >>> 40, -24))
_sample(rng, ::Type{Bool}) = isodd(_draw(rng))
_sample(rng, ::Type{Char}) = Core.char(_draw_below(rng, 55296))
_sample(rng, T::Type{<:_Word}) = _wrap(T, _plus(_shift_left(_draw(rng), 64), _draw(rng)))
_sample(rng, ::Type{Complex{T}}) where {T} = Complex(_sample(rng, T), _sample(rng, T))
_sample(rng, items::Union{AbstractSet,AbstractDict}) = _sample(rng, collect(items))
_sample(rng, items::Vector) = @inbounds Core.vector_get(items, _draw_index(rng, items))
_sample(rng, items::Tuple) = @inbounds Core.getfield(items, _draw_index(rng, items))
_sample(rng, items::AbstractArray) = items[_draw_index(rng, items)]
_sample(rng, range::AbstractRange) = _sample_range(rng, range)

# A program makes its own type drawable with a method of `rand` for this.
struct SamplerType{T} end

_sample(rng, T::Type) = rand(rng, SamplerType{T}())

function _sample(rng, s::AbstractString)
    isempty(s) && _nothing_to_draw()
    chars = collect(s)
    @inbounds chars[_draw_below(rng, length(chars))+1]
end

function _sample_range(rng, range::UnitRange{T}) where {T<:_Whole}
    isempty(range) && _nothing_to_draw()
    low = _raw(range.start)
    _wrap(T, _plus(low, _draw_below(rng, _plus(_minus(_raw(range.stop), low), 1))))
end

_sample_range(rng, range) = first(range) + step(range) * (_draw_index(rng, range) - 1)
_draw_index(rng, items) = isempty(items) ? _nothing_to_draw() : _draw_below(rng, length(items)) + 1
_nothing_to_draw() = _bad_argument("collection must be non-empty")

const _Source = Union{Type,AbstractArray,AbstractString,AbstractSet,AbstractDict,Tuple}

_sampled_type(source) = source isa Type ? source : eltype(source)

function _filled_by(draw, T, sizes)
    array = Array{T}(undef, sizes...)
    items = array isa Vector ? array : array.data
    for i in 1:length(items)
        @inbounds Core.vector_set(items, draw(), i)
    end
    array
end

rand() = _sample(_default_rng, Float64)
rand(source::_Source) = _sample(_default_rng, source)
rand(rng::AbstractRNG) = _sample(rng, Float64)
rand(rng::AbstractRNG, source::_Source) = _sample(rng, source)
rand(size::Integer, sizes::Integer...) = rand(_default_rng, Float64, size, sizes...)
rand(source::_Source, size::Integer, sizes::Integer...) = rand(_default_rng, source, size, sizes...)
rand(source::_Source, sizes::Tuple) = rand(_default_rng, source, sizes...)
rand(rng::AbstractRNG, size::Integer, sizes::Integer...) = rand(rng, Float64, size, sizes...)

function rand(rng::AbstractRNG, source::_Source, size::Integer, sizes::Integer...)
    _filled_by(() -> _sample(rng, source), _sampled_type(source), (size, sizes...))
end

# The normal distribution, by the method of Box and Muller.
function randn(rng::AbstractRNG=_default_rng)
    Core.sqrt(2 * Random_randexp(rng)) * Core.cos(6.283185307179586 * _sample(rng, Float64))
end

randn(T::Type{<:AbstractFloat}) = T(randn())
randn(T::Type{<:AbstractFloat}, sizes::Integer...) = _filled_by(() -> randn(T), T, sizes)
randn(sizes::Tuple) = randn(sizes...)
randn(size::Integer, sizes::Integer...) = randn(_default_rng, size, sizes...)
randn(rng::AbstractRNG, size::Integer, sizes::Integer...) = _filled_by(() -> randn(rng), Float64, (size, sizes...))
Random_randexp(rng::AbstractRNG=_default_rng) = -Core.log(1.0 - _sample(rng, Float64))
Random_bitrand(sizes::Integer...) = _as_bits(rand(Bool, sizes...))

Random_rand!(array::AbstractArray, source=eltype(array)) = Random_rand!(_default_rng, array, source)

function Random_rand!(rng::AbstractRNG, array::AbstractArray, source=eltype(array))
    for i in eachindex(array)
        array[i] = _sample(rng, source)
    end
    array
end

# Permutations and strings

Random_shuffle!(items::AbstractArray) = Random_shuffle!(_default_rng, items)
Random_shuffle(items::AbstractArray) = Random_shuffle!(_default_rng, collect(items))
Random_shuffle(rng::AbstractRNG, items::AbstractArray) = Random_shuffle!(rng, collect(items))
Random_randperm(count::Integer) = Random_shuffle(1:count)
Random_randperm(rng::AbstractRNG, count::Integer) = Random_shuffle(rng, 1:count)
Random_randsubseq(items::AbstractArray, chance::Real) = filter(_ -> rand() < chance, items)

function Random_shuffle!(rng::AbstractRNG, items::AbstractArray)
    for i in 2:length(items)
        j = _draw_below(rng, i) + 1
        @inbounds items[i], items[j] = items[j], items[i]
    end
    items
end

const _ALPHANUMERIC = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"

Random_randstring(count::Integer=8) = Random_randstring(_default_rng, _ALPHANUMERIC, count)
Random_randstring(chars::_Source, count::Integer=8) = Random_randstring(_default_rng, chars, count)
Random_randstring(rng::AbstractRNG, count::Integer=8) = Random_randstring(rng, _ALPHANUMERIC, count)
Random_randstring(rng::AbstractRNG, chars::_Source, count::Integer=8) = join(rand(rng, chars, count))
