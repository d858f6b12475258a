using SolarEdge.Forecasting.Experts;

namespace SolarEdge.Forecasting.Blending;

/// <summary>
/// Where a situation lies among the cells that the blend learns apart: by which inputs are there, and between two lead
/// times, so that nothing jumps as the lead grows.
/// </summary>
/// <param name="Near">The cell of the shorter lead; the longer one is next.</param>
/// <param name="FarShare">How far the lead is toward the longer one, from 0 to 1.</param>
internal readonly record struct BlendCell(int Near, float FarShare)
{
    private const int InputCombinations = 4;

    public static int Count => InputCombinations * LeadsHours.Length;

    private static ReadOnlySpan<float> LeadsHours => [0.125f, 0.5f, 2, 8, 32, 128];

    public static float LeadHoursOf(int cell) => LeadsHours[cell % LeadsHours.Length];

    public static BlendCell Of(Situation situation)
    {
        int inputs = (situation.Weather is null ? 0 : 1) + (situation.Moment.LatestIndex is null ? 0 : 2);
        // Each lead is four times the one before.
        float position = Math.Clamp(MathF.Log2(situation.LeadHours / LeadsHours[0]) / 2, 0, LeadsHours.Length - 1);
        int near = Math.Min((int)position, LeadsHours.Length - 2);
        return new((inputs * LeadsHours.Length) + near, position - near);
    }

    /// <summary>The weight of the nearer (0) or the farther (1) cell.</summary>
    public float Share(int side) => side == 0 ? 1 - FarShare : FarShare;
}
