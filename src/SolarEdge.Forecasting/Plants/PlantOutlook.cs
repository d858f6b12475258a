using System.Numerics.Tensors;
using SolarEdge.Forecasting.Distributions;

namespace SolarEdge.Forecasting.Plants;

/// <summary>
/// Turns a forecast of the sky, as the whole plant's power, into one of the plant as it will work at each step.
/// </summary>
/// <param name="standstillSince">Null unless it stands still.</param>
internal sealed class PlantOutlook(long now, SnowOutlook snow, WorkingCapacity capacity, PlantParts parts, long? standstillSince)
{
    /// <summary>The steps must come in order.</summary>
    /// <returns>The most that the inverters can give then.</returns>
    public double Apply(Period step, float[][] forecasts)
    {
        foreach (float[] indices in forecasts)
            ApplyTo(step, indices);
        return parts.AcLimitKw(step.Centre);
    }

    private void ApplyTo(Period step, Span<float> indices)
    {
        float median = Math.Clamp(indices[Levels.Median], 0.1f, 1);
        snow.Apply(step, indices);
        capacity.Apply(step, now, indices);

        Span<float> other = stackalloc float[Levels.Count];
        (double whole, double reduced, float chance) = parts.Outlook(step, now, median);
        TensorPrimitives.Multiply(indices, (float)reduced, other);
        TensorPrimitives.Multiply(indices, (float)whole, indices);
        if (chance > 0)
            Levels.Mix(indices, other, chance);
        other.Clear();
        if (standstillSince is { } since)
            Levels.Mix(indices, other, OutageSurvival.Chance(since, now, step));
    }
}
