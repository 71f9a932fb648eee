using Test

@test [x for x in 1:6 if isodd(x)] == [1, 3, 5] && [(i, j) for i in 1:2 for j in i:2] == [(1, 1), (1, 2), (2, 2)]
@test [x > 1 ? 0.5 : x for x in 1:2] isa Vector{Real}
@test [x > 1 ? nothing : x for x in 1:2] isa Vector{Union{Nothing,Int}}
@test map(x -> x / 2, Int[]) isa Vector{Float64}
@test map(+, [1, 2], 1:5) == [2, 4] && Float64[x for x in 1:2] isa Vector{Float64}
@test collect(enumerate("ab")) == [(1, 'a'), (2, 'b')] && collect(zip(1:3, "ab")) isa Vector{Tuple{Int,Char}}
@test collect(pairs([5, 6])) == [1 => 5, 2 => 6]
@test collect(Iterators.take(Iterators.cycle(1:2), 3)) == [1, 2, 1] && collect(Iterators.drop(1:4, 2)) == [3, 4]
@test collect(Iterators.takewhile(<(3), Iterators.countfrom(1))) == [1, 2]
@test collect(Iterators.dropwhile(<(3), [1, 3, 1])) == [3, 1]
@test collect(Iterators.flatten([[1], Int[], [2, 3]])) == [1, 2, 3]
@test collect(Iterators.product(1:2, "ab")) == [(1, 'a') (1, 'b'); (2, 'a') (2, 'b')]
@test collect(Iterators.partition([1, 2, 3], 2)) == [[1, 2], [3]] && join.(Iterators.partition("abc", 2)) == ["ab", "c"]
@test collect(Iterators.reverse([1, 2])) == [2, 1] && collect(Iterators.repeated(0, 2)) == [0, 0]
@test sum(skipmissing([1, missing, 2])) == 3
stateful = Iterators.Stateful(1:3)
@test popfirst!(stateful) == 1 && peek(stateful) == 2 && collect(stateful) == [2, 3] && isempty(stateful)

@test abs.([-1, 2]) == [1, 2] && [1, 2] .+ [10, 20] == [11, 22] && ([1, 2] .== 2) isa BitVector
@test ifelse.([true, false], 1, [8, 9]) == [1, 9] && in.([1, 5], Ref([1, 2])) == [true, false] && abs.(-1) === 1

@test sum(Int[]) === 0 && sum(x for x in 1:3 if x > 5) === 0 && sum([true, true]) === 2 && sum(UInt8[200, 200]) == 400
@test sum(abs2, [1, 2]) == 5 && prod(["a", "b"]) == "ab" && sum(x -> 2x, Int[]; init = 0) == 0
@test_throws ArgumentError maximum(Int[])
@test foldl(-, 1:3) == -4 && foldr(-, 1:3) == 2 && mapreduce(length, max, ["a", "abc"]) == 3
@test extrema([2, 1, 3]) == (1, 3) && findmin([2, 1, 1]) == (1, 2) && argmax([1, 3, 3]) == 2 && argmax(abs, [-3, 2]) == -3
@test count(isodd, 1:5) == 3 && any(>(2), 1:3) && all(Bool[]) && !all(isodd, (1, 2))
@test cumsum([1, 2, 3]) == [1, 3, 6] && accumulate(max, [1, 3, 2]) == [1, 3, 3] && diff([1, 4, 9]) == [3, 5]

@test findfirst(iseven, [1, 2, 4]) == 2 && findlast(iseven, [1, 2, 4]) == 3 && findfirst(iseven, [1]) === nothing
@test findall([true, false, true]) == [1, 3] && findnext(isodd, [1, 2, 3], 2) == 3 && indexin([2, 9], [1, 2]) == [2, nothing]
@test unique([2, 1, 2]) == [2, 1] && unique(abs, [-1, 1]) == [-1] && allunique("abc") && allequal([1, 1.0])

@test sort([3, 1, 2]) == [1, 2, 3] && sort([1, 3, 2], lt = >) == [3, 2, 1] && sort(5:-1:1) == 1:5
@test sort(["bb", "a", "cc", "d"], by = length, rev = true) == ["bb", "cc", "a", "d"]
@test sort([(2, "a"), (1, "b"), (1, "a")]) == [(1, "a"), (1, "b"), (2, "a")]
@test all(n -> sort([mod(7i, n) for i in 1:n]) == 0:n-1, (1, 2, 3, 5, 8, 13, 33))
@test sortperm([30, 10, 20]) == [2, 3, 1] && issorted([1, 1, 2]) && partialsort([3, 1, 2], 2) == 2
@test searchsorted([1, 2, 2, 4], 2) == 2:3 && searchsortedfirst([1, 4], 3) == 2 && searchsortedlast([1, 4], 0) == 0
println("done") #? prints done
