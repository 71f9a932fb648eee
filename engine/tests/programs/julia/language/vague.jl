# A type in a signature that only a run can tell admits any argument, and does not hide the other methods.
Wide = time() >= 0 ? Float64 : Int

only_method(x::Wide) = x #? assumes any type is taken to fit
println(only_method(1.0)) #? prints 1.0

sort_of(x::Wide) = 1
sort_of(x) = "other"
sort = sort_of(1.0) #? sort kinds Int64 String #? no alarm #? fails differ only in types
