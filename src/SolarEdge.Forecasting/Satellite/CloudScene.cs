namespace SolarEdge.Forecasting.Satellite;

/// <summary>A map with what the maps before it add: how its clouds move and change. It is never changed.</summary>
/// <param name="ClearLevel">What this source shows under a clear sky at this time of day.</param>
/// <param name="TrendPerHour">The change of the mean index around the site since the map before; NaN without one.</param>
internal sealed record CloudScene(IndexMap Map, CloudMotion Motion, float ClearLevel, float TrendPerHour)
{
    /// <summary>
    /// The sky around a point, against the source's own clear sky, so that 1 is clear as it is for the experts.
    /// </summary>
    public MapSample Around(float northKm, float eastKm, float radiusKm)
    {
        (float mean, float spread) = MapSample.Around(Map, northKm, eastKm, radiusKm);
        return new(mean / ClearLevel, spread / ClearLevel);
    }

    /// <summary>From the map to the centre of a step.</summary>
    public float HoursTo(Period step) => Math.Max(step.Centre - Map.Time, 0) / (float)Period.Hour;

    /// <summary>
    /// The part of the sky that is on its way to the site for a step. It widens with the lead and the distance.
    /// </summary>
    /// <param name="widening">A factor on the usual radius.</param>
    public MapSample Advected(Period step, float widening = 1)
    {
        float hours = HoursTo(step), speedKmh = Motion.SpeedKmh;

        // The velocity is wrong by a tenth and 2 km/h, and by more as the wind changes. Clouds also pass during the step.
        float driftKm = hours * ((0.1f * speedKmh) + 2 + (2 * hours)), sweptKm = 0.15f * speedKmh * step.Seconds / Period.Hour;
        return Around(-hours * Motion.NorthKmh, -hours * Motion.EastKmh, widening * float.Hypot(1 + driftKm, sweptKm));
    }
}
