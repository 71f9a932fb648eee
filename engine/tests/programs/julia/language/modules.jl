# Exports, imports, qualified names, and the paths with which types are printed.
using Test #? no assumptions

"A docstring is skipped."
module Garden
export Rose, height
abstract type Plant end
struct Rose <: Plant end
struct Weed <: Plant end
height(::Rose) = 2
planted = 0
__init__() = global planted = 1
has_weeds() = isdefined(@__MODULE__, :Weed)

module Shed
import ..Garden: height, Weed
height(::Weed) = 1
end
end

using .Garden
import .Garden: height as tallness

@test height(Rose()) == 2 && tallness(Garden.Weed()) == 1 && Garden.planted == 1 && Garden.has_weeds()
@test isdefined(Garden, :height) && !isdefined(Garden, :width) && getfield(Garden, :planted) == 1
@test_throws UndefVarError Weed
println(Rose(), " ", Garden.Weed()) #? prints Rose() Main.Garden.Weed()

@static if VERSION >= v"1.6"
    era() = :new
else
    era() = :old
end
@test era() == :new && v"1.2" < v"1.10" && string(v"1.2") == "1.2.0"
