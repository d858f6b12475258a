namespace SolarEdge.Forecasting.Satellite;

/// <summary>The velocity of the clouds over the whole map.</summary>
/// <param name="Confidence">From 0, where nothing has been matched, toward 1.</param>
internal readonly record struct CloudMotion(float NorthKmh, float EastKmh, float Confidence)
{
    public float SpeedKmh => float.Hypot(NorthKmh, EastKmh);
}

/// <summary>
/// Finds cloud motion by matching each map with the one before. The evidence for every velocity is summed over the last
/// hours, so that one poor match, a cloudless spell or a missing image does not lose the wind.
/// </summary>
internal sealed class MotionTracker : IPersistent
{
    private const int Reach = 22;
    private const int Side = (2 * Reach) + 1;
    private const float StepKmh = 6;
    private const float MemoryHours = 1.2f;

    /// <summary>Clouds change too much in a longer gap to be recognised.</summary>
    private const long MaxGapSeconds = 95 * Period.Minute;

    /// <summary>In a shorter gap they move by less than a pixel, so frequent maps are matched with an earlier one.</summary>
    private const long MinGapSeconds = 9 * Period.Minute;

    private readonly ShiftSurface _surface = new();
    private readonly float[] _evidence = new float[Side * Side];
    private IndexMap? _previous;
    private float _weight;
    private CloudMotion _motion;

    public CloudMotion Update(IndexMap map)
    {
        long gapSeconds = map.Time - (_previous?.Time ?? map.Time - Period.Day);
        bool comparable = _previous?.IsComparableTo(map) == true;
        if (comparable && gapSeconds < MinGapSeconds)
            return _motion;

        float gapHours = (float)gapSeconds / Period.Hour, kept = MathF.Exp(-gapHours / MemoryHours);
        bool matched = comparable && gapSeconds <= MaxGapSeconds;
        if (matched)
            _surface.Match(_previous!, map, Reach * StepKmh * gapHours);
        for (int node = 0; node < _evidence.Length; node++)
        {
            (float northKmh, float eastKmh) = VelocityOf(node);
            _evidence[node] = (kept * _evidence[node]) + (matched ? _surface.At(northKmh * gapHours, eastKmh * gapHours) : 0);
        }
        _weight = (kept * _weight) + (matched ? 1 : 0);
        _previous = map;
        return _motion = Estimate();
    }

    public void Persist(StateStream state) =>
        _previous = IndexMap.Persisted(_previous, state.Values(_evidence).Value(ref _weight).Value(ref _motion));

    private static (float NorthKmh, float EastKmh) VelocityOf(int node) =>
        (StepKmh * ((node / Side) - Reach), StepKmh * ((node % Side) - Reach));

    /// <summary>
    /// The centroid of the peak, which is finer than a pixel, and lies across a front that could be sliding along itself.
    /// </summary>
    private CloudMotion Estimate()
    {
        float best = _evidence.Max();
        if (best < 1e-6f)
            return default;
        float total = 0, north = 0, east = 0, floor = best / 2;
        for (int node = 0; node < _evidence.Length; node++)
        {
            float excess = Math.Max(_evidence[node] - floor, 0) / best, weight = excess * excess;
            (float northKmh, float eastKmh) = VelocityOf(node);
            (total, north, east) = (total + weight, north + (weight * northKmh), east + (weight * eastKmh));
        }
        return new(north / total, east / total, 1 - MathF.Exp(-best / (_weight + 0.5f)));
    }
}
