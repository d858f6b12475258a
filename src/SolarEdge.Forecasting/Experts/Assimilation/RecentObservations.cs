using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Predictors;
using SolarEdge.Forecasting.Satellite;

namespace SolarEdge.Forecasting.Experts.Assimilation;

/// <summary>An observed index, beside what the weather models said of its period.</summary>
/// <param name="Weather">Null if no run covers the period.</param>
/// <param name="ClearShare">The period's clear-sky value over that of full sun.</param>
internal sealed record Observed(Period Period, float Index, WeatherOutlook? Weather, float ClearShare);

/// <summary>What there is to assimilate at one issue time.</summary>
/// <param name="Values">The sensor's latest row and two longer means, then the satellite's value; each if it is recent.</param>
/// <param name="Variability">The mean change of the measured index from one ten minutes to the next, in the last hour.</param>
internal sealed record RecentObservations(Observed[] Values, bool HasGround, bool HasSatellite, float Variability)
{
    public const int MaxCount = 4;
    private const float UsualVariability = 0.05f;

    /// <summary>A wind carries clouds this many pixels in about the time between two maps.</summary>
    private const int SatelliteReach = 2;

    public static RecentObservations At(IssueInputs issue, VariableInputs site)
    {
        Target target = site.Target;
        Observed Beside(Period period, float index) =>
            new(period, index, site.WeatherAt(issue, period), (float)(target.Modelled.Mean(period) / target.Nominal));

        List<Observed> values = [];
        float variability = UsualVariability;
        if (!issue.SensorIsStandIn && issue.LatestIndex is { } latest && target.Measured.LatestDaylight is var (row, _))
        {
            values.Add(Beside(row, latest));
            foreach (long seconds in (ReadOnlySpan<long>)[30 * Period.Minute, 3 * Period.Hour])
            {
                var period = Period.Before(row.End, Math.Max(seconds, row.Seconds));
                values.Add(Beside(period, target.MeasuredIndex(period) is >= 0 and var index ? index : latest));
            }
            variability = VariabilityOver(Period.Before(row.End, Math.Max(Period.Hour, 3 * row.Seconds)), target);
        }
        int ground = values.Count;
        if (issue.Scene?.Map is { } map && AroundSite(map) is >= 0 and var seen)
        {
            var period = Period.Around(map.Time, 10 * Period.Minute);
            Observed observed = Beside(period, seen);
            target.FromGhiIndices(period, new(ref seen), observed.Weather?.Sources[0].Run);
            values.Add(observed with { Index = seen });
        }
        return new([.. values], ground > 0, values.Count > ground, variability);
    }

    private static float VariabilityOver(Period period, Target target)
    {
        const int parts = 6;
        float sum = 0, before = float.NaN;
        int count = 0;
        for (int i = 0; i < parts; i++)
        {
            float index = target.MeasuredIndex(period.Part(i, parts));
            if (!float.IsNaN(index - before))
                (sum, count) = (sum + Math.Abs(index - before), count + 1);
            before = index;
        }
        return count > 0 ? sum / count : UsualVariability;
    }

    /// <summary>NaN if all those pixels are missing.</summary>
    private static float AroundSite(IndexMap map)
    {
        (int siteRow, int siteColumn) = Math.DivRem(map.SitePixel, map.Columns);
        float sum = 0;
        int count = 0;
        for (int row = siteRow - SatelliteReach; row <= siteRow + SatelliteReach; row++)
        {
            for (int column = siteColumn - SatelliteReach; column <= siteColumn + SatelliteReach; column++)
            {
                if (map[row, column] is >= 0 and var index)
                    (sum, count) = (sum + index, count + 1);
            }
        }
        return sum / count;
    }
}
