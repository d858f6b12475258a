using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Satellite;

namespace SolarEdge.Forecasting.Predictors;

/// <summary>All that one variable is forecast from. It holds only what the engine has been told so far.</summary>
/// <param name="Pyranometer">The GHI target, when this one is power.</param>
internal sealed record VariableInputs(Target Target, WeatherArchive Weather, SatelliteFeed Satellite, Target? Pyranometer = null)
{
    public IssueInputs At(long issued, InputDropout dropout = InputDropout.None)
    {
        // A satellite that stands in for the pyranometer is lost with the uplink.
        bool uplinkLost = dropout is InputDropout.NoProducts or InputDropout.StaleProducts;
        bool standIn = !Target.IsPower && Satellite.StandIn.IsActive;
        bool usesSensor = dropout != InputDropout.NoSensor && !(standIn && uplinkLost);
        float? latest = usesSensor && Target.Measured.LatestDaylight is var (period, index)
            && issued - period.End <= SensorArrivals.UsefulSeconds ? index / Target.Level.Over(period) : null;
        long knownBy = dropout switch
        {
            InputDropout.NoProducts => long.MinValue,
            InputDropout.StaleProducts => issued - ((6 + new SplitMix((ulong)issued).Next(43)) * Period.Hour),
            _ => long.MaxValue,
        };
        return new(issued, usesSensor, standIn, latest, uplinkLost ? null : Satellite.RecentAt(issued), knownBy);
    }

    /// <summary>A step with daylight in it.</summary>
    public StepInputs At(IssueInputs issue, Period step, SampleKind kind)
    {
        WeatherOutlook? weather = WeatherAt(issue, step);
        float level = Target.Level.Over(step), clear = level * (float)Target.Modelled.Mean(step);
        var sample = new Sample(
            kind, issue.Issued, step, clear, level, clear / (float)Target.Nominal, Target.Sky.Sun.DayPhase(step.Centre),
            issue.LatestIndex, weather is null ? null : new(weather.Mean, weather.Control, weather.Variance));
        return new(sample, issue, weather);
    }

    /// <summary>What the products that an issue may use say of a period; null if none covers it.</summary>
    public WeatherOutlook? WeatherAt(IssueInputs issue, Period period) =>
        WeatherOutlook.Of(Weather, Target, period, issue.ProductsKnownBy);
}
