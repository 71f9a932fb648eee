# Searching in strings, and splitting and replacing by what is found.

const _Pattern = Union{AbstractString,Regex}

occursin(needle::Union{String,Char}, text::String) = Core.occurs_in(needle, text)
occursin(needle::_Textual, s::AbstractString) = Core.occurs_in(_str(needle), _str(s))
contains(s::AbstractString, needle) = occursin(needle, s)
in(c::Char, text::String) = Core.occurs_in(c, text)
in(::AbstractString, ::AbstractString) = error("use occursin(needle, haystack) for string containment")

startswith(text::String, prefix::Union{String,Char}) = Core.starts_with(text, prefix)
startswith(s::AbstractString, prefix::_Textual) = Core.starts_with(_str(s), _str(prefix))
startswith(s::AbstractString, chars::Union{Tuple,AbstractVector,AbstractSet}) = Core.char_around(_str(s), 1) in chars
endswith(text::String, suffix::Union{String,Char}) = Core.ends_with(text, suffix)
endswith(s::AbstractString, suffix::_Textual) = Core.ends_with(_str(s), _str(suffix))

function endswith(s::AbstractString, chars::Union{Tuple,AbstractVector,AbstractSet})
    Core.char_around(_str(s), ncodeunits(s)) in chars
end

occursin(s) = Fix2(occursin, s)
contains(needle) = Fix2(contains, needle)
startswith(prefix) = Fix2(startswith, prefix)
endswith(suffix) = Fix2(endswith, suffix)

# Where the first match from an index on begins, and the index after it. It begins at 0 if there is none.

function _locate(needle::_Textual, text, from)
    start = from > ncodeunits(text) + 1 ? 0 : Core.find_next(_str(needle), text, from)
    (start, start + ncodeunits(needle))
end

function _locate(chars::Union{Function,Tuple,AbstractVector,AbstractSet}, text, from)
    while true
        c = Core.char_around(text, from)
        c === nothing && return (0, 0)
        after = Core.next_index(text, from)
        _is_among(c, chars) && return (from, after)
        from = after
    end
end

# The same for the last match that ends at an index or before it.

function _locate_last(needle::_Textual, text, upto)
    start = Core.find_previous(_str(needle), text, upto)
    (start, start + ncodeunits(needle))
end

function _locate_last(chars::Union{Function,Tuple,AbstractVector,AbstractSet}, text, upto)
    while true
        c = Core.char_around(text, upto)
        c === nothing && return (0, 0)
        start = Core.this_index(text, upto)
        _is_among(c, chars) && return (start, Core.next_index(text, start))
        upto = start - 1
    end
end

# Where to go on after a match. An empty one must not be found again.
_resume(text, start, after) = start == after ? Core.next_index(text, after) : after

# Finding. A pattern gives a range of indices, and a character or a predicate gives one index.

const _Sought = Union{_Pattern,AbstractChar}

_found(::_Pattern, text, start, after) = start:Core.this_index(text, after - 1)
_found(::Union{AbstractChar,Function}, text, start, after) = start
_found_type(::_Pattern) = UnitRange{Int64}
_found_type(::Union{AbstractChar,Function}) = Int64

function _find(locate, sought, text, index)
    start, after = locate(sought, text, index)
    start == 0 ? nothing : _found(sought, text, start, after)
end

findfirst(sought::_Sought, s::AbstractString) = _find(_locate, sought, _str(s), 1)
findfirst(test::Function, s::AbstractString) = _find(_locate, test, _str(s), 1)
findlast(sought::_Textual, s::AbstractString) = _find(_locate_last, sought, _str(s), ncodeunits(s))
findlast(test::Function, s::AbstractString) = _find(_locate_last, test, _str(s), ncodeunits(s))
findnext(sought::_Sought, s::AbstractString, i::Integer) = _find(_locate, sought, _str(s), _index_near(s, i, 0, 1))
findnext(test::Function, s::AbstractString, i::Integer) = _find(_locate, test, _str(s), _index_near(s, i, 0, 1))

function findprev(sought::_Textual, s::AbstractString, i::Integer)
    _find(_locate_last, sought, _str(s), _index_near(s, i, 1, 1))
end

findprev(test::Function, s::AbstractString, i::Integer) = _find(_locate_last, test, _str(s), _index_near(s, i, 1, 1))
findall(sought::_Sought, s::AbstractString; overlap::Bool=false) = _find_all(sought, _str(s), overlap)
findall(test::Function, s::AbstractString) = _find_all(test, _str(s), false)
count(sought::_Sought, s::AbstractString; overlap::Bool=false) = length(_find_all(sought, _str(s), overlap))

function _find_all(sought, text, overlap)
    places, from = Core.vector(_found_type(sought), 0), 1
    while true
        start, after = _locate(sought, text, from)
        start == 0 && return places
        Core.vector_push(places, _found(sought, text, start, after))
        from = _resume(text, start, overlap ? start : after)
    end
end

# Splitting

split(s::AbstractString; limit::Integer=0, keepempty::Bool=false) = _split(_str(s), isspace, limit, keepempty)

function split(s::AbstractString, delimiter; limit::Integer=0, keepempty::Bool=true)
    _split(_str(s), delimiter, limit, keepempty)
end

rsplit(s::AbstractString; limit::Integer=0, keepempty::Bool=false) = _rsplit(_str(s), isspace, limit, keepempty)

function rsplit(s::AbstractString, delimiter; limit::Integer=0, keepempty::Bool=true)
    _rsplit(_str(s), delimiter, limit, keepempty)
end

eachsplit(s::AbstractString, delimiter...; keywords...) = split(s, delimiter...; keywords...)
eachrsplit(s::AbstractString, delimiter...; keywords...) = reverse!(rsplit(s, delimiter...; keywords...))

_add_piece!(pieces, piece, keepempty) = (keepempty || piece !== "") && Core.vector_push(pieces, _sub(piece))

function _split(text, delimiter, limit, keepempty)
    pieces = Core.vector(SubString{String}, 0)
    piece_start = from = 1
    while length(pieces) != limit - 1
        start, after = _locate(delimiter, text, from)
        (start == 0 || start > ncodeunits(text)) && break
        # An empty match where a piece begins separates nothing.
        after > piece_start && _add_piece!(pieces, Core.slice(text, piece_start, start), keepempty)
        piece_start, from = after, _resume(text, start, after)
    end
    _add_piece!(pieces, _from(text, piece_start), keepempty)
    pieces
end

function _rsplit(text, delimiter, limit, keepempty)
    pieces = Core.vector(SubString{String}, 0)
    piece_end = ncodeunits(text) + 1
    upto = piece_end - 1
    while length(pieces) != limit - 1 && upto > 0
        start, after = _locate_last(delimiter, text, upto)
        start == 0 && break
        start < piece_end && _add_piece!(pieces, Core.slice(text, after, piece_end), keepempty)
        piece_end, upto = start, (start == after ? Core.this_index(text, start - 1) : start) - 1
    end
    _add_piece!(pieces, _before(text, piece_end), keepempty)
    reverse!(pieces)
end

# Replacing. Of several patterns the one that matches first wins, and of those that tie the one that is given first.

function replace(s::AbstractString, rules::Pair...; count::Integer=typemax(Int64))
    count < 0 && _outside_domain(count, "`count` must be non-negative.")
    io, text = IOBuffer(), _str(s)
    copied = from = 1
    while count > 0
        earliest = _earliest_match(rules, text, from)
        earliest == 0 && break
        print(io, Core.slice(text, copied, earliest))
        copied = _apply_first_rule(io, rules, text, earliest)
        from, count = _resume(text, earliest, copied), count - 1
    end
    print(io, _from(text, copied))
    _contents(io)
end

function _earliest_match(rules, text, from)
    earliest = 0
    for rule in rules
        start, _ = _locate(rule.first, text, from)
        if start != 0 && (earliest == 0 || start < earliest)
            earliest = start
        end
    end
    earliest
end

# Prints the replacement for the match that begins at `place`, and gives the index after the match.
function _apply_first_rule(io, rules, text, place)
    for rule in rules
        after = _apply_rule(io, rule, text, place)
        after == 0 || return after
    end
    place
end

function _apply_rule(io, rule, text, place)
    start, after = _locate(rule.first, text, place)
    start == place || return 0
    print(io, _replacement(rule.second, rule.first, text, start, after))
    after
end

_replacement(new, pattern, text, start, after) = new

function _replacement(f::Function, pattern, text, start, after)
    f(pattern isa _Pattern ? _sub(Core.slice(text, start, after)) : @inbounds Core.char_at(text, start))
end
