using Test, LinearAlgebra, Statistics

A = [1 2 3; 4 5 6]
@test size(A) == (2, 3) && length(A) == 6 && A[2, 1] == 4 && A[3] == 2 && A[end, end] == 6
@test A[1, :] == [1, 2, 3] && A[:, 2] == [2, 5] && A[:, 2:3] == [2 3; 5 6] && A[A.>4] == [5, 6]
@test_throws BoundsError A[3, 1]
@test A' == [1 4; 2 5; 3 6] == permutedims(A) && vec(A) == [1, 4, 2, 5, 3, 6]
@test reshape(1:6, 2, :) == [1 3 5; 2 4 6] && [10i + j for i in 1:2, j in 1:2] == [11 12; 21 22]
@test hcat([1, 2], [3, 4]) == [1 3; 2 4] && [A; 7 8 9][3, :] == [7, 8, 9] && [A A] == repeat(A, 1, 2)
@test stack([[1, 2], [3, 4]]) == [1 3; 2 4] == reduce(hcat, [[1, 2], [3, 4]])
@test sum(A) == 21 && sum(A, dims = 1) == [5 7 9] && vec(maximum(A, dims = 2)) == [3, 6]
@test cumsum(A, dims = 2) == [1 3 6; 4 9 15] && sort(A, dims = 2, rev = true) == reverse(A, dims = 2)
@test map(sum, eachrow(A)) == [6, 15] && map(sum, eachcol(A)) == [5, 7, 9] && rotr90(A) == [4 1; 5 2; 6 3]
@test argmax(A) == CartesianIndex(2, 3) && findall(>(5), A) == [CartesianIndex(2, 3)] && A[CartesianIndex(1, 2)] == 2
@test A .+ [10, 20] == [11 12 13; 24 25 26] && [1, 2] .* [1 10] == [1 10; 2 20] && (A .> 2) isa BitMatrix
@test_throws DimensionMismatch A .+ [1, 2, 3]

B = zeros(Int, 2, 2)
B[1, :] = [1, 2]
B[2, :] .= 3
view(B, :, 1) .*= 2
@test B == [2 2; 6 3]
cube = zeros(Int, 2, 2, 2)
cube[2, 1, 2] = 5
@test cube[6] == 5 && cube[:, :, 2] == [0 0; 5 0] && cube isa Array{Int,3}

@test A * [1, 1, 1] == [6, 15] && A * A' == [14 32; 32 77] && [1, 2]' * [3, 4] == 11
@test [1 1; 1 0]^10 == [89 55; 55 34] && 2A - A == A && B + I == [3 2; 6 4]
@test det(B) ≈ -6 && B \ [4, 9] ≈ [1, 1] && inv(B) * B ≈ I && tr(B) == 5
@test dot([1, 2], [3, 4]) == 11 && norm([3, 4]) == 5.0 && cross([1, 0, 0], [0, 1, 0]) == [0, 0, 1]
@test mean([1, 2, 6]) === 3.0 && median([4, 1, 3, 2]) === 2.5 && var([1, 2, 3]) == std([1, 2, 3]) == 1.0
@test mean(A, dims = 1) == [2.5 3.5 4.5] && quantile(1:5, 0.25) == 2.0

println(A, " ", cube, " ", zeros(2, 1)) #? prints [1 2 3; 4 5 6] [0 0; 0 0;;; 0 0; 5 0] [0.0; 0.0;;]
