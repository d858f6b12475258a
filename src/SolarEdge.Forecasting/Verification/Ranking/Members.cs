namespace SolarEdge.Forecasting.Verification.Ranking;

/// <summary>Makes the members of one step comparable between ensembles.</summary>
internal static class Members
{
    /// <summary>Gives missing members the mean of the rest (Thorey et al. 2015), and returns it; NaN if all are.</summary>
    public static double FillMissing(float[] members)
    {
        double sum = 0;
        int count = 0;
        foreach (float member in members)
        {
            if (!float.IsNaN(member))
                (sum, count) = (sum + member, count + 1);
        }
        foreach (ref float member in members.AsSpan())
        {
            if (float.IsNaN(member))
                member = (float)(sum / count);
        }
        return sum / count;
    }

    /// <summary>The members sorted, and thinned or repeated to evenly spaced ranks.</summary>
    public static IEnumerable<double> AtRanks(float[] members, int count)
    {
        float[] sorted = [.. members.Order()];
        return Enumerable.Range(0, count).Select(rank => (double)sorted[((2 * rank) + 1) * sorted.Length / (2 * count)]);
    }
}
