# The module Dates: days and instants of the Gregorian calendar, and times of day. The clock is that of UTC.

abstract type TimeType <: AbstractTime end

# It counts days, and 1 January of the year 1 is the first.
struct Date <: TimeType
    value::Int64
    function Date(y::Integer, m::Integer = 1, d::Integer = 1)
        1 <= m <= 12 || _out_of_range("Month", m, 1, 12)
        1 <= d <= daysinmonth(y, m) || _out_of_range("Day", d, 1, daysinmonth(y, m))
        new(_day_number(y, m, d))
    end
end

# It counts nanoseconds since midnight.
struct Time <: TimeType
    value::Int64
    function Time(h::Integer, mi::Integer = 0, s::Integer = 0, ms::Integer = 0, us::Integer = 0, ns::Integer = 0)
        0 <= h < 24 || _out_of_range("Hour", h, 0, 23)
        0 <= mi < 60 || _out_of_range("Minute", mi, 0, 59)
        0 <= s < 60 || _out_of_range("Second", s, 0, 59)
        0 <= ms < 1000 || _out_of_range("Millisecond", ms, 0, 999)
        0 <= us < 1000 || _out_of_range("Microsecond", us, 0, 999)
        0 <= ns < 1000 || _out_of_range("Nanosecond", ns, 0, 999)
        new(((h * 60 + mi) * 60 + s) * 1_000_000_000 + ms * 1_000_000 + us * 1000 + ns)
    end
end

# It counts milliseconds since the start of day 0.
struct DateTime <: TimeType
    value::Int64
    DateTime(date::Date, time::Time) = new(date.value * _MS_PER_DAY + div(time.value, 1_000_000))
end

const _Dated = Union{Date,DateTime}
const _Timed = Union{Time,DateTime}

const _MS_PER_DAY = 86_400_000
const _UNIX_EPOCH = 62_135_683_200_000

function _out_of_range(name, n, low, high)
    _bad_argument(Core.concatenate(name, ": ", Int64(n), " out of range (", low, ":", high, ")"))
end

function DateTime(y::Integer, m::Integer = 1, d::Integer = 1, h::Integer = 0, rest::Integer...)
    DateTime(Date(y, m, d), Time(h, rest...))
end

DateTime(date::Date) = Core.new(DateTime, date.value * _MS_PER_DAY)
DateTime(instant::DateTime) = instant
Date(x::_Dated) = Core.new(Date, _days(x))
Time(x::_Timed) = Core.new(Time, _nanoseconds(x))
Date(parts::Period...) = Date(_given(Year, 1, parts), _given(Month, 1, parts), _given(Day, 1, parts))
Time(parts::Period...) = Time(map(P -> _given(P, 0, parts), (Hour, Minute, Second, Millisecond))...)
DateTime(parts::Period...) = DateTime(Date(parts...), Time(parts...))
convert(::Type{DateTime}, date::Date) = DateTime(date)
convert(::Type{Date}, instant::DateTime) = Date(instant)
promote_rule(::Type{Date}, ::Type{DateTime}) = DateTime

_given(P, default, parts) = _from_left((found, part) -> part isa P ? part.value : found, default, parts)

unix2datetime(seconds::Real) = Core.new(DateTime, _UNIX_EPOCH + unsafe_trunc(Int64, 1000 * seconds))
datetime2unix(instant::DateTime) = (instant.value - _UNIX_EPOCH) / 1000
now() = unix2datetime(time())
today() = Date(now())

# The calendar. Its arithmetic starts each year in March, which puts the leap day last.

isleapyear(y::Integer) = y % 4 == 0 && (y % 100 != 0 || y % 400 == 0)
daysinyear(y::Integer) = isleapyear(y) ? 366 : 365
daysinmonth(y::Integer, m::Integer) = m == 2 ? (isleapyear(y) ? 29 : 28) : isodd(m) == (m < 8) ? 31 : 30

_first_of_march(y) = 365y + fld(y, 4) - fld(y, 100) + fld(y, 400) - 305
_days_since_march(months) = div(153months + 2, 5)
_day_number(y, m, d) = _first_of_march(m < 3 ? y - 1 : y) + _days_since_march(mod(m - 3, 12)) + d - 1

function yearmonthday(x::_Dated)
    number = _days(x)
    y = fld(400number, 146_097) + 1
    while _first_of_march(y) > number
        y -= 1
    end
    offset = number - _first_of_march(y)
    months = div(5offset + 2, 153)
    (months >= 10 ? y + 1 : y, mod(months + 2, 12) + 1, offset - _days_since_march(months) + 1)
end

_days(date::Date) = date.value
_days(instant::DateTime) = fld(instant.value, _MS_PER_DAY)
_nanoseconds(time::Time) = time.value
_nanoseconds(instant::DateTime) = mod(instant.value, _MS_PER_DAY) * 1_000_000

# Parts

year(x::_Dated) = yearmonthday(x)[1]
month(x::_Dated) = yearmonthday(x)[2]
day(x::_Dated) = yearmonthday(x)[3]
yearmonth(x::_Dated) = (year(x), month(x))
monthday(x::_Dated) = (month(x), day(x))
hour(x::_Timed) = div(_nanoseconds(x), 3_600_000_000_000)
minute(x::_Timed) = div(_nanoseconds(x), 60_000_000_000) % 60
Dates_second(x::_Timed) = div(_nanoseconds(x), 1_000_000_000) % 60
millisecond(x::_Timed) = div(_nanoseconds(x), 1_000_000) % 1000
microsecond(time::Time) = div(time.value, 1000) % 1000
nanosecond(time::Time) = time.value % 1000
const dayofmonth = day

Year(x::_Dated) = Year(year(x))
Month(x::_Dated) = Month(month(x))
Day(x::_Dated) = Day(day(x))
Hour(x::_Timed) = Hour(hour(x))
Minute(x::_Timed) = Minute(minute(x))
Second(x::_Timed) = Second(Dates_second(x))

isleapyear(x::_Dated) = isleapyear(year(x))
daysinyear(x::_Dated) = daysinyear(year(x))
daysinmonth(x::_Dated) = daysinmonth(year(x), month(x))
dayofweek(x::_Dated) = mod(_days(x) - 1, 7) + 1
dayofyear(x::_Dated) = _days(x) - _days(firstdayofyear(x)) + 1
dayofweekofmonth(x::_Dated) = div(day(x) + 6, 7)
quarterofyear(x::_Dated) = div(month(x) + 2, 3)

# A week belongs to the year that its Thursday is in.
week(x::_Dated) = div(dayofyear(x + Day(4 - dayofweek(x))) + 6, 7)

const Monday = 1
const Tuesday = 2
const Wednesday = 3
const Thursday = 4
const Friday = 5
const Saturday = 6
const Sunday = 7

const Mon = Monday
const Tue = Tuesday
const Wed = Wednesday
const Thu = Thursday
const Fri = Friday
const Sat = Saturday
const Sun = Sunday

const January = 1
const February = 2
const March = 3
const April = 4
const May = 5
const June = 6
const July = 7
const August = 8
const September = 9
const October = 10
const November = 11
const December = 12

const _DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

const _MONTH_NAMES = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)

dayname(number::Integer) = _DAY_NAMES[number]
dayname(x::_Dated) = @inbounds _DAY_NAMES[dayofweek(x)]
monthname(number::Integer) = _MONTH_NAMES[number]
monthname(x::_Dated) = @inbounds _MONTH_NAMES[month(x)]
dayabbr(x) = _before(dayname(x), 4)
monthabbr(x) = _before(monthname(x), 4)

# Comparison and arithmetic

==(a::Date, b::DateTime) = DateTime(a) === b
==(a::DateTime, b::Date) = b == a
isless(a::_Dated, b::_Dated) = DateTime(a).value < DateTime(b).value
isless(a::Time, b::Time) = a.value < b.value

-(a::Date, b::Date) = Day(a.value - b.value)
-(a::DateTime, b::DateTime) = Millisecond(a.value - b.value)
-(a::Time, b::Time) = Nanosecond(a.value - b.value)
-(x::TimeType, duration::_Duration) = x + -duration
+(duration::_Duration, x::TimeType) = x + duration
+(x::TimeType, c::CompoundPeriod) = _from_left(+, x, c.periods)
+(date::Date, p::Union{Week,Day}) = Core.new(Date, date.value + Day(p).value)
+(time::Time, p::TimePeriod) = Core.new(Time, @inbounds(Core.modulo(_plus(time.value, _span(p)), 86_400_000_000_000)))

function +(instant::DateTime, p::Union{Week,Day,TimePeriod})
    Core.new(DateTime, instant.value + _wrap(Int64, @inbounds(Core.quotient(_span(p), 1_000_000))))
end

# A day that the new month lacks becomes its last.
function +(x::_Dated, p::_Monthly)
    (y, m, d) = yearmonthday(x)
    months = 12y + m - 1 + Month(p).value
    y, m = fld(months, 12), mod(months, 12) + 1
    x + Day(_day_number(y, m, min(d, daysinmonth(y, m))) - _days(x))
end

# Moving to a nearby day

_at_midnight(x, number) = typeof(x)(Core.new(Date, number))

firstdayofweek(x::_Dated) = _at_midnight(x, _days(x) - dayofweek(x) + 1)
lastdayofweek(x::_Dated) = _at_midnight(x, _days(x) - dayofweek(x) + 7)
firstdayofmonth(x::_Dated) = _at_midnight(x, _days(x) - day(x) + 1)
lastdayofmonth(x::_Dated) = _at_midnight(x, _days(x) - day(x) + daysinmonth(x))
firstdayofquarter(x::_Dated) = _at_midnight(x, _day_number(year(x), 3quarterofyear(x) - 2, 1))
lastdayofquarter(x::_Dated) = lastdayofmonth(firstdayofquarter(x) + Month(2))
firstdayofyear(x::_Dated) = _at_midnight(x, _day_number(year(x), 1, 1))
lastdayofyear(x::_Dated) = _at_midnight(x, _day_number(year(x), 12, 31))

_days_until(difference, same) = same ? mod(difference, 7) : mod(difference - 1, 7) + 1

tonext(x::_Dated, weekday::Integer; same::Bool = false) = x + Day(_days_until(weekday - dayofweek(x), same))
toprev(x::_Dated, weekday::Integer; same::Bool = false) = x - Day(_days_until(dayofweek(x) - weekday, same))
tofirst(x::_Dated, weekday::Integer) = tonext(firstdayofmonth(x), weekday; same = true)
tolast(x::_Dated, weekday::Integer) = toprev(lastdayofmonth(x), weekday; same = true)
toprev(test::Function, x::TimeType; step::Period = Day(-1), options...) = tonext(test, x; step, options...)

function tonext(test::Function, x::TimeType; step::Period = Day(1), limit::Integer = 10_000, same::Bool = false)
    for steps in (same ? 0 : 1):limit
        test(x + steps * step) && return x + steps * step
    end
    _bad_argument(Core.concatenate("Adjustment limit reached: ", Int64(limit), " iterations"))
end

# Ranges. Each element is counted from the start, so a short month does not shift those after it.

struct TimeRange{T,P} <: AbstractRange{T}
    start::T
    step::P
    len::Int64
end

function (:)(start::T, step::Period, stop::T) where {T<:TimeType}
    step.value == 0 && _bad_argument("step cannot be zero")
    # An estimate that is never too low, as no month is shorter than 28 days.
    stride = step isa _Monthly ? _times(_span(step), 28 * 86_400_000_000_000) : _span(step)
    n = _wrap(Int64, @inbounds(Core.quotient(_span(stop - start), stride))) + 1
    while n > 0 && (step.value > 0 ? start + (n - 1) * step > stop : start + (n - 1) * step < stop)
        n -= 1
    end
    TimeRange(start, step, max(n, 0))
end

(:)(start::Date, stop::Date) = start:Day(1):stop
length(r::TimeRange) = r.len
first(r::TimeRange) = r.start
last(r::TimeRange) = _at(r, r.len)
step(r::TimeRange) = r.step
_at(r::TimeRange, i) = r.start + (i - 1) * r.step
