using SolarEdge.Forecasting.Model;
using SolarEdge.Formats.Measurements;
using SolarEdge.Physics;

namespace SolarEdge.Formats.Tests.Measurements;

/// <summary>On a simulated sky whose mornings are overcast, which moves each day's energy but not its light.</summary>
public sealed class SunShiftTests
{
    private static readonly Site Paris = new("s", new Location(48.7, 2.2), TimeZoneInfo.Utc, Plant: null);

    [Theory]
    [InlineData(5, 0, null)]
    [InlineData(60, 0, null)]
    [InlineData(5, 120, "about 2h too late.")]
    [InlineData(5, -420, "about 7h too early.")]
    [InlineData(15, 15, "about 15m too late.")]
    [InlineData(60, -60, "too early.")]
    public void Says_how_far_the_times_are_from_the_sun(int stepMinutes, int shiftMinutes, string? expected)
    {
        string? warning = Warning(stepMinutes, days: 40, _ => shiftMinutes);

        Assert.True(expected is null ? warning is null : warning?.Contains(expected) == true, warning);
    }

    [Fact]
    public void Finds_daylight_saving_under_one_offset() => Assert.Contains(
        "about 1h too late in part of the file, between 2026-03-", Warning(5, days: 84, time => time.DayOfYear >= 88 ? 60 : 0));

    private static string? Warning(int stepMinutes, int days, Func<DateTimeOffset, int> shiftMinutes)
    {
        var rows = Enumerable.Range(0, days * 1440 / stepMinutes).Select(i =>
        {
            var start = new DateTimeOffset(2026, 2, 14, 0, 0, 0, TimeSpan.Zero).AddMinutes(i * stepMinutes);
            double ghi = Enumerable.Range(0, stepMinutes / 5).Average(part =>
                (start.Hour is > 8 and < 12 ? 200 : 900)
                * SolarPosition.At(Paris.Location, start.AddMinutes((5 * part) + 2.5)).CosZenith);
            return $"{Timestamp.Format(start.AddMinutes(shiftMinutes(start)))},{ghi}\n";
        });
        return SunShift.Warning(new LoggerFile("start,ghi\n" + string.Concat(rows), new()).Csv, Paris);
    }
}
