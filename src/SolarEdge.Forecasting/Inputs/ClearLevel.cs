namespace SolarEdge.Forecasting.Inputs;

/// <summary>
/// The site's own clear sky, as a factor on the modelled one through the day. Each night it moves toward the hours of the
/// day before that were steady on a day that was bright, so it follows haze, a sensor's calibration, shade, and a plant
/// that is not as described.
/// </summary>
internal sealed class ClearLevel(SunTable sun, SkyCurve modelled, MeasuredSeries measured) : IPersistent
{
    private const int Nodes = 21;

    /// <summary>The change of slope from hour to hour at which a sky no longer counts as steady.</summary>
    private const float Roughness = 0.05f;

    /// <summary>A day at 90 % of the clear sky then counts for 43 %, and one at half for nearly nothing.</summary>
    private const float BrightnessExponent = 8;

    /// <summary>A rough sky still counts for a little, or a site that is never clear would never be learned.</summary>
    private const float LeastSteadiness = 0.02f;

    private const float DailyRetention = 0.95f;
    private const float MinEvidence = 1.5f;

    private readonly float[] _levels = [.. Enumerable.Repeat(1f, Nodes)];
    private readonly float[] _evidence = new float[Nodes];

    /// <summary>The mean factor over a period, weighted by the modelled clear sky.</summary>
    public float Over(Period period)
    {
        int parts = (int)Math.Clamp(period.Seconds / (30 * Period.Minute), 1, 12);
        if (parts == 1)
            return At(period.Centre);
        double sum = 0, total = 0;
        for (int i = 0; i < parts; i++)
        {
            Period part = period.Part(i, parts);
            double weight = modelled.Integral(part);
            sum += weight > 0 ? weight * At(part.Centre) : 0;
            total += weight;
        }
        return total > 0 ? (float)(sum / total) : 1;
    }

    /// <summary>Learns from the daylight of the solar day that has just ended.</summary>
    public void Refit(long now)
    {
        Period daylight = sun.Daylight(now - Period.Day + Period.Hour);
        if (daylight.Seconds < Period.Hour)
            return;
        long spacing = daylight.Seconds / (Nodes - 1);
        Span<float> ratios = stackalloc float[Nodes];
        for (int node = 0; node < Nodes; node++)
            ratios[node] = measured.IndexOver(Period.Around(daylight.Start + (node * spacing), spacing)) / _levels[node];
        float brightness = measured.IndexOver(daylight) / Over(daylight);

        for (int node = 0; node < Nodes; node++)
        {
            _evidence[node] *= DailyRetention;
            float steadiness = LeastSteadiness + (1 / (1 + MathF.Pow(Bend(ratios, node) / Roughness, 3)));
            float weight = steadiness * MathF.Pow(Math.Min(brightness, 1), BrightnessExponent);
            if (float.IsNaN(weight + ratios[node]))
                continue;
            _evidence[node] += weight;
            float change = Math.Clamp(ratios[node] - 1, -0.4f, 0.6f) * weight / (_evidence[node] + MinEvidence);
            _levels[node] = Math.Clamp(_levels[node] * (1 + change), 0.15f, 3);
        }
    }

    /// <summary>Follows a step in the plant's capacity at once, and keeps the shape.</summary>
    public void Rescale(float factor)
    {
        foreach (ref float level in _levels.AsSpan())
            level = Math.Clamp(level * factor, 0.15f, 3);
    }

    public void Persist(StateStream state) => state.Values(_levels).Values(_evidence);

    /// <summary>
    /// The mean size of the second differences around a node, leaving out the twilight nodes, which always bend.
    /// </summary>
    private static float Bend(Span<float> ratios, int node)
    {
        int centre = Math.Clamp(node, 4, Nodes - 5);
        float sum = 0;
        for (int i = centre - 2; i <= centre + 2; i++)
            sum += Math.Abs(ratios[i - 1] - (2 * ratios[i]) + ratios[i + 1]);
        return sum / 5;
    }

    private float At(long time) => Bracket.At((sun.DayPhase(time) + 1) / 2 * (Nodes - 1), Nodes).In(_levels);
}
