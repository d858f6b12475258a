namespace SolarEdge.Forecasting.Quality.Checks;

/// <summary>
/// Finds up to three rows whose clear-sky index stands far out from both sides, once two more rows have come. Clouds do
/// that too, but seldom out of a calm sky, and not to any height. A dip in power is never a spike: it may be true.
/// </summary>
internal static class SpikeCheck
{
    private const int RowsAfter = 2;
    private const int RowsBefore = 5;
    private const int MaxWidth = 3;

    /// <summary>A longer row averages clouds, so that a lone bright or dark one is common.</summary>
    private const long MaxCalmRowSeconds = 10 * Period.Minute;

    public static void Check(Channel channel)
    {
        ref Row last = ref channel[RowsAfter];
        double floor = 0.04 * channel.Nominal;
        if (channel.Unbroken < RowsAfter + 2 || Math.Abs(last.Value - channel[RowsAfter - 1].Value) < floor)
            return;
        int maxWidth = last.Period.Seconds <= MaxCalmRowSeconds ? MaxWidth : 1;
        for (int width = 1; width <= maxWidth && RowsAfter + width < channel.Unbroken; width++)
        {
            if (!IsSpike(channel, width, floor))
                continue;
            for (int age = RowsAfter + width - 1; age >= RowsAfter; age--)
                channel.Flag(age, FailedChecks.Spike);
            return;
        }
    }

    private static bool IsSpike(Channel channel, int width, double floor)
    {
        ref Row before = ref channel[RowsAfter + width];
        ref Row after = ref channel[RowsAfter - 1];
        if (!before.Passed || !after.Passed || channel[RowsAfter].Clear <= 0)
            return false;
        double low = double.MaxValue, high = double.MinValue;
        for (int age = RowsAfter; age < RowsAfter + width; age++)
            (low, high) = (Math.Min(low, Level(channel[age], floor)), Math.Max(high, Level(channel[age], floor)));
        (double left, double right) = (Level(before, floor), Level(after, floor));
        double rise = low - Math.Max(left, right), dip = Math.Min(left, right) - high;
        double height = Math.Max(rise, dip), seconds = after.Period.Seconds;
        if (height < 0.1 || height * (channel[RowsAfter].Clear + floor) < floor || seconds > Period.Hour)
            return false;

        if (channel.IsPower)
            return rise > 0.3 && low > 1.3 && channel[RowsAfter].Value > 1.05 * Math.Max(channel.Peak, channel.Nominal);
        if (channel.IsGhi && rise > 0.3 && low > (seconds <= Period.Minute ? 1.65 : 1.4))
            return true;
        if (seconds > MaxCalmRowSeconds)
            return false;
        double roughness = Roughness(channel, width, floor, Math.Abs(left - right));
        // A small cloud takes the beam and leaves the diffuse light, so only a deep dip is suspect.
        if (rise <= 0)
            return high < 0.25 * Math.Min(left, right) && dip > (high < 0.12 ? 1.5 : 4) * roughness;
        // A gap in the clouds shows the full sun and their bright edges, so such a peak needs a calmer sky to convict it.
        bool mayBeGap = low is > 0.95 and < 1.5;
        return rise > (mayBeGap ? 7 : 4) * (width == 1 ? 1 : 1.5) * roughness;
    }

    /// <summary>The index, tamed at low sun.</summary>
    private static double Level(in Row row, double floor) => (row.Value + (floor / 2)) / (row.Clear + (floor / 2));

    /// <summary>The mean change from row to row around the suspects, as if they were not there.</summary>
    private static double Roughness(Channel channel, int width, double floor, double across)
    {
        (double sum, int count) = (across, 1);
        for (int age = 0; age < RowsAfter + width + RowsBefore - 1 && age + 1 < channel.Unbroken; age++)
        {
            if ((age >= RowsAfter - 1 && age < RowsAfter + width) || !channel[age].Passed || !channel[age + 1].Passed)
                continue;
            sum += Math.Abs(Level(channel[age], floor) - Level(channel[age + 1], floor));
            count++;
        }
        return count > 2 ? sum / count : double.PositiveInfinity;
    }
}
