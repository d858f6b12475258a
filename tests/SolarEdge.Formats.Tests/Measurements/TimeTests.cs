using SolarEdge.Formats.Measurements;
using static SolarEdge.Formats.Tests.Measurements.LoggerFile;

namespace SolarEdge.Formats.Tests.Measurements;

public sealed class TimeTests
{
    private static readonly TimeSpan Quarter = TimeSpan.FromMinutes(15);

    [Theory]
    [InlineData("2020-06-21 13:05")]
    [InlineData("2020/6/21 13:05:00.000")]
    [InlineData("21.06.2020 13:05")]
    [InlineData("21.06.20 13.05.00")]
    [InlineData("21/06/2020 13:05")]
    [InlineData("6/21/2020 1:05 PM")]
    [InlineData("21-Jun-2020 13:05:00")]
    [InlineData("Sunday, June 21, 2020 1:05 p.m.")]
    [InlineData("20200621:1305")]
    [InlineData("202006211305")]
    [InlineData("2020-06-21T06:05:00-0700")]
    [InlineData("2020-06-21 15:05 UTC+2")]
    [InlineData("1592744700")]
    [InlineData("1592744700000")]
    [InlineData("44003.545138889")]
    public void Reads_a_time_in_any_certain_spelling(string time) => Assert.Equal(
        new DateTimeOffset(2020, 6, 21, 13, 5, 0, TimeSpan.Zero),
        Assert.Single(new LoggerFile($"time;ghi\n{time};1\n", UtcStarts with { Interval = Quarter }).All).Interval.Start);

    [Theory]
    [InlineData("Date,Time,ghi\n21.06.2020,23:00,1\n21.06.2020,24:00,2")]
    [InlineData("Year,Month,Day,Hour,Minute,ghi\n2020,6,21,23,0,1\n2020,6,22,0,0,2")]
    public void Joins_a_time_from_its_columns(string text) =>
        Assert.Equal(["22:00-23:00", "23:00-00:00"], new LoggerFile(text, UtcStarts with { Stamp = Stamp.End }).Spans);

    [Fact]
    public void The_order_of_day_and_month_comes_from_a_later_row_or_the_option()
    {
        const string Text = "time,ghi\n01/02/2024 10:00,1\n01/02/2024 11:00,2\n";
        var hourly = UtcStarts with { Interval = TimeSpan.FromHours(1) };

        Assert.Contains("--date-order", Refusal(Text, hourly));
        Assert.Equal(2, new LoggerFile(Text + "13/02/2024 10:00,3", hourly).All[0].Interval.Start.Month);
        Assert.Equal(1, new LoggerFile(Text + "01/13/2024 10:00,3", hourly).All[0].Interval.Start.Month);
        Assert.Equal(2, new LoggerFile(Text, hourly with { DateOrder = DateOrder.Dmy }).All[0].Interval.Start.Month);
        Assert.Contains(":5: time is \"02/14/2024", Refusal(Text + "13/02/2024 10:00,3\n02/14/2024 10:00,3", hourly));
    }

    [Theory]
    [InlineData("time,ghi\n2020-06-01 12:00,1\n2020-06-01 13:00,1", "--zone")]
    [InlineData("time,ghi\n2020-06-01 12:00Z,1\n2020-06-01 13:00Z,1", "--stamp")]
    [InlineData("end,ghi\n2020-06-01 12:00Z,1", "--interval")]
    [InlineData("local,utc,ghi\n2020-06-01 14:00,2020-06-01 12:00,1", "--time")]
    public void What_is_left_open_names_its_option(string text, string option) => Assert.Contains(option, Refusal(text, new()));

    [Fact]
    public void A_time_that_the_spring_change_skips_is_refused()
    {
        const string Text = "time,ghi\n2025-10-05 01:00,0\n2025-10-05 02:00,0\n2025-10-05 03:00,0\n2025-10-05 04:00,0\n";

        Assert.Contains(":3: 2025-10-05 02:00 does not exist in Australia/Sydney", Refusal(Text, In("Australia/Sydney")));
        Assert.Equal(
            ["15:00-16:00", "16:00-17:00", "17:00-18:00"],
            new LoggerFile(Text.Replace("02:00,0", "02:00,"), In("Australia/Sydney")).Spans);
    }

    [Theory]
    [InlineData("Europe/Berlin", 3, 26, 7, 668, false)]
    [InlineData("Europe/Berlin", 10, 22, 7, 676, false)]
    [InlineData("Europe/Berlin", 10, 22, 7, 676, true)]
    [InlineData("America/Denver", 3, 1, 10, 956, false)]
    public void Local_days_across_a_change_become_unbroken_utc(string name, int month, int day, int days, int rows, bool reversed)
    {
        var zone = In(name).Zone!;
        var midnight = new DateTime(2026, month, day);
        DateTimeOffset first = TimeZoneInfo.ConvertTimeToUtc(midnight, zone);
        Assert.Equal(first + (rows * Quarter), TimeZoneInfo.ConvertTimeToUtc(midnight.AddDays(days), zone));
        var order = reversed ? Enumerable.Range(0, rows).Reverse() : Enumerable.Range(0, rows);

        var stamped = new LoggerFile("time,ghi\n" + string.Concat(order.Select(i => $"{Wall(i)},{i}\n")), In(name));
        var spanned =
            new LoggerFile("start,end,ghi\n" + string.Concat(order.Select(i => $"{Wall(i)},{Wall(i + 1)},{i}\n")), In(name));

        Assert.Equal(
            Enumerable.Range(0, rows).Select(i => (first + (i * Quarter), Quarter, (double)i)),
            stamped.All.Select(each => (each.Interval.Start, each.Interval.Length, each.Value)));
        Assert.Equal(stamped.All, spanned.All);

        string Wall(int i) => $"{TimeZoneInfo.ConvertTime(first + (i * Quarter), zone):yyyy-MM-dd HH:mm}";
    }

    [Fact]
    public void An_autumn_hour_that_appears_once_is_left_out_with_a_warning()
    {
        var file = new LoggerFile(
            "time,ghi\n2026-10-25 00:00,1\n2026-10-25 01:00,2\n2026-10-25 02:00,3\n2026-10-25 03:00,4\n2026-10-25 04:00,5",
            In("Europe/Berlin"));

        Assert.Equal([1, 2, 4, 5], file.Values);
        Assert.Contains("came twice in Europe/Berlin", Assert.Single(file.Warnings));
    }

    [Theory]
    [InlineData(Stamp.Start, "06:00-06:15")]
    [InlineData(Stamp.End, "05:45-06:00")]
    [InlineData(Stamp.Centre, "05:52-06:07")]
    public void The_stamp_decides_where_a_rows_energy_lands(Stamp stamp, string span)
    {
        var file = new LoggerFile(
            "time,power_kw\n2020-06-01 05:45,0\n2020-06-01 06:00,0.487\n2020-06-01 06:15,0", UtcStarts with { Stamp = stamp });

        Assert.Equal((span, 0.487), (file.Spans[1], file.Values[1]));
    }

    [Fact]
    public void An_extra_row_at_sunrise_shares_its_hour()
    {
        string[] rows = ["04:00,0", "05:00,0", "05:45,30", "06:00,20", "07:00,400", "08:00,900"];
        var file = new LoggerFile(
            "end,power_kw [Wh]\n" + string.Concat(rows.Select(row => $"2020-06-01 {row}\n")), new() { Zone = TimeZoneInfo.Utc });

        Assert.Equal(["03:00-04:00", "04:00-05:00", "05:00-05:45", "05:45-06:00", "06:00-07:00", "07:00-08:00"], file.Spans);
        Assert.Equal([0, 0, 0.04, 0.08, 0.4, 0.9], file.Values);
    }

    [Fact]
    public void A_change_of_rate_is_not_taken_for_missing_rows()
    {
        var minutes = Enumerable.Range(0, 20).Select(i => 5 * i).Concat(Enumerable.Range(2, 8).Select(i => 60 * i));
        string text =
            "time,ghi\n" + string.Concat(minutes.Select(each => $"{Timestamp.Format(Samples.Noon.AddMinutes(each))},1\n"));

        Assert.Contains("Most rows are 5m apart, but 1h from 2020-06-01T14:00:00Z on", Refusal(text, UtcStarts));
    }

    private static Conventions In(string zone) => UtcStarts with { Zone = TimeZoneInfo.FindSystemTimeZoneById(zone) };
}
