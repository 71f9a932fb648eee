# A file without a main program, whose helper is defined in another.
function scaled(v::Vector{Int}, by::Float64) #? [open] signature (Vector{Int64},Float64)::Vector{Float64}
    v .* by
end

function reported(n::Int)
    announce(n) #? [open] assumes announce #? [open] says `announce` not defined
    after = n + 1 #? [open] after kinds Int64
end
