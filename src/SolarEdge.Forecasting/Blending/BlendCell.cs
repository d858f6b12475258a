using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Blending;

/// <summary>
/// The cells that the blend learns apart: by which inputs are there, and by lead. A sample lies between the cells of two
/// leads, so that nothing jumps as the lead grows.
/// </summary>
internal static class BlendCell
{
    private const int InputCombinations = 4;

    public static int Count => InputCombinations * LeadsHours.Length;

    private static ReadOnlySpan<float> LeadsHours => [0.125f, 0.5f, 2, 8, 32, 128];

    public static float LeadHoursOf(int cell) => LeadsHours[cell % LeadsHours.Length];

    public static Bracket Of(Sample sample)
    {
        int inputs = (sample.Weather is null ? 0 : 1) + (sample.LatestIndex is null ? 0 : 2);
        // Each lead is four times the one before.
        var leads = Bracket.At(MathF.Log2(sample.LeadHours / LeadsHours[0]) / 2, LeadsHours.Length);
        return leads with { Lower = (inputs * LeadsHours.Length) + leads.Lower };
    }
}
