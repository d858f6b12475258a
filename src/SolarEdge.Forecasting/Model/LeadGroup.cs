namespace SolarEdge.Forecasting.Model;

/// <summary>The groups of leads by which scores and weights are reported.</summary>
internal static class LeadGroup
{
    /// <summary>Beyond these, each day of lead is a group.</summary>
    private static readonly int[] EdgesMinutes = [15, 30, 60, 120, 180, 360, 720, 1440];

    /// <summary>The upper edge of a lead's group, in minutes.</summary>
    public static int Of(long seconds, TimeSpan? leadStep = null)
    {
        double minutes = seconds / 60.0;
        if (leadStep is null && minutes <= EdgesMinutes[^1])
            return EdgesMinutes[EdgesMinutes.AsSpan().IndexOfAnyInRange((int)Math.Ceiling(minutes), int.MaxValue)];
        int width = (int?)leadStep?.TotalMinutes ?? EdgesMinutes[^1];
        return (int)Math.Ceiling(minutes / width) * width;
    }
}
