using static System.FormattableString;

namespace SolarEdge.Forecasting.Quality;

/// <summary>
/// Takes the odd impossible value out of a product, such as a fill value or a negative from GEFS's rounding. Many of them mean
/// a wrong unit or wrong times, and then the rest is wrong too: they are left in, for <see cref="ProductChecks"/> to refuse.
/// </summary>
internal static class StrayValues
{
    private const double MaxShare = 0.1;

    /// <summary>How far a value must stand above both its neighbours to be no part of a day that is merely mistimed.</summary>
    private const float SpikeFactor = 10;

    /// <param name="note">What was taken out; null if nothing was, and then the result is the same product.</param>
    public static Product RemoveFrom(Product product, SiteSky sky, out string? note)
    {
        (int count, string? example) = (0, null);
        if (product is WeatherProduct weather)
        {
            var firstStep = Period.Of(new(weather.Start, weather.Start + weather.Step));
            var variables = weather.Variables.ToDictionary(variable => variable.Key, variable => Sifted(
                variable.Key, variable.Value, PhysicalLimits.Of(variable.Key, sky),
                step => PhysicalLimits.SunlitLimit(variable.Key, firstStep.Shifted(step * firstStep.Seconds), sky)));
            var cells = weather.Cells is { } given
                ? given with { Ghi = Sifted("cells.ghi", given.Ghi, PhysicalLimits.Of(Variables.Ghi, sky)) }
                : null;
            product = count == 0 ? product : weather with { Variables = variables, Cells = cells };
        }
        else if (product is SatelliteProduct map)
        {
            var (name, limits) = PhysicalLimits.Of(map.Quantity);
            float[] values = Sifted(name, [map.Values], limits)[0];
            product = count == 0 ? product : map with { Values = values };
        }
        note = count == 0 ? null : count == 1 ? example : Invariant($"{example} and {count - 1} more");
        return product;

        float[][] Sifted(string name, float[][] series, (double, double, string)? limits, Func<int, double>? sunlitLimit = null)
        {
            if (limits is not var (low, high, _) || Find(series, low, high, sunlitLimit) is not [var (row, step), ..] strays)
                return series;
            example ??= Invariant($"{name} of {series[row][step]:G6} at position {step}");
            count += strays.Count;
            return Blanked(series, strays);
        }
    }

    /// <returns>The series with NaN for each value outside the limits; null if those are too many to be strays.</returns>
    public static float[][]? RemoveFrom(float[][] series, double low, double high, Func<int, double>? sunlitLimit = null) =>
        Find(series, low, high, sunlitLimit) is { } strays ? Blanked(series, strays) : null;

    /// <returns>Null if they are too many, or part of a curve.</returns>
    private static List<(int Row, int Step)>? Find(float[][] series, double low, double high, Func<int, double>? sunlitLimit)
    {
        List<(int, int)> strays = [];
        Dictionary<int, double> limits = [];
        int known = 0, nonZero = 0, tooLow = 0, tooHigh = 0;
        double most = Math.Max(1, MaxShare * series.Sum(values => values.Length));
        for (int row = 0; row < series.Length; row++)
        {
            float[] values = series[row];
            for (int step = 0; step < values.Length; step++)
            {
                float value = values[step];
                if (float.IsNaN(value))
                    continue;
                (known, nonZero) = (known + 1, nonZero + (value == 0 ? 0 : 1));
                if (value < low)
                    tooLow++;
                else if (value > high || (sunlitLimit is not null && IsSpike(values, step) && value > LimitAt(step)))
                    tooHigh++;
                else
                    continue;
                // This bounds the list for a large product that is wrong throughout.
                if (Math.Max(tooLow, tooHigh) > most)
                    return null;
                if (RisesPast(values, step, high))
                    return null;
                strays.Add((row, step));
            }
        }
        // Zeros are the same in any unit, so nights cannot vouch for days. They count a little, as rain is often all zeros.
        int witnesses = Math.Max(nonZero, known / 4);
        return AreFew(tooLow, known) && AreFew(tooHigh, witnesses) && strays.Count < Math.Max(known, 1) ? strays : null;

        // A run may span more days than the sun's table keeps, and each member would then have them computed anew.
        double LimitAt(int step) => limits.TryGetValue(step, out double limit) ? limit : limits[step] = sunlitLimit!(step);

        static bool AreFew(int count, int among) => count <= MaxShare * among || (count == 1 && among > 1);
    }

    /// <summary>A curve that climbs past its limit and stays there is in a wrong unit, even if only its peaks show it.</summary>
    private static bool RisesPast(float[] values, int step, double high) => step > 0 && step < values.Length - 1
        && values[step - 1] <= high && values[step] > high && values[step + 1] > high && values[step] < 1.5 * values[step - 1];

    private static bool IsSpike(float[] values, int step) =>
        step > 0 && step < values.Length - 1 && values[step] > SpikeFactor * Math.Max(values[step - 1], values[step + 1]);

    private static float[][] Blanked(float[][] series, List<(int Row, int Step)> strays)
    {
        float[][] copy = Array.ConvertAll(series, values => (float[])values.Clone());
        foreach (var (row, step) in strays)
            copy[row][step] = float.NaN;
        return copy;
    }
}
