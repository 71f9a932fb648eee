# The module Test. Outside a test set a failed test throws. Inside, the outermost set prints a summary, and then throws.

struct FallbackTestSetException <: Exception
    msg::String
end

struct TestSetException <: Exception
    pass::Int64
    fail::Int64
end

const Test_TestSetException = TestSetException

showerror(io::IO, e::FallbackTestSetException) = print(io, e.msg)
showerror(io::IO, e::TestSetException) = print(io, "Some tests did not pass: ", e.pass, " passed, ", e.fail, " failed.")

mutable struct _Tally
    depth::Int64
    name::String
    passed::Int64
    failed::Int64
end

const _tally = _Tally(0, "", 0, 0)

function _test(passed, text, place)
    passed === true || return _test_failed(text, place, passed === false ? "" : "\n  It did not give a Bool")
    _tally.passed += 1
    nothing
end

function _test_failed(text, place, detail)
    Core.print_line("Test Failed at ", place, "\n  Expression: ", text, detail)
    _tally.depth == 0 && throw(FallbackTestSetException("There was an error during testing"))
    _tally.failed += 1
    nothing
end

function _test_threw(expected, exception, text, place)
    _is_expected(expected, exception) && return _test(true, text, place)
    _test_failed(text, place, string("\n    Expected: ", expected, "\n      Thrown: ", typeof(exception)))
end

function _test_did_not_throw(expected, text, place)
    _test_failed(text, place, string("\n    Expected: ", expected, "\n  No exception thrown"))
end

# `@test_throws` takes a type, a part of the message, a test of the message, or the exception itself.
_is_expected(T::Type, exception) = exception isa T
_is_expected(part::_Pattern, exception) = occursin(part, _show_error(exception))
_is_expected(parts::Union{Tuple,Vector}, exception) = all(part -> _is_expected(part, exception), parts)
_is_expected(test::Function, exception) = test(_show_error(exception))
_is_expected(expected, exception) = typeof(expected) === typeof(exception) && repr(expected) == repr(exception)

function _testset_begin(name)
    if _tally.depth == 0
        _tally.name, _tally.passed, _tally.failed = _text(name), 0, 0
    end
    _tally.depth += 1
    nothing
end

function _testset_end()
    _tally.depth -= 1
    _tally.depth == 0 || return nothing
    _print_summary(_tally.name, _tally.passed, _tally.failed)
    _tally.failed == 0 ? nothing : throw(TestSetException(_tally.passed, _tally.failed))
end

function _print_summary(name, passed, failed)
    width = max(length(name), 13)
    println(rpad("Test Summary:", width), " |", passed > 0 ? " Pass " : "", failed > 0 ? " Fail " : "", " Total")
    println(rpad(name, width), " |", _count_column(passed), _count_column(failed), lpad(passed + failed, 6))
end

_count_column(count) = count > 0 ? lpad(count, 5) * " " : ""
