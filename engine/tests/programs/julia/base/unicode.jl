using Test, Unicode #? no assumptions

@test collect(graphemes("ae\u0301")) == ["a", "e\u0301"]
@test Unicode.normalize("e\u0301") == "é" && Unicode.normalize("é", :NFD) == "e\u0301"
@test Unicode.normalize("Élan"; stripmark = true, casefold = true) == "elan"
@test textwidth("a中\u0301") == 3 && lpad("中", 4) == "  中" && rtruncate("abcdef", 4) == "abc…"
@test occursin(r"^[[:alpha:]]$", "é")
@test collect(Iterators.partition("aébcd", 2)) == ["aé", "bc", "d"]
