# Base's own loops raise no alarm, and its results have just the types that Julia gives them.
v = [3, 1, 2]
push!(v, rand(1:9))
total = sum(v) #? total kinds Int64
of_tuple = sum((1, 2, 3)) #? of_tuple kinds Int64
largest = maximum([1.5, 2.5]) #? largest kinds Float64
foreach(println, Int[])
sorted = sort(v, by = abs, rev = true) #? sorted kinds Vector{Int64}
halves = map(x -> x / 2, v) #? halves kinds Vector{Float64}
odd = [x for x in v if isodd(x)] #? odd kinds Vector{Int64}
place = findfirst(iseven, v) #? place kinds Int64 Nothing
distinct = unique(reverse(vcat(v, v))) #? distinct kinds Vector{Int64}
shifted = v .+ 1 #? shifted kinds Vector{Int64}
tenth = zeros(Int, 10)[10] #? tenth kinds Int64

counts = Dict{Int,String}()
for (i, x) in enumerate(v)
    counts[x] = string(i)
end
for (key, text) in counts #? key kinds Int64
    delete!(counts, key) #? text kinds String
end
shared = length(intersect(Set(v), Set(1:2))) #? shared kinds Int64
#? no alarms
