# Calls that cannot fail raise no alarm.
using Random #? no alarms

for c in 'a':'z', byte in 0x00:0x01, x in 0:0.5:1
    string(c, byte, x)
end

grid = zeros(Int, 3, 4)
repr((grid[:, :], ["a" "b"], 1 // 2, log(10, 1000)))

v = [x for x in rand(1:9, 9) if x > 2]
ends = (first(v, 2), last(v, 2), union(Set(v), v, 1:2))
chop(randstring())

mutable struct Box
    counts::Dict{Int,Int}
end

length(deepcopy(Box(Dict(1 => 2))).counts)

# A real run has no arguments, but the analysis allows for any.
argument = isempty(ARGS) ? nothing : join(ARGS) #? argument kinds Nothing String
