namespace SolarEdge.Forecasting.Quality.Checks;

/// <summary>
/// The smallest change that a channel has lately shown. Loggers keep a number of decimals or a number of digits, so each
/// power of ten has its own.
/// </summary>
internal sealed class Resolution : IPersistent
{
    private const int BlockRows = 1000;
    private const int Decades = 6;

    private readonly (double Current, double Previous, int Count)[] _decades =
        [.. Enumerable.Repeat((double.MaxValue, double.MaxValue, 0), Decades)];

    /// <summary>It errs on the coarse side, and is huge until a change has been seen.</summary>
    public double At(double value)
    {
        ref var decade = ref _decades[DecadeOf(value)];
        return Math.Min(decade.Current, decade.Previous);
    }

    public void Add(double before, double value)
    {
        double change = Math.Abs(value - before);
        // Anything finer is the rounding of a mean of equal samples.
        if (change <= 1e-9 * Math.Abs(value) || DecadeOf(value) != DecadeOf(before))
            return;
        ref var decade = ref _decades[DecadeOf(value)];
        decade.Current = Math.Min(decade.Current, change);
        if (++decade.Count == BlockRows)
            decade = (double.MaxValue, decade.Current, 0);
    }

    public void Persist(StateStream state) => state.Values(_decades);

    private static int DecadeOf(double value) =>
        Math.Abs(value) switch { < 1 => 0, < 10 => 1, < 100 => 2, < 1000 => 3, < 10_000 => 4, _ => 5 };
}
