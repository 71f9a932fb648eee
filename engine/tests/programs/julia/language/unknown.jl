# What the analysis cannot see is an assumption, and a run stops at the first such thing.
macro twice(code)
    :($(esc(code)); $(esc(code)))
end

Threads.@threads for i in 1:2 #? assumes one after the other
    println(i) #? prints 1 #? prints 2
end

using Plots #? assumes the package Plots #? fails absdb cannot run the package Plots
picture = plot(1:3) #? assumes plot #? picture has any #? no alarm
count = 0 #? count has any
@twice count += 1 #? assumes the macro @twice
task = Task(() -> 1) #? assumes Base.Task #? no alarm
value = eval(:(1 + 1)) #? assumes eval #? value has any
