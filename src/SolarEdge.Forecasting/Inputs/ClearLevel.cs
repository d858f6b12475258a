namespace SolarEdge.Forecasting.Inputs;

/// <summary>
/// The site's own clear sky, as a factor on the modelled one through the day. Each night it moves toward the hours of the
/// day before that were steady on a day that was bright, so it follows haze, a sensor's calibration, shade, and a plant
/// that is not as described.
/// </summary>
/// <param name="heldBack">The times at which a plant was not free. Their factors move as those of the free times do.</param>
internal sealed class ClearLevel(SunTable sun, SkyCurve modelled, MeasuredSeries measured, MeasuredSeries? heldBack = null)
    : IPersistent
{
    private const int Nodes = 21;

    /// <summary>The change of slope from hour to hour at which a sky no longer counts as steady.</summary>
    private const float Roughness = 0.05f;

    /// <summary>A day at 90 % of the clear sky then counts for 43 %, and one at half for nearly nothing.</summary>
    private const float BrightnessExponent = 8;

    /// <summary>A rough sky still counts for a little, or a site that is never clear would never be learned.</summary>
    private const float LeastSteadiness = 0.02f;

    /// <summary>
    /// Shade and haze take more from low sun, so only free times near noon speak for those that were held back.
    /// </summary>
    private const float HighSunExponent = 12;

    private const float DailyRetention = 0.95f;
    private const float MinEvidence = 1.5f;

    private readonly float[] _levels = [.. Enumerable.Repeat(1f, Nodes)];
    private readonly float[] _evidence = new float[Nodes], _heldBackShare = new float[Nodes];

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
        Span<bool> isHeldBack = stackalloc bool[Nodes];
        Period Around(int node) => Period.Around(daylight.Start + (node * spacing), spacing);
        for (int node = 0; node < Nodes; node++)
        {
            isHeldBack[node] = heldBack?.IndexOver(Around(node)) >= 0;
            ratios[node] = isHeldBack[node] ? float.NaN : measured.IndexOver(Around(node)) / _levels[node];
        }
        // Once a ceiling binds, only the dull times are free, so the hour before it says how bright the day was.
        int firstHeldBack = isHeldBack.IndexOf(true);
        Period free = firstHeldBack < 0 ? daylight : Period.Before(Around(firstHeldBack).Start, 2 * spacing);
        float brightness = measured.IndexOver(free) / Over(free);

        double changes = 0, total = 0;
        for (int node = 0; node < Nodes; node++)
        {
            _evidence[node] *= DailyRetention;
            _heldBackShare[node] = float.Lerp(isHeldBack[node] ? 1 : 0, _heldBackShare[node], DailyRetention);
            float steadiness = LeastSteadiness + (1 / (1 + MathF.Pow(Bend(ratios, node, firstHeldBack >= 0) / Roughness, 3)));
            float weight = steadiness * MathF.Pow(Math.Min(brightness, 1), BrightnessExponent);
            // A time that is often held back is seen only under haze or cloud, so that it falls short says little.
            weight *= ratios[node] < 1 ? MathF.Pow(1 - _heldBackShare[node], 8) : 1;
            if (float.IsNaN(weight + ratios[node]))
                continue;
            _evidence[node] += weight;
            float change = Math.Clamp(ratios[node] - 1, -0.4f, 0.6f) * weight / (_evidence[node] + MinEvidence);
            _levels[node] = Math.Clamp(_levels[node] * (1 + change), 0.15f, 3);
            double importance = Math.Pow(modelled.Mean(Around(node)) / modelled.Mean(Around(Nodes / 2)), HighSunExponent);
            (changes, total) = (changes + (importance * change), total + importance);
        }
        for (int node = 0; node < Nodes; node++)
        {
            if (isHeldBack[node] && total > 0)
                _levels[node] = Math.Clamp(_levels[node] * (float)(1 + (changes / (total + 0.3))), 0.15f, 3);
        }
    }

    /// <summary>Follows a step in the plant's capacity at once, and keeps the shape.</summary>
    public void Rescale(float factor)
    {
        foreach (ref float level in _levels.AsSpan())
            level = Math.Clamp(level * factor, 0.15f, 3);
    }

    public void Persist(StateStream state) => state.Values(_levels).Values(_evidence).Values(_heldBackShare);

    /// <summary>
    /// The mean size of the second differences around a node, leaving out the twilight nodes, which always bend.
    /// </summary>
    private static float Bend(Span<float> ratios, int node, bool skipsGaps)
    {
        int centre = Math.Clamp(node, 4, Nodes - 5), count = 0;
        float sum = 0;
        for (int i = centre - 2; i <= centre + 2; i++)
        {
            float bend = Math.Abs(ratios[i - 1] - (2 * ratios[i]) + ratios[i + 1]);
            if (!skipsGaps || !float.IsNaN(bend))
                (sum, count) = (sum + bend, count + 1);
        }
        return sum / count;
    }

    private float At(long time) => Bracket.At((sun.DayPhase(time) + 1) / 2 * (Nodes - 1), Nodes).In(_levels);
}
