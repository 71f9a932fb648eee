# What print and show write, streams in memory, and Printf.
using Test, Printf #? no assumptions

struct Point{T}
    x::T
    label::String
end

mutable struct Ring
    next
    Ring() = new()
end

struct Celsius
    degrees::Float64
end

Base.show(io::IO, t::Celsius) = print(io, t.degrees, get(io, :compact, false) ? "°" : " °C")

ring = Ring()
@test repr(ring) == "Ring(#undef)"
ring.next = ring
@test repr(ring) == "Ring(Ring(#= circular reference @-1 =#))"
@test string(Point(0x01, "a\n")) == "Point{UInt8}(0x01, \"a\\n\")"
@test "$(Celsius(2))" == "2.0 °C" && repr(Celsius(2); context=:compact => true) == "2.0°"
@test (repr("a\$"), repr('\''), repr(:a), repr(Symbol("a b")), repr(nothing)) == ("\"a\\\$\"", "'\\''", ":a", "Symbol(\"a b\")", "nothing")
@test (repr(Vector{Int}), repr(sin), repr(Some(1)), repr(missing)) == ("Vector{Int64}", "sin", "Some(1)", "missing")
println("one", 2, ' ', 3.0, Celsius(4)) #? prints one2 3.04.0 °C
@show 1 + 1 #? prints 1 + 1 = 2

io = IOBuffer()
print(io, "a", 1)
@test write(io, 'é') == 2
@test String(take!(io)) == "a1é" && isempty(take!(io))
input = IOBuffer("first\r\nsecond;é\nlast")
@test (readline(input), readuntil(input, ';'), read(input, Char), eof(input)) == ("first", "second", 'é', false)
@test readlines(input) == ["", "last"]
@test_throws EOFError read(input, Char)
@test sprint(print, 1, 2) == "12"

open("notes.txt", "w") do file
    println(file, "a")
end
open(file -> print(file, "b"), "notes.txt", "a")
@test collect(eachline("notes.txt")) == ["a", "b"] && read("notes.txt", String) == "a\nb"
rm("notes.txt")
@test_throws SystemError open("notes.txt")

@test @sprintf("%5d|%-5d|%05d|%+d|%x|%#o", 1, 2, -3, 4, 255, 8) == "    1|2    |-0003|+4|ff|010"
@test @sprintf("%.2f %8.3e %g %g %g", π, 1234.5678, 0.0001, 1e-5, 1234567.0) == "3.14 1.235e+03 0.0001 1e-05 1.23457e+06"
@test @sprintf("%s|%5s|%.2s|%c|100%%|%*d", "50%", :a, "abc", 'x', 3, 7) == "50%|    a|ab|x|100%|  7"
@printf("%d item%s\n", 2, "s") #? prints 2 items
