namespace SolarEdge.Simulation;

/// <summary>
/// Standard normal noise that varies smoothly in time. It keeps no state, so any time can be read in any order.
/// </summary>
internal readonly record struct SmoothNoise(ulong Seed)
{
    /// <summary>Other noise, independent of this and the same for the same key.</summary>
    public SmoothNoise Branch(long key) => new(Mix(Mix(Seed) + (ulong)key));

    /// <param name="scale">The time between independent values. Different scales are independent of each other.</param>
    public double At(DateTimeOffset time, TimeSpan scale)
    {
        (long knot, long rest) = Math.DivRem(time.UtcTicks, scale.Ticks);
        // The squares of a sine and a cosine sum to one, which keeps the variance the same between the knots.
        (double next, double previous) = Math.SinCos(Math.PI / 2 * rest / scale.Ticks);
        SmoothNoise knots = Branch(scale.Ticks);
        return previous * knots.Branch(knot).Normal() + next * knots.Branch(knot + 1).Normal();
    }

    /// <summary>The Box-Muller transform of the seed's two halves.</summary>
    private double Normal()
    {
        const double Range = 1L << 32;
        return Math.Sqrt(-2 * Math.Log(((Seed >> 32) + 0.5) / Range)) * Math.Cos(2 * Math.PI * (uint)Seed / Range);
    }

    /// <summary>One step of SplitMix64.</summary>
    private static ulong Mix(ulong value)
    {
        value += 0x9E3779B97F4A7C15;
        value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9;
        value = (value ^ value >> 27) * 0x94D049BB133111EB;
        return value ^ value >> 31;
    }
}
