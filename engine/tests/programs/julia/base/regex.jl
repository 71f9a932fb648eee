# Regular expressions, matches and substitutions.
using Test #? no assumptions

m = match(r"(?<hour>\d+):(\d+)(am)?", "at 12:45")
@test (m.match, m.offset, m.offsets) == ("12:45", 4, [4, 7, 0])
@test m.captures == ["12", "45", nothing]
@test (m[:hour], m["hour"], m[2]) == ("12", "12", "45")
@test repr(m) == "RegexMatch(\"12:45\", hour=\"12\", 2=\"45\", 3=nothing)"
@test match(r"x", "abc") === nothing
@test match(r"\d", "1a2", 2).match == "2"
@test occursin(r"^ABC$"i, "abc\n") && !occursin(r"^b", "a\nb") && occursin(r"^b"m, "a\nb")
@test occursin(r"(\w)\1", "hello") && occursin(r"(?<=a)b(?!c)", "abd") && occursin(r"[[(]", "[")
@test [m.match for m in eachmatch(r"[a-z]+", "one 2 three")] == ["one", "three"]
@test length(collect(eachmatch(r"aa", "aaaa"; overlap=true))) == 3
@test startswith("abc", r"a|c") && endswith("abc", r"b?c") && !endswith("abc", r"b")
@test (findfirst(r"\d+", "ab123"), findall(r"\d", "1a2"), count(r"\d", "1a2")) == (3:5, [1:1, 3:3], 2)
@test split("a, b;c", r"[,;]\s*") == ["a", "b", "c"]
@test replace("john smith", r"(\w+) (?<last>\w+)" => s"\g<last>, \1") == "smith, john"
@test replace("a1b22", r"\d+" => digits -> 2 * parse(Int, digits)) == "a2b44"
@test occursin(r"a" * "." * r"b", "a.b") && !occursin(r"a" * ".", "ab")
@test_throws ErrorException Regex("(")
@test repr(r"a+"i) == "r\"a+\"i"
