using System.Runtime.CompilerServices;
using SolarEdge.Forecasting.Satellite;
using SolarEdge.Forecasting.Satellite.Analogs;
using SolarEdge.Forecasting.Satellite.Diagnostics;
using SolarEdge.Forecasting.Sky;
using SolarEdge.Forecasting.Tests.Support;

namespace SolarEdge.Forecasting.Tests.Satellite;

public sealed class AnalogArchiveTests
{
    private static readonly long Noon = Sites.June.AddHours(12).ToUnixTimeSeconds();

    private readonly AnalogArchive _archive = new(new(Sites.Paris.Location), capacity: 120);

    [Fact]
    public void A_full_archive_is_under_4_MB() => Assert.InRange(AnalogArchive.MaxFrames * Unsafe.SizeOf<Frame>(), 0, 4_000_000);

    [Fact]
    public void Thinning_keeps_every_month_and_the_newest_day()
    {
        for (int day = 0; day < 3 * 365; day++)
            _archive.Add(Map(Noon + (day * (long)Period.Day), side: 1));

        var months = _archive.Days.CountBy(day => DateTime.UnixEpoch.AddDays(day.Number).Month).ToList();
        Assert.Equal((120, 12), (_archive.FrameCount, months.Count));
        Assert.All(months, month => Assert.InRange(month.Value, 5, 15));
        Assert.Equal((Noon / Period.Day) + (3 * 365) - 1, _archive.Days[^1].Number);
    }

    [Fact]
    public void One_map_is_kept_for_each_half_hour_and_the_latest_is_forecast_from()
    {
        for (int i = 0; i < 4; i++)
            _archive.Add(Map(Noon + (i * 15 * Period.Minute), side: 64));

        Assert.Equal((2, 0.2), (_archive.FrameCount, _archive.Lattice!.CellDeg));
        Assert.Equal(Noon + (45 * Period.Minute), _archive.Latest?.Time);
    }

    [Fact]
    public void A_stand_in_source_keeps_the_archive_and_a_lasting_change_renews_it()
    {
        for (int day = 0; day < 8; day++)
            _archive.Add(Map(Noon + (day * Period.Day), side: day == 0 ? 1 : 64));
        Assert.Equal((8, 0.05), (_archive.FrameCount, _archive.Lattice!.CellDeg));

        _archive.Add(Map(Noon + (8 * Period.Day), side: 64));

        Assert.Equal((1, 0.2), (_archive.FrameCount, _archive.Lattice.CellDeg));
    }

    [Fact]
    public void Regimes_count_a_half_hour_once_when_solar_midnight_divides_it()
    {
        var archive = new AnalogArchive(new(Sites.At(78.2, 19).Location));
        for (int quarter = 0; quarter < 2 * 96; quarter++)
            archive.Add(Map(Noon + (quarter * 15 * Period.Minute), side: 9));

        Assert.Equal((98, 96), (archive.FrameCount, CloudRegimes.Of(archive.Season!)?.Maps));
    }

    private static IndexMap Map(long time, int side) =>
        new("simulated", time, new(48, 2, 0.05, side, side), side / 2, side / 2, [.. Enumerable.Repeat(0.5f, side * side)]);
}
