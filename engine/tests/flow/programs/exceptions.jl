# A catch block sees whatever was current at each place that may throw.
function checked(n)
    n < 0 && throw(ArgumentError("negative"))   #? throws raise
    n                                           #? throws
end

function staged(n)
    stage = nothing                             #? dead stage
    try
        stage = 1
        checked(n)
        stage = "late"                          #? dead stage
        stage = 2
        checked(n - 1)
        stage = 3
    catch
        println(stage + 1)                      #? stage from 10 13 #? ruled out method
    end
    stage * 2                                   #? stage from 10 13 15 #? throws #? ruled out method
end
staged(rand(Int))

function cleaned(n)
    try
        10 ÷ n                                  #? alarm division
    finally
        println("done")
    end
end
cleaned(rand(Int))                              #? throws division

# A store is not dead if a caller's catch block may read it.
progress = 0
function divide(n)
    global progress = 1
    n = 10 ÷ n
    global progress = 2
    n
end
try
    divide(0 * rand(Int))
catch
    println(progress)
end
