# Default, inner and outer constructors, conversion at fields, `@kwdef` and `@enum`.
using Test #? no assumptions

struct Couple{T}
    left::T
    right::T
end
@test Couple(1, 2) isa Couple{Int} && Couple{Float64}(1, 2).left === 1.0
@test_throws MethodError Couple(1, 2.0)

struct Pile{T}
    items::Vector{T}
    Pile{T}() where {T} = new(T[])
end
pile = Pile{Float64}() #? pile kinds Pile{Float64}
@test push!(pile.items, 1) == [1.0]

struct Span{T<:Real}
    low::T
    high::T
    Span{T}(low, high) where {T<:Real} = low <= high ? new{T}(low, high) : throw(ArgumentError("backward"))
end
Span(low::T, high::T) where {T} = Span{T}(low, high)
Span(low, high) = Span(promote(low, high)...)
@test Span(1, 2.5) === Span(1.0, 2.5)
@test_throws ArgumentError Span(2, 1)
@test_throws TypeError Span("a", "b")

struct Link{T}
    item::T
    rest::Union{Link{T},Nothing}
end
@test Link(1, Link(2, nothing)).rest isa Link{Int}

mutable struct Ring
    next::Ring
    Ring() = new()
end
ring = Ring()
@test_throws UndefRefError ring.next
ring.next = ring
@test isdefined(ring, :next)

Base.@kwdef struct Settings{T}
    size::T = 2
    area::Float64 = float(size)^2
end
@test Settings() === Settings{Int}(2, 4.0) && Settings(size = 0.5).area == 0.25

@enum Suit::UInt8 clubs hearts = 4 spades
@test Suit(5) === spades && Integer(hearts) === 0x04 && clubs < hearts && string(spades) == "spades"
@test_throws ArgumentError Suit(1)

@test @NamedTuple{a::Int, b} === NamedTuple{(:a, :b),Tuple{Int,Any}}

struct Token
    text::typeof("")
    Token() = new("plain")
    global special() = new("special")
end
@test special().text == "special" && fieldtype(Token, 1) === String
