# Strings made from other strings: changes of case, trimming and padding.

uppercase(s::AbstractString) = Core.uppercase(_str(s))
lowercase(s::AbstractString) = Core.lowercase(_str(s))
reverse(s::AbstractString) = Core.reverse_text(_str(s))
uppercasefirst(s::AbstractString) = _change_first(uppercase, _str(s))
lowercasefirst(s::AbstractString) = _change_first(lowercase, _str(s))

# The text from the index `start` on, and the text before the index `stop`.
_from(text, start) = Core.slice(text, start, Core.byte_count(text) + 1)
_before(text, stop) = Core.slice(text, 1, stop)

function _change_first(change, text)
    second = Core.next_index(text, 1)
    change(_before(text, second)) * _from(text, second)
end

function titlecase(s::AbstractString; wordsep::Function=!isletter, strict::Bool=true)
    io, starts_word = IOBuffer(), true
    for c in s
        print(io, wordsep(c) ? c : starts_word ? titlecase(c) : strict ? lowercase(c) : c)
        starts_word = wordsep(c)
    end
    _contents(io)
end

function map(f, s::AbstractString)
    io = IOBuffer()
    for c in s
        mapped = f(c)
        mapped isa AbstractChar || _bad_argument("map(f, s::AbstractString) requires f to return AbstractChar")
        print(io, mapped)
    end
    _contents(io)
end

function filter(keep, s::AbstractString)
    io = IOBuffer()
    for c in s
        keep(c) && print(io, c)
    end
    _contents(io)
end

# Trimming

# Whether a character is one of those that a character, a collection or a predicate stands for.
_is_among(c, wanted::Char) = c === wanted
_is_among(c, test::Function) = test(c)
_is_among(c, chars) = c in chars

const _Characters = Union{AbstractChar,Tuple,AbstractVector,AbstractSet}

function _trim_left(unwanted, text)
    i = 1
    while true
        c = Core.char_around(text, i)
        (c === nothing || !_is_among(c, unwanted)) && return _from(text, i)
        i = Core.next_index(text, i)
    end
end

function _trim_right(unwanted, text)
    i = ncodeunits(text)
    while true
        c = Core.char_around(text, i)
        (c === nothing || !_is_among(c, unwanted)) && return _before(text, i + 1)
        i = Core.this_index(text, i) - 1
    end
end

lstrip(s::AbstractString) = lstrip(isspace, s)
rstrip(s::AbstractString) = rstrip(isspace, s)
strip(s::AbstractString) = strip(isspace, s)
lstrip(test::Function, s::AbstractString) = _sub(_trim_left(test, _str(s)))
rstrip(test::Function, s::AbstractString) = _sub(_trim_right(test, _str(s)))
strip(test::Function, s::AbstractString) = _sub(_trim_left(test, _trim_right(test, _str(s))))
lstrip(s::AbstractString, chars::_Characters) = _sub(_trim_left(chars, _str(s)))
rstrip(s::AbstractString, chars::_Characters) = _sub(_trim_right(chars, _str(s)))
strip(s::AbstractString, chars::_Characters) = _sub(_trim_left(chars, _trim_right(chars, _str(s))))

function chop(s::AbstractString; head::Integer=0, tail::Integer=1)
    (head < 0 || tail < 0) && _negative_count()
    text = _str(s)
    _sub(Core.slice(text, _forward(text, 1, Int64(head)), _backward(text, ncodeunits(text) + 1, Int64(tail))))
end

_without_suffix(text, suffix) = endswith(text, suffix) ? _before(text, ncodeunits(text) - ncodeunits(suffix) + 1) : text
_without_newline(text) = _without_suffix(text, endswith(text, "\r\n") ? "\r\n" : "\n")

chomp(s::AbstractString) = _sub(_without_newline(_str(s)))
chopsuffix(s::AbstractString, suffix::AbstractString) = _sub(_without_suffix(_str(s), _str(suffix)))

function chopprefix(s::AbstractString, prefix::AbstractString)
    _sub(_from(_str(s), startswith(s, prefix) ? ncodeunits(prefix) + 1 : 1))
end

# Padding

function _padding(text, width, filler)
    count = max(Int64(width) - (isascii(text) ? ncodeunits(text) : textwidth(text)), 0)
    repeated = Core.repeat_text(_str(filler), count)
    filler isa Char ? repeated : _before(repeated, _forward(repeated, 1, count))
end

function lpad(x, width::Integer, filler::_Textual=' ')
    text = _text(x)
    _padding(text, width, filler) * text
end

function rpad(x, width::Integer, filler::_Textual=' ')
    text = _text(x)
    text * _padding(text, width, filler)
end

function rtruncate(s::AbstractString, width::Integer, mark::_Textual='…')
    textwidth(s) <= width && return _str(s)
    while !isempty(s) && textwidth(s) + textwidth(mark) > width
        s = chop(s)
    end
    s * mark
end

function ltruncate(s::AbstractString, width::Integer, mark::_Textual='…')
    reverse(rtruncate(reverse(s), width, reverse(string(mark))))
end

_zero_padded(digits, width) = Core.concatenate(Core.repeat_text('0', width - Core.byte_count(digits)), digits)

# Escapes

escape_string(s::AbstractString, special="\"") = Core.escape_text(_str(s), join(special))

function unescape_string(s::AbstractString)
    replace(s, r"\\(x[[:xdigit:]]{1,2}|u[[:xdigit:]]{1,4}|U[[:xdigit:]]{1,8}|[0-7]{1,3}|.)"s => _unescaped)
end

function _unescaped(escape)
    letter, rest = Core.slice(_str(escape), 2, 3), _from(_str(escape), 3)
    occursin(letter, "xuU") && return Char(parse(Int64, rest; base=16))
    occursin(letter, "01234567") && return Char(parse(Int64, letter * rest; base=8))
    found = Core.char_around("\a\b\t\n\v\f\r\e\\\"'", Core.find_next(letter, "abtnvfre\\\"'", 1))
    found === nothing ? _bad_argument(string("invalid escape sequence ", escape)) : found
end
