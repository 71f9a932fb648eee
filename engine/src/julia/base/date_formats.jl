# The module Dates: writing and reading dates. In a format a run of one code letter is a field, and all else stands for
# itself.

struct DateFormat
    pattern::String
end

const ISODateFormat = DateFormat("yyyy-mm-dd")
const ISODateTimeFormat = DateFormat("yyyy-mm-dd\\THH:MM:SS.s")
const ISOTimeFormat = DateFormat("HH:MM:SS.s")
const RFC1123Format = DateFormat("e, dd u yyyy HH:MM:SS")

const _Layout = Union{DateFormat,AbstractString}

show(io::IO, format::DateFormat) = print(io, "dateformat\"", format.pattern, "\"")

# The pieces of a format, each a character and the width of its field, which is 0 if it stands for itself.
_pieces(format::DateFormat) = _pieces(format.pattern)

function _pieces(pattern::AbstractString)
    pieces, is_escaped = Core.vector(Tuple{Char,Int64}, 0), false
    for c in pattern
        if is_escaped || !(c in "yYmuUdeEHIMSsp\\")
            push!(pieces, (c, 0))
        elseif c != '\\'
            is_longer = !isempty(pieces) && @inbounds(pieces[end])[1] == c && @inbounds(pieces[end])[2] > 0
            push!(pieces, (c, is_longer ? pop!(pieces)[2] + 1 : 1))
        end
        is_escaped = !is_escaped && c == '\\'
    end
    pieces
end

# Writing

function Dates_format(x::TimeType, format::_Layout)
    instant = x isa Time ? DateTime(Core.new(Date, 1), x) : DateTime(x)
    text = ""
    for (code, width) in _pieces(format)
        text *= width == 0 ? code : _field_text(instant, code, width)
    end
    text
end

function _field_text(x, code, width)
    code == 'y' && return _last_digits(string(year(x); pad = width), width)
    code == 'u' && return monthabbr(x)
    code == 'U' && return monthname(x)
    code == 'e' && return dayabbr(x)
    code == 'E' && return dayname(x)
    code == 'p' && return hour(x) < 12 ? "AM" : "PM"
    code == 's' && return rpad(rstrip(string(millisecond(x); pad = 3), '0'), width, '0')
    string(_field_number(x, code); pad = width)
end

_last_digits(digits, count) = _from(digits, ncodeunits(digits) - count + 1)

function _field_number(x, code)
    code == 'Y' && return year(x)
    code == 'm' && return month(x)
    code == 'd' && return day(x)
    code == 'H' && return hour(x)
    code == 'I' && return mod(hour(x) - 1, 12) + 1
    code == 'M' ? minute(x) : Dates_second(x)
end

print(io::IO, date::Date) = print(io, Dates_format(date, "YYYY-mm-dd"))
_is_implied(::Type{<:TimeType}) = true
show(io::IO, x::_Dated) = print(io, _type_text(x), "(\"", x, "\")")
show(io::IO, ::MIME"text/plain", x::TimeType) = print(io, x)

function print(io::IO, instant::DateTime)
    print(io, Date(instant), 'T', Dates_format(instant, millisecond(instant) == 0 ? "HH:MM:SS" : "HH:MM:SS.sss"))
end

function print(io::IO, time::Time)
    fraction = rstrip(string(time.value % 1_000_000_000; pad = 9), '0')
    print(io, Dates_format(time, "HH:MM:SS"), isempty(fraction) ? "" : ".", fraction)
end

function show(io::IO, time::Time)
    parts = [hour(time), minute(time), Dates_second(time), millisecond(time), microsecond(time), nanosecond(time)]
    _show_list(_show_whole, io, first(parts, something(findlast(!iszero, parts), 1)), "Time(", ")")
end

# Reading. The text may end before the format does.

Date(text::AbstractString, format::_Layout = ISODateFormat) = parse(Date, text, format)
DateTime(text::AbstractString, format::_Layout = ISODateTimeFormat) = parse(DateTime, text, format)
Time(text::AbstractString, format::_Layout = ISOTimeFormat) = parse(Time, text, format)

_iso_format(T) = T <: Date ? ISODateFormat : T <: Time ? ISOTimeFormat : ISODateTimeFormat

function parse(T::Type{<:TimeType}, text::AbstractString, format::_Layout = _iso_format(T))
    fields = _read_fields(_str(text), _pieces(format))
    fields === nothing && _cannot_parse(T, text)
    h = get(fields, 'H', get(fields, 'I', 0))
    haskey(fields, 'p') && (h = h % 12 + get(fields, 'p', 0))
    time = Time(h, get(fields, 'M', 0), get(fields, 'S', 0), get(fields, 's', 0))
    T(DateTime(Date(get(fields, 'y', 1), get(fields, 'm', 1), get(fields, 'd', 1)), time))
end

function tryparse(T::Type{<:TimeType}, text::AbstractString, format::_Layout = _iso_format(T))
    try
        parse(T, text, format)
    catch
        nothing
    end
end

# The number for each code that the text gives one, or `nothing` if the text does not fit.
function _read_fields(text, pieces)
    fields = Dict{Char,Int64}()
    for (i, (code, width)) in enumerate(pieces)
        text === "" && i > 1 && break
        # Only where one field follows another at once does its width count.
        most_digits = i < length(pieces) && @inbounds(pieces[i+1])[2] > 0 ? width : 18
        word = width > 0 ? _leading_word(text, code, most_digits) : startswith(text, code) ? string(code) : ""
        word === "" && return nothing
        if width > 0
            number = _word_number(word, code)
            number === nothing && return nothing
            fields[code == 'Y' ? 'y' : code in "uU" ? 'm' : code] = number
        end
        text = _from(text, ncodeunits(word) + 1)
    end
    text === "" ? fields : nothing
end

function _leading_word(text, code, most_digits)
    is_name = code in "uUeEp"
    word = _before(text, ncodeunits(text) - ncodeunits(_trim_left(is_name ? isletter : isdigit, text)) + 1)
    is_name ? word : _before(word, most_digits + 1)
end

function _word_number(word, code)
    is_word(name) = lowercase(code in "ue" ? _before(name, 4) : name) == lowercase(word)
    code in "uU" && return findfirst(is_word, _MONTH_NAMES)
    code in "eE" && return findfirst(is_word, _DAY_NAMES)
    code == 'p' && return is_word("am") ? 0 : is_word("pm") ? 12 : nothing
    tryparse(Int64, code == 's' ? _before(word * "00", 4) : word)
end
