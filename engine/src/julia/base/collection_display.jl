# Collections as `display` writes them: a summary, and then an element or a row on each line.
# Nothing is left out to fit a screen.

summary(A::AbstractArray) = Core.concatenate(_size_text(A), " ", _type_text(A))
summary(s::AbstractSet) = _counted_summary(s, " element", " elements")
summary(d::AbstractDict) = _counted_summary(d, " entry", " entries")

_size_text(v::AbstractVector) = Core.concatenate(length(v), "-element")
_size_text(A) = ndims(A) == 0 ? "0-dimensional" : _from_left(_by, Core.concatenate(_extent(A, 1)), tail(size(A)))
_by(text, extent) = Core.concatenate(text, "×", extent)

function _counted_summary(items, one, several)
    Core.concatenate(_type_text(items), " with ", length(items), length(items) == 1 ? one : several)
end

show(io::IO, ::MIME"text/plain", r::AbstractRange) = show(io, r)

function show(io::IO, ::MIME"text/plain", A::AbstractArray)
    isempty(A) && return A isa Vector ? show(io, A) : print(io, summary(A))
    print(io, summary(A), ":")
    page = _extent(A, 1) * _extent(A, 2)
    start = 0
    while start < length(A)
        if ndims(A) > 2
            subscripts = tail(tail(_subscripts(size(A), start + 1)))
            print(io, start > 0 ? "\n\n" : "\n", "[:, :, ", join(subscripts, ", "), "] =")
        end
        _display_page(io, A, start)
        start += page
    end
end

function _display_page(io, A, start)
    rows = _extent(A, 1)
    lines = _copies(String, "", rows)
    for j in 1:_extent(A, 2)
        cells = [_cell_parts(A, start + i + (j - 1) * rows) for i in 1:rows]
        left = maximum(cell -> length(cell[1]), cells; init = 0)
        right = j < _extent(A, 2) ? maximum(cell -> length(cell[2]), cells; init = 0) : 0
        for (i, (before, after)) in enumerate(cells)
            @inbounds lines[i] = string(lines[i], j == 1 ? " " : "  ", lpad(before, left), rpad(after, right))
        end
    end
    for line in lines
        print(io, "\n", line)
    end
end

# The text of an element, cut where its column lines up: a number before its fraction, all else
# at its start. Side by side, elements are compact.
function _cell_parts(A, i)
    A isa Array && !isassigned(vec(A), i) && return ("#undef", "")
    x = @inbounds _at(A, i)
    text = sprint(_show_item, x, eltype(A); context = :compact => _extent(A, 2) > 1)
    x isa Real || return ("", text)
    cut = something(findfirst(c -> c == '.' || c == '/', text), ncodeunits(text) + 1)
    (Core.slice(text, 1, cut), Core.slice(text, cut, ncodeunits(text) + 1))
end

function show(io::IO, ::MIME"text/plain", d::AbstractDict)
    isempty(d) && return show(io, d)
    print(io, summary(d), ":")
    width = maximum(key -> length(repr(key)), keys(d); init = 0)
    for (key, x) in d
        print(io, "\n  ", rpad(repr(key), width), " => ")
        _show_item(io, x, valtype(d))
    end
end

function show(io::IO, ::MIME"text/plain", s::AbstractSet)
    isempty(s) && return show(io, s)
    print(io, summary(s), ":")
    for x in s
        print(io, "\n  ")
        show(io, x)
    end
end
