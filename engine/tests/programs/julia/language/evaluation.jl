# `@eval` defines globals, so it hides no name in the scope around it.
using Test

function scoped_first(is_old)
    is_old && @eval first(x) = 0 #? assumes is taken not to add methods
    first((7, 8))
end
@test scoped_first(false) == 7
