# Macros print code as Julia does, however it is spaced.
x, v = 2, [1, 2]
@show x+1 #? prints x + 1 = 3
@show (x+1)*2x #? prints (x + 1) * (2x) = 12
@show v[1:x] #? prints v[1:x] = [1, 2]
@show round(1.25,digits=1) #? prints round(1.25, digits = 1) = 1.2
@show -x #? prints -x = -2
@assert x<2 #? fails AssertionError: x < 2
