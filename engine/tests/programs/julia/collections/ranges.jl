using Test

@test collect(1:4) == [1, 2, 3, 4] && collect(10:-3:1) == [10, 7, 4, 1]
@test isempty(3:1) && length(3:1) == 0 && last(3:1) == 2 && length(1:-1:5) == 0
@test last(1:2:10) == 9 && step(1:2:10) == 2
@test (1:10)[2:3] === 2:3 && (2:2:20)[3] == 6
@test reverse(1:3) === 3:-1:1
@test 4 in 2:2:8 && !(5 in 2:2:8) && 2.0 in 1:3 && 'c' in 'a':'z'
@test collect('a':'c') == ['a', 'b', 'c']
@test sum(1:100) == 5050 && sum(1:0) == 0 && prod(1:5) == 120 && maximum(2:3:10) == 8
@test (1:3) .+ 1 === 2:4 && 2 .* (1:3) == 2:2:6
@test intersect(1:5, 3:9) === 3:5
@test length(collect(typemax(Int)-1:typemax(Int))) == 2
@test eltype(0x01:0x03) === UInt8 && collect(0xfe:0xff) == [254, 255]
@test range(1, 5) === 1:5 && range(1, length = 3) === 1:3 && range(1, step = 2, length = 3) === 1:2:5
@test range(start = 2, stop = 8, step = 3) === 2:3:8
@test collect(0.1:0.1:0.3) == [0.1, 0.2, 0.3] && length(0:0.1:1) == 11 && (0:0.1:1)[4] == 0.3
@test collect(range(0, 1, length = 5)) == [0.0, 0.25, 0.5, 0.75, 1.0]
@test collect(1:2.5) == [1.0, 2.0] && isempty(1.0:0.0)
@test_throws ArgumentError 1:0:3
@test_throws BoundsError (1:3)[4]

println(1:3, " ", 1:2:6, " ", 0:0.5:1, " ", 'a':'c', " ", eachindex([5])) #? prints 1:3 1:2:5 0.0:0.5:1.0 'a':1:'c' Base.OneTo(1)
