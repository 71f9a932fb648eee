# What an alarm says.
struct Box
    content::Int
end
open_box(box::Box) = box.content
chance() = time() < 0

chance() && open_box(1) #? says no method matching open_box(::Int64); closest: open_box(::Box) at 5:1
chance() && nothing + 1 #? says no method matching +(::Nothing, ::Int64); closest: +(::Int64, ::Int64)
chance() && Box(1).contents #? certain type #? says FieldError: type Box has no field `contents`, available fields: `content`
chance() && misspelt(1) #? certain unbound #? says `misspelt` not defined
chance() && later #? says `later` is used before it is assigned
later = 1
chance() && exp([1 2; 3 4]) #? certain method #? premise fits no method in absdb's Base

# A throw that one caller catches is not certain to end the run, although each type of argument is analysed apart.
refuse(x) = throw(DomainError(x)) #? possible raise
try refuse(1) catch end
chance() && refuse(1.5)

using Test
chance() && @testset "luck" begin @test !chance() end #? says a test of this set may fail
