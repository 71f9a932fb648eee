# A method whose definition may be passed over is called only if it is not, and the analysis covers both.
using Test #? no assumptions

size_of(x) = :any
if time() < 0
    size_of(x::Int) = 1
end
if time() >= 0
    size_of(x::String) = 1.0
end
of_number = size_of(1) #? of_number kinds Symbol Int64 #? no alarm
of_text = size_of("a") #? of_text kinds Symbol Float64
@test of_number === :any && of_text === 1.0

if time() >= 0
    side() = :left
else
    side() = :right
end
@test side() === :left

# These need no guard: one function is wholly in the branch, and the other takes a type that is.
if time() >= 0
    struct Twice end
    Base.length(::Twice) = 2
    only_here() = length(Twice()) #? no alarm #? signature ()::Int64
    only_here() #? no alarm
end
