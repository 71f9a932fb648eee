# Specificity, the diagonal rule, types as arguments, callable objects and the order of definitions.
using Test #? no assumptions

alike(::T, ::T) where {T} = true
alike(_, _) = false
@test alike(1, 2) && !alike(1, 2.0) && alike(Int, String)

within(::T, ::S) where {T<:Real,S<:T} = true
within(_, _) = false
@test within(1, 2.0) && !within("a", 1)

element(::Type{Vector{T}}) where {T} = T
element(::Type{<:AbstractArray}) = :unknown
@test element(Vector{Int}) === Int && element(Vector) === :unknown && element(Matrix{Int}) === :unknown
@test !(Vector{Vector} <: (Vector{Vector{T}} where {T})) && Vector{Vector{Int}} <: Vector{<:Vector}

counted(::Vararg{T,N}) where {T,N} = (T, N)
@test counted('a', 'b') == (Char, 2)

abstract type Creature{Legs} end
struct Hen <: Creature{2} end
struct Moth{Colour} <: Creature{6} end
legs(::Creature{N}) where {N} = N #? signature (Hen)::Int64 #? stable
(::Moth{Colour})(; loud = false) where {Colour} = loud ? :flap : Colour
@test legs(Hen()) + legs(Moth{:grey}()) == 8 && Moth{:grey}()() == :grey

version(x) = 1
@test version(1) == 1
version(x::Int) = 2
@test version(1) == 2 && version(1.0) == 1

@test string(Dict{K,Int} where {K}) == "Dict{K, Int64} where K" && string(Dict{Int}) == "Dict{Int64}"
@test string(Vector{T} where {T<:Real}) == "Vector{T} where T<:Real" && string(Vector{<:Real}) == "Vector{<:Real}"
@test string(Union{String,UInt8,Int,Int32,Nothing}) == "Union{Nothing, Int32, Int64, UInt8, String}"
@test string(typeof([1] .> 0)) == "BitVector" && string(typeof(Ref(1))) == "Base.RefValue{Int64}"

meet(::Hen, _) = 1
meet(_, ::Hen) = 2
meet(Hen(), Hen()) #? certain method #? says meet(::Hen, ::Hen) is ambiguous #? fails is ambiguous
