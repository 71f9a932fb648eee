using Test, Dates #? no assumptions

leap = Date(2020, 2, 29)
@test leap + Year(1) == Date(2021, 2, 28) && leap - Date(2019, 2, 28) === Day(366)
@test yearmonthday(Date(1900, 2, 28) + Day(1)) == (1900, 3, 1)
@test (dayname(leap), dayofyear(leap), week(Date(2021, 1, 3))) == ("Saturday", 60, 53)
@test tolast(leap, Dates.Monday) == Date(2020, 2, 24)
@test day.(Date(2020, 1, 31):Month(1):Date(2020, 3, 31)) == [31, 29, 31]
@test_throws ArgumentError Date(2021, 2, 29)

instant = DateTime(2011, 4, 25) + Second(10^9)
@test string(instant) == "2043-01-01T01:46:40" && instant > leap
@test Time(23) + Hour(2) === Time(1)
@test Day(1) == Hour(24) && string(canonicalize(Minute(1500))) == "1 day, 1 hour"
@test_throws InexactError Hour(Minute(90))

@test Dates.format(instant, "E, U d, Y at HH:MM") == "Thursday, January 1, 2043 at 01:46"
@test Date("20200229", "yyyymmdd") == Date("Feb 29 2020", dateformat"u d y") == Date("2020-02-29") == leap
@test tryparse(Date, "2020-13-01") === nothing
