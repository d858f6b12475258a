using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Plants;

/// <summary>
/// Whether snow lies on the modules: in the cold, power falls far short of the light. The ground says nothing, since
/// modules clear first. The thresholds are assumed, not fitted.
/// </summary>
internal sealed class SnowCover(Target power, Surroundings surroundings) : IPersistent
{
    /// <summary>The shares of the expected power under which a cover is found, and over which it has gone.</summary>
    private const double CoveredByPyranometer = 0.5, ClearedByPyranometer = 0.75;

    /// <summary>Products miss thick cloud often, so against them the plant must be nearly dark, and for longer.</summary>
    private const double CoveredByProducts = 0.12, ClearedByProducts = 0.35;

    /// <summary>A cover that could not be seen for this long is forgotten.</summary>
    private const long MemorySeconds = 5 * Period.Day;

    private readonly MeasuredSeries _delivered = new(power.Modelled);

    public Cover? Current { get; private set; }

    /// <summary>
    /// How fast a cover goes, per hour. Snow slides once the air temperature in °C exceeds the irradiance over
    /// -80 W/m² (the criterion of Marion et al. 2013); wind and sweeping add a little, and less in hard frost.
    /// </summary>
    public static double ClearingPerHour(double tempAirC, double poaWm2)
    {
        double airC = double.IsNaN(tempAirC) ? 0 : tempAirC;
        return (0.01 * Math.Exp(Math.Min(airC, 0) / 8)) + (0.03 * Math.Max(0, airC + (poaWm2 / 80)));
    }

    /// <summary>When the modules last gave power that no cover would allow.</summary>
    public long SeenClear { get; private set; }

    public Cover? At(long now) => Current is { } cover && now - cover.Seen < MemorySeconds ? cover : null;

    /// <summary>Takes a row of power that nothing else hindered.</summary>
    public void Watch(Period row, double powerKw, double sunlitKw)
    {
        _delivered.Add(row, powerKw);
        Current = At(row.End);
        double clearKw = power.Modelled.Mean(row) * power.Level.Over(row);
        bool measured = !double.IsNaN(sunlitKw);
        if (Current is null && powerKw > (measured ? CoveredByPyranometer * sunlitKw : CoveredByProducts * clearKw))
        {
            SeenClear = powerKw > 0.03 * power.Nominal ? row.End : SeenClear;
            return;
        }
        if (Current is not null && HasCleared(row, measured))
        {
            (Current, SeenClear) = (null, row.End);
            return;
        }

        // Low sun is left out: shade and the inverter's threshold look like snow there.
        var window = Period.Before(row.End, Math.Max(row.Seconds, (measured ? 1 : 3) * Period.Hour));
        double noonWm2 = power.Sky.ClearGhi.Mean(Period.Around(power.Sky.Sun.Daylight(row.Centre).Centre, Period.Hour));
        double leastWm2 = Math.Clamp(0.6 * noonWm2, 50, measured ? 220 : 100);
        if (power.Sky.ClearGhi.Mean(window.Part(0, 2)) < leastWm2 || power.Sky.ClearGhi.Mean(row) < leastWm2)
            return;
        double expectedKw = measured ? surroundings.SunlitKw(window) : surroundings.ForecastKw(window);
        double output = DeliveredKw(window) / expectedKw;
        if (!(expectedKw > (measured ? 0.04 : 0.15) * power.Nominal) || double.IsNaN(output))
            return;
        if (Current is null && (output > (measured ? CoveredByPyranometer : CoveredByProducts) || !CouldBegin(window)))
            return;
        if (!surroundings.IsCold(row.End))
        {
            Current = null;
            return;
        }
        if (measured && row.Seconds >= 10 * Period.Minute && sunlitKw > 0.04 * power.Nominal)
            output = Math.Max(powerKw, 0) / sunlitKw;
        double rate = ClearingPerHour(surroundings.TempAirC(row), 1000 * expectedKw / power.Nominal);
        double outlasted = Current is { } cover ? cover.Outlasted + (rate * row.Seconds / Period.Hour)
            + (ClearingPerHour(surroundings.TempAirC(row), 0) * Math.Max(row.Start - cover.Seen, 0) / Period.Hour) : 0;
        // Nothing at all, through so much thaw, is a plant that stands still.
        Current =
            outlasted > 4 && output < 0.002 ? null : new(Current?.Since ?? window.Start, row.End, Math.Min(output, 1), outlasted);
    }

    public void Forget() => Current = null;

    public void Persist(StateStream state) => (Current, SeenClear) = state.Parts(_delivered).Pass((Current, SeenClear));

    private double DeliveredKw(Period period) => _delivered.Mean(period);

    /// <summary>Snow does not settle in a thaw, nor on modules at work in sunshine: those are faults or curtailment.</summary>
    private bool CouldBegin(Period window)
    {
        const double ThawC = 4, WorkingShare = 0.2;
        bool wasWorking = Enumerable.Range(0, 3).Any(hours =>
            DeliveredKw(Period.Before(window.Start - (hours * Period.Hour), Period.Hour)) > WorkingShare * power.Nominal);
        return !(surroundings.TempAirC(window) > ThawC) && !(wasWorking && surroundings.MeasuredClearness(window) > 0.5);
    }

    private bool HasCleared(Period row, bool measured)
    {
        var latest = Period.Before(row.End, Math.Max(row.Seconds, 10 * Period.Minute));
        double expectedKw = measured ? surroundings.SunlitKw(latest) : surroundings.ForecastKw(latest);
        if (double.IsNaN(expectedKw))
            expectedKw = power.Modelled.Mean(latest) * power.Level.Over(latest);
        double deliveredKw = DeliveredKw(latest);
        return deliveredKw > 0.03 * power.Nominal
            && deliveredKw > (measured ? ClearedByPyranometer : ClearedByProducts) * expectedKw;
    }

    /// <param name="Output">The share of snow-free power when it was last seen.</param>
    /// <param name="Outlasted">The clearing rate, summed over the time in which it was seen to stay.</param>
    internal readonly record struct Cover(long Since, long Seen, double Output, double Outlasted);
}
