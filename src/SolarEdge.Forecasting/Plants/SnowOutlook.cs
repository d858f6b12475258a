using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Plants;

/// <summary>Carries a snow cover along one forecast, whose steps it must be given in order.</summary>
internal sealed class SnowOutlook(SnowCover.Cover cover, Target power, Surroundings surroundings)
{
    private long _until = cover.Seen;
    private double _clearing;

    /// <summary>Turns snow-free indices, in place, into those of a mixture of covered and cleared modules.</summary>
    public void Apply(Period step, Span<float> indices)
    {
        float median = indices[Levels.Median];
        while (_until < step.Centre)
        {
            var part = new Period(_until, Math.Min(_until + Period.Hour, step.Centre));
            double tempAirC = surroundings.TempAirC(part);
            double poaWm2 = 1000 * median * power.Modelled.Mean(part) / power.Nominal;
            if (double.IsNaN(tempAirC))
                tempAirC = surroundings.RecentTempAirC(cover.Seen);
            _clearing += SnowCover.ClearingPerHour(tempAirC, poaWm2) * part.Seconds / Period.Hour;
            _until = part.End;
        }

        // The depth is unknown, so the rate has a gamma prior of shape 2: a cover that has lasted is likely to last.
        float stays = (float)Math.Pow((2 + cover.Outlasted) / (2 + cover.Outlasted + _clearing), 2);
        Mix(indices, stays, output: float.Lerp((float)cover.Output, 1, 0.3f * (1 - stays)));
    }

    private static void Mix(Span<float> indices, float stays, float output)
    {
        Span<float> values = stackalloc float[2 * Levels.Count], masses = stackalloc float[2 * Levels.Count];
        for (int i = 0; i < Levels.Count; i++)
        {
            // A cover that stays may still thin, which widens the upper half.
            float share = float.Lerp(output, 1, 0.5f * Math.Max(Levels.All[i] - 0.5f, 0));
            (values[i], masses[i]) = (share * indices[i], stays * Levels.Mass[i]);
            (values[Levels.Count + i], masses[Levels.Count + i]) = (indices[i], (1 - stays) * Levels.Mass[i]);
        }
        values.Sort(masses);
        int point = 0;
        float below = masses[0];
        for (int i = 0; i < Levels.Count; i++)
        {
            while (below < Levels.All[i] && point < values.Length - 1)
                below += masses[++point];
            indices[i] = values[point];
        }
    }
}
