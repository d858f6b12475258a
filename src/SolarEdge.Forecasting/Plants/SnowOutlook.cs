using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Plants;

/// <summary>
/// Carries the snow that lies, and the snow that will fall, along one forecast, whose steps must come in order.
/// </summary>
/// <param name="seen">When the modules were last seen, covered or clear. Snow that has fallen since counts too.</param>
internal sealed class SnowOutlook(SnowCover.Cover? cover, long seen, Target power, Surroundings surroundings)
{
    /// <summary>
    /// This much new snow covers the modules two times in three. It is assumed, as is what a fresh cover lets through.
    /// </summary>
    private const double CoveringCm = 4, FreshOutput = 0.1;

    private long _until = cover?.Seen ?? seen;
    private double _clearing;
    private double _freshChance;

    /// <summary>Turns snow-free indices, in place, into those of a mixture of covered and clear modules.</summary>
    public void Apply(Period step, Span<float> indices)
    {
        while (_until < step.Centre)
        {
            var part = new Period(_until, Math.Min(_until + Period.Hour, step.Centre));
            _until = part.End;
            double snowfallCm = surroundings.SnowfallCm(part);
            if (cover is null && _freshChance + snowfallCm == 0)
                continue;
            double tempAirC = surroundings.TempAirC(part);
            if (double.IsNaN(tempAirC))
                tempAirC = surroundings.RecentTempAirC(seen);
            double poaWm2 = 1000 * indices[Levels.Median] * power.Modelled.Mean(part) / power.Nominal;
            double clearing = SnowCover.ClearingPerHour(tempAirC, poaWm2) * part.Seconds / Period.Hour;
            _clearing += clearing;
            _freshChance = (1 - ((1 - _freshChance) * Math.Exp(-snowfallCm / CoveringCm))) * Math.Exp(-clearing);
        }

        // The depth is unknown, so the rate has a gamma prior of shape 2: a cover that has lasted is likely to last.
        double stays = cover is { } lying ? Math.Pow((2 + lying.Outlasted) / (2 + lying.Outlasted + _clearing), 2) : 0;
        double chance = 1 - ((1 - stays) * (1 - _freshChance));
        if (chance < 0.01)
            return;
        double output = ((stays * (cover?.Output ?? 0)) + ((chance - stays) * FreshOutput)) / chance;
        Span<float> covered = stackalloc float[Levels.Count];
        for (int i = 0; i < Levels.Count; i++)
        {
            // A cover that stays may still thin, the more so the likelier it was to go.
            double thinned = (1 - chance) * (0.3 + Math.Max(Levels.All[i] - 0.5, 0));
            covered[i] = indices[i] * (float)double.Lerp(output, 1, thinned);
        }
        Levels.Mix(indices, covered, (float)chance);
    }
}
