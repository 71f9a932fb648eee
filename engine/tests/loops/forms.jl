# Each paragraph is safe, whatever the vectors `v` and `w` and the integer `k` are. See `../bounds.rs`.

for i in 1:length(v); v[i]; end
for i in eachindex(w); w[i] += 1; end

for i in firstindex(v):lastindex(v); v[i]; end
for i in axes(w, 1); w[i]; end

for i in 1:size(v, 1); v[i]; end
for i in keys(w); w[i]; end

for (i, x) in enumerate(v); v[i] = x; end

n = length(v)
for i = n:-1:1; v[i]; end

for i in reverse(eachindex(v)); v[i]; end
for i in reverse(2:length(w)); w[i - 1] + w[i]; end

for i in 1:2:length(v) - 1; v[i] + v[i + 1]; end
for i in 0:length(w) - 1; w[i + 1]; end

for i in 2:length(v); v[i] = v[i - 1]; end
for i in 1:length(w) ÷ 2; w[2 * i]; end

for i in 1:length(v); v[length(v) - i + 1]; end
for i in eachindex(w); w[end + 1 - i]; end

for i in 1:length(v), j in i + 1:length(v); v[i] + v[j]; end
for i in eachindex(w), j in 1:i - 1; w[j]; end

[v[i] for i in eachindex(v)]
map(i -> w[i], 1:length(w))

[v[i] - v[i - 1] for i in 2:length(v) if v[i] > 0]

sum(v[i] for i in 1:length(v); init = 0)
all(i -> w[i] <= w[i + 1], 1:length(w) - 1)

i = 1
while i <= length(v); v[i]; i += 1; end

i = 0
while i < length(v); i += 1; v[i]; end

i = length(v)
while i > 0 && v[i] > 0; i -= 1; end

isempty(v) ? 0 : v[end]
!isempty(w) && w[1] > 0

length(v) < 2 || v[1] + v[2]
length(w) == 0 ? 0 : w[1]

while !isempty(v); pop!(v); end
push!(w, 1)
w[end]

isempty(v) ? 0 : k ÷ length(v)
k != 0 && length(w) % k

w = zeros(Int, length(v))
for i in eachindex(v); w[i] = v[i]; end

w = fill(0, length(v) + 1)
for i in eachindex(v); w[i + 1] = w[i] + v[i]; end

w = Vector{Int}(undef, length(v))
for i in eachindex(v); w[i] = v[i]; end

w = copy(v)
for i in eachindex(v); w[i] = v[i]; end

for i in eachindex(v); push!(w, v[i]); end

for i in eachindex(v); v[1:i]; v[i + 1:end]; end

i, j = 1, length(v)
while i < j
    v[i], v[j] = v[j], v[i]
    i += 1
    j -= 1
end

n = length(v)
for i in 1:n - 1, j in 1:n - i; v[j] > v[j + 1]; end

for i in 2:length(v)
    x, j = v[i], i - 1
    while j >= 1 && v[j] > x; v[j + 1] = v[j]; j -= 1; end
    v[j + 1] = x
end

if !isempty(v)
    j = 1
    for i in eachindex(v); v[i] < v[j] && (j = i); end
end

1 <= k <= length(v) && v[k]
(k < 1 || k > length(w)) ? 0 : w[k]

k in eachindex(v) && v[k]
k in 1:length(w) && w[k]
checkbounds(Bool, v, k) && v[k]

isempty(v) || v[mod(k, length(v)) + 1] + v[mod1(k, length(v))]

isempty(v) || v[clamp(k, 1, length(v))] + v[min(2, length(v))]

i, j = 1, length(v)
while i <= j
    n = (i + j) ÷ 2
    v[n] < k ? (i = n + 1) : (j = n - 1)
end

i, j = 1, length(v) + 1
while i < j
    n = (i + j) >> 1
    v[n] < k ? (i = n + 1) : (j = n)
end

i, j = 1, length(v)
while i <= j
    n = i + div(j - i, 2)
    v[n] < k ? (i = n + 1) : (j = n - 1)
end

for i in 1:min(length(v), length(w)); v[i] + w[i]; end

length(v) == length(w) && for i in eachindex(v); w[i]; end

i = j = 1
while i <= length(v) && j <= length(w); v[i] < w[j] ? (i += 1) : (j += 1); end

if k >= 2
    w = ones(Int, k)
    for i in 3:k; w[i] = w[i - 1] + w[i - 2]; end
    w[k]
end

h = Holder(v)
i = 1
while i <= length(h.items); h.items[i]; k > 0 && (h.items = w); i += 1; end

m = [v, w]
for i in eachindex(m), j in eachindex(m[i]); m[i][j] += 1; end

m = zeros(size_read(), size_read())
for i in 1:size(m, 1), j in 1:size(m, 2); m[i, j] += 1; end
for i in eachindex(m); m[i]; end

s = readline()
for i in 1:ncodeunits(s); codeunit(s, i); end

at(v, i; by = 1) = v[i] * by
for i in eachindex(v); at(v, i; by = 2); end
