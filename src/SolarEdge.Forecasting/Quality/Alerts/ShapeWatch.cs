using SolarEdge.Physics;

namespace SolarEdge.Forecasting.Quality.Alerts;

/// <summary>
/// The shape of a pyranometer's bright days. A level, unshaded one has the same clear-sky index all through a clear day,
/// morning and afternoon (Le Gal La Salle et al. 2020, appendix A).
/// </summary>
internal sealed class ShapeWatch(SunTable sun) : IPersistent
{
    private const int BrightDays = 12;

    /// <summary>The share of a clear day's GHI that comes from the sun's direction, and so feels a tilt.</summary>
    private const double BeamShare = 0.85;

    private readonly List<(long Hour, double Index)> _today = [];
    private readonly Queue<double[]> _brightDays = new();
    private readonly DailySeries _eastTiltDeg = new(7);

    /// <summary>Negative toward the west; NaN until there have been seven clear days.</summary>
    public double EastTiltDeg => _eastTiltDeg.Consensus(7);

    /// <summary>The hour of the UTC day that stays darkest on bright days, and the share of light that it lacks.</summary>
    public (int HourUtc, double Loss) Shade { get; private set; } = (0, double.NaN);

    public void AddHour(long hour, double index) => _today.Add((hour, index));

    /// <returns>The day's mean index if it was clear, and else NaN.</returns>
    public double EndDay(bool counts)
    {
        if (!counts)
            _today.Clear();
        if (_today.Count(hour => hour.Index > 0.85) >= 3)
            FindShade();
        double level = _today.Count >= 4 ? FitClearDay() : double.NaN;
        _today.Clear();
        return level;
    }

    public void Persist(StateStream state) => Shade = state
        .List(_today).Items(_brightDays, _brightDays.Enqueue, day => state.Array(day)!).Parts(_eastTiltDeg).Pass(Shade);

    /// <summary>Fits the index to the sun's eastward slant. Only a clear day lies on that line.</summary>
    private double FitClearDay()
    {
        double[] slants = [.. _today.Select(hour => EastSlant(hour.Hour))];
        double meanSlant = slants.Average(), mean = _today.Average(hour => hour.Index);
        double sxx = 0, sxy = 0, syy = 0;
        for (int i = 0; i < slants.Length; i++)
        {
            (double x, double y) = (slants[i] - meanSlant, _today[i].Index - mean);
            (sxx, sxy, syy) = (sxx + (x * x), sxy + (x * y), syy + (y * y));
        }
        double scatter = Math.Sqrt(Math.Max(syy - (sxy * sxy / sxx), 0) / (slants.Length - 2));
        if (mean < 0.6 || !(scatter < 0.03 * mean))
            return double.NaN;
        _eastTiltDeg.Add(double.RadiansToDegrees(Math.Atan(sxy / sxx / mean / BeamShare)));
        return mean;
    }

    private double EastSlant(long hour)
    {
        SunPosition position = sun.At(HourlyIndex.PeriodOf(hour).Centre);
        return Math.Tan(double.DegreesToRadians(position.ZenithDeg)) * Math.Sin(double.DegreesToRadians(position.AzimuthDeg));
    }

    /// <summary>Clouds spare each hour on some days. A shadow spares its hour on none.</summary>
    private void FindShade()
    {
        var day = new double[24];
        Array.Fill(day, double.NaN);
        foreach (var (hour, index) in _today)
            day[HourOfDay(hour)] = Math.Min(index, 1);
        if (_brightDays.Count == BrightDays)
            _brightDays.Dequeue();
        _brightDays.Enqueue(day);
        if (_brightDays.Count < BrightDays)
            return;

        int[] hours = [.. _today.Select(hour => HourOfDay(hour.Hour))
            .Where(hour => _brightDays.Count(past => !double.IsNaN(past[hour])) >= BrightDays - 2)];
        double[] best = [.. hours.Select(hour => _brightDays.Max(past => past[hour]))];
        Shade = (0, 0);
        for (int i = 0; i < best.Length && best.Length >= 3; i++)
        {
            // At the day's ends, haze and the cosine error take their share too.
            double around = i == 0 || i == best.Length - 1 ? 0.8 * best.Max() : Math.Min(best[..i].Max(), best[(i + 1)..].Max());
            if (1 - (best[i] / around) > Shade.Loss)
                Shade = (hours[i], 1 - (best[i] / around));
        }
    }

    private static int HourOfDay(long hour) => (int)(hour - (24 * Period.Floor(hour, 24)));
}
