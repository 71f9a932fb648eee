# Strings are UTF-8, and an index counts bytes.
using Test #? no assumptions

s = "añb€"
@test (length(s), ncodeunits(s), lastindex(s), s[2], s[4], s[end]) === (4, 7, 5, 'ñ', 'b', '€')
@test (s[2:4], s[2:1], s[[1, 4]], "abcdef"[end:-2:1]) === ("ñb", "", "ab", "fdb")
@test (nextind(s, 2), prevind(s, 4), thisind(s, 3), isvalid(s, 3)) === (4, 2, 2, false)
@test collect(eachindex(s)) == [1, 2, 4, 5]
@test collect(s) == ['a', 'ñ', 'b', '€']
@test_throws BoundsError s[8]
@test_throws StringIndexError s[3]
@test codeunits("é") == [0xc3, 0xa9] && String([0xc3, 0xa9]) == "é" && Vector{UInt8}("a") == [0x61]
@test (first(s, 2), last(s, 2), first(s, 9), reverse(s), first(s), last(s)) === ("añ", "b€", s, "€bña", 'a', '€')
@test ("ab" * 'c' * "d", "ab"^2, 'x'^3, string(1, :a, nothing, 2.0)) === ("abcd", "abab", "xxx", "1anothing2.0")
@test "$(1 + 1) and $([1, 2]) and $((1, "a"))" == "2 and [1, 2] and (1, \"a\")"
@test "abc" < "abd" && "Z" < "a" && cmp("b", "a") == 1

@test ('a' + 1, 'd' - 'a', Int('A'), Char(955), UInt8('a'), uppercase('é')) === ('b', 3, 65, 'λ', 0x61, 'É')
@test isdigit('7') && isletter('λ') && isspace('\n') && ispunct('!') && !isuppercase('1') && isxdigit('F')
@test (uppercase("añb"), titlecase("the old man's sea"), uppercasefirst("élan")) == ("AÑB", "The Old Man'S Sea", "Élan")

@test split("a b  c") == ["a", "b", "c"]
@test split("a,b,,c,", ",") == ["a", "b", "", "c", ""]
@test split("a,b,,c", ','; keepempty=false) == ["a", "b", "c"]
@test split("a.b.c", "."; limit=2) == ["a", "b.c"]
@test rsplit("a.b.c", "."; limit=2) == ["a.b", "c"]
@test split("añb", "") == ["a", "ñ", "b"]
@test split("a-b_c", ['-', '_']) == split("a1b2c", isdigit) == ["a", "b", "c"]
@test split("") == [] && split("", ",") == [""]
@test typeof(split("a")) === Vector{SubString{String}}
@test (join([1, 2, 3], ", "), join(["a", "b", "c"], ", ", " and "), join('a':'c')) == ("1, 2, 3", "a, b and c", "abc")
@test (strip("  a b \n"), lstrip("xxa", 'x'), rstrip("a.!", ['.', '!']), strip(isdigit, "1a2")) == ("a b", "a", "a", "a")
@test strip(" a") isa SubString{String} && strip(" ab")[1:1] isa SubString{String}
@test (chop("abc"), chop("abc"; head=1, tail=0), chomp("a\r\n"), chopprefix("abc", "ab")) == ("ab", "bc", "a", "c")
@test (lpad(7, 3, '0'), rpad("a", 4, "xy"), lpad("long", 2)) == ("007", "axyx", "long")
@test Dict("a" => 1)[strip(" a")] == 1 && push!(String[], strip(" a")) == ["a"]

@test occursin("ñb", s) && contains(s, '€') && 'b' in s && startswith(s, "añ") && endswith(s, '€')
@test (findfirst("b€", s), findfirst('b', s), findfirst(isuppercase, s)) === (4:5, 4, nothing)
@test (findlast("a", "banana"), findnext('a', "banana", 3), findprev(==('n'), "banana", 4)) === (6:6, 4, 3)
@test findall("ana", "banana"; overlap=true) == [2:4, 4:6]
@test (count("an", "banana"), count('a', "banana"), count(isletter, "a1b")) === (2, 3, 2)
@test replace("banana", "a" => "o"; count=2) == "bonona"
@test replace("abc", 'a' => 'b', "b" => 1, isletter => uppercase) == "b1C"
@test replace("ab", "" => "-") == "-a-b-"
@test (filter(isdigit, "a1b2"), map(uppercase, "ab")) === ("12", "AB")

@test (parse(Int, " -12 "), parse(Int, "ff"; base=16), parse(Int, "0b101"), parse(Int, '7')) === (-12, 255, 5, 7)
@test (parse(Float64, "1e3"), parse(Bool, "true"), parse(UInt8, "255")) === (1000.0, true, 0xff)
@test tryparse(Int, "1.5") === tryparse(Int, "") === tryparse(UInt8, "256") === tryparse(Float64, "x") === nothing
@test_throws ArgumentError parse(Int, "1_0")
@test_throws OverflowError parse(Int, "9223372036854775808")
@test (string(255; base=16), string(-5; base=2, pad=4), string(0), string(0x0a)) == ("ff", "-0101", "0", "10")
@test (escape_string("a\n\"b"), unescape_string("a\\tb\\u00e9")) == ("a\\n\\\"b", "a\tbé")
@test Symbol("a", 1) === :a1 && String(:b) == "b" && :a < :b
