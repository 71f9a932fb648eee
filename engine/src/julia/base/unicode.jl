# The module Unicode: graphemes and normal forms.

struct GraphemeIterator
    text::String
end

Unicode_graphemes(s::AbstractString) = GraphemeIterator(_str(s))
length(graphemes::GraphemeIterator) = count(_ -> true, graphemes)
eltype(::Type{GraphemeIterator}) = SubString{String}

function iterate(graphemes::GraphemeIterator, i::Int64=1)
    i > ncodeunits(graphemes.text) && return nothing
    after = Core.next_grapheme(graphemes.text, i)
    (_sub(Core.slice(graphemes.text, i, after)), after)
end

function Unicode_normalize(s::AbstractString, form::Symbol)
    form in (:NFC, :NFD, :NFKC, :NFKD) || _bad_argument("a normal form is :NFC, :NFD, :NFKC or :NFKD")
    Core.normal_form(_str(s), form === :NFC || form === :NFKC, form === :NFKC || form === :NFKD)
end

function Unicode_normalize(
    s::AbstractString;
    decompose::Bool=false, compose::Bool=true, compat::Bool=false, casefold::Bool=false, stripmark::Bool=false,
)
    text = Core.normal_form(_str(s), false, compat)
    casefold && (text = lowercase(uppercase(text)))
    stripmark && (text = filter(c -> !_is_in_class(c, "M"), text))
    Core.normal_form(text, compose && !decompose, false)
end

function Unicode_isequal_normalized(a::AbstractString, b::AbstractString; casefold::Bool=false, stripmark::Bool=false)
    Unicode_normalize(a; casefold, stripmark) == Unicode_normalize(b; casefold, stripmark)
end
