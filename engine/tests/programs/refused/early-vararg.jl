f(xs::Vararg{Int}, y) = y #? refused only the last parameter
