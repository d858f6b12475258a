using SolarEdge.Forecasting.Model;
using SolarEdge.Sensors;

namespace SolarEdge.Tests.Sensors;

public class MinuteAveragerTests
{
    private static readonly DateTimeOffset Noon = new(2026, 6, 1, 12, 0, 0, TimeSpan.Zero);

    private readonly CollectingSink _sink = new();
    private readonly MinuteAverager _minutes;

    public MinuteAveragerTests() => _minutes = new MinuteAverager("mast", "ghi", _sink);

    [Fact]
    public void A_minute_is_submitted_at_its_end_and_not_before()
    {
        _minutes.Add(Noon.AddSeconds(20), 100);
        _minutes.Add(Noon.AddSeconds(59.9), 200);
        Assert.Empty(_sink.Received);

        _minutes.Add(Noon.AddSeconds(60), 900);

        Assert.Equal([Minute(0, 150)], _sink.Received);
    }

    [Fact]
    public void Minutes_without_samples_are_missing_and_not_zero()
    {
        _minutes.Add(Noon, 100);
        _minutes.AdvanceTo(Noon.AddMinutes(1));
        _minutes.AdvanceTo(Noon.AddMinutes(2));
        _minutes.Add(Noon.AddMinutes(9), -2);
        _minutes.AdvanceTo(Noon.AddYears(1));

        Assert.Equal([Minute(0, 100), Minute(9, -2)], _sink.Received);
    }

    [Fact]
    public void A_clock_that_is_set_back_yields_no_measurement_from_the_future()
    {
        _minutes.Add(Noon.AddHours(1), 100);
        _minutes.Add(Noon, 200);
        _minutes.AdvanceTo(Noon.AddMinutes(1));

        Assert.Equal([Minute(0, 200)], _sink.Received);
    }

    private static Measurement Minute(int minute, double value) =>
        new("mast", "ghi", new Interval(Noon.AddMinutes(minute), Noon.AddMinutes(minute + 1)), value);
}
