using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Quality;
using static SolarEdge.Feeds.Solcast.SolcastPeriods;

namespace SolarEdge.Feeds.Solcast;

/// <summary>Turns Solcast's kW at three probabilities into an ensemble of the plant's power.</summary>
internal static class SolcastReply
{
    private const double MaxPowerKw = 1e8;

    /// <summary>
    /// The engine reads M members as equally likely, at the levels i/(M+1), so the three quantiles as three members would
    /// pass for quartiles. Nine members lie at 0.1 to 0.9. These are their normal scores over that of 0.9: the way from
    /// P50 to P10 or P90, if each side is half a normal distribution. The median is first, as the control.
    /// </summary>
    private static readonly float[] Shares = [0, -1, -0.6567f, -0.4092f, -0.1977f, 0.1977f, 0.4092f, 0.6567f, 1];

    /// <exception cref="InputException">It is not such a reply.</exception>
    public static WeatherProduct Read(Stream reply, string source, DateTimeOffset now)
    {
        var (sites, fetched) = ReadSites(reply, now);
        SolcastPeriod[] periods = [.. sites.SelectMany(site => site)];
        var step = periods[0].Length;
        DateTimeOffset firstEnd = periods.Min(period => period.End), lastEnd = periods.Max(period => period.End);
        if (periods.Any(period => period.Length != step || (period.End - firstEnd).Ticks % step.Ticks != 0)
            || sites.Any(site => site.DistinctBy(period => period.End).Count() < site.Length))
            throw Unusable("its periods overlap or differ in length");
        if ((lastEnd - firstEnd) / step >= ProductJson.MaxSteps)
            throw Unusable($"it spans more than {ProductJson.MaxSteps} periods");

        bool hasSpread = periods.Any(period => !float.IsNaN(period.P10 + period.P90));
        int steps = (int)((lastEnd - firstEnd) / step) + 1;
        float[][] members = [.. Shares.Take(hasSpread ? Shares.Length : 1).Select(_ => new float[steps])];
        // The sites of one plant share its clouds, so their quantiles add up. A step that one of them lacks has no total.
        foreach (var site in sites)
        {
            var (p10, p50, p90) = (Series(site, p => p.P10), Series(site, p => p.P50), Series(site, p => p.P90));
            for (int i = 0; i < steps; i++)
            {
                float below = p10[i] < p50[i] ? p50[i] - p10[i] : 0, above = p90[i] > p50[i] ? p90[i] - p50[i] : 0;
                for (int m = 0; m < members.Length; m++)
                    members[m][i] = MathF.Round(members[m][i] + p50[i] + (Shares[m] * (Shares[m] < 0 ? below : above)), 3);
            }
        }
        if (Array.TrueForAll(members[0], float.IsNaN))
            throw Unusable("no period has a pv_estimate or a pv_power_rooftop");
        // A reply begins with the period in which it was made, so a saved one was known by that period's end.
        var known = fetched ?? firstEnd;
        known = DateTimeOffset.FromUnixTimeSeconds((known < now ? known : now).ToUnixTimeSeconds());
        return new WeatherProduct(
            source, known, known, firstEnd - step, step, new Dictionary<string, float[][]> { [Variables.PowerKw] = members });

        float[] Series(SolcastPeriod[] site, Func<SolcastPeriod, float> powerKw)
        {
            float[] series = [.. Enumerable.Repeat(float.NaN, steps)];
            foreach (var period in site)
                series[(int)((period.End - firstEnd) / step)] = powerKw(period);
            return StrayValues.RemoveFrom([series], 0, MaxPowerKw)?[0] ?? throw Unusable("many of its powers are impossible");
        }
    }
}
