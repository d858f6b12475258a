namespace SolarEdge.Forecasting.Inputs;

/// <summary>When one input last delivered, and whether by its own rhythm it is overdue.</summary>
/// <param name="assumedGapSeconds">The time between deliveries, until some have been seen.</param>
internal sealed class ArrivalLog(long assumedGapSeconds) : IPersistent
{
    private const int Remembered = 9;
    private const long GraceSeconds = 300;

    private readonly long[] _gaps = new long[Remembered];
    private int _gapCount;

    public long? Latest { get; private set; }

    public void Record(long time)
    {
        if (time <= Latest)
            return;
        if (Latest is { } previous)
            _gaps[_gapCount++ % Remembered] = time - previous;
        Latest = time;
    }

    /// <param name="inUse">Whether anything from the input still reaches the forecast.</param>
    public InputStatus Status(string source, long now, bool inUse)
    {
        if (Latest is not { } latest)
            return new(source, null, InputState.Missing);
        long age = Math.Max(now - latest, 0);
        InputState state = !inUse ? InputState.Missing
            : age > (1.5 * UsualGap()) + GraceSeconds ? InputState.Stale
            : InputState.Fresh;
        return new(source, TimeSpan.FromSeconds(age), state);
    }

    public void Persist(StateStream state) => Latest = state.Values(_gaps).Value(ref _gapCount).Pass(Latest);

    private long UsualGap()
    {
        // A backlog arrives in one burst, so a few gaps prove nothing.
        if (_gapCount < Remembered)
            return Math.Max(assumedGapSeconds, _gaps.Max());
        Span<long> sorted = [.. _gaps];
        sorted.Sort();
        return sorted[Remembered - 2];
    }
}
