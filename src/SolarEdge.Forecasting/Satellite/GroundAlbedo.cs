namespace SolarEdge.Forecasting.Satellite;

/// <summary>
/// The running albedo of each pixel under a clear sky. Heliosat-2 takes a month's minimum, which needs the month's later
/// images and falls for every cloud's shadow. This follows the mean of the dark values instead, for each half hour of the
/// day, since ground is brighter from some angles than from others.
/// </summary>
internal sealed class GroundAlbedo(int pixels) : IPersistent
{
    private const int SlotSeconds = 30 * Period.Minute;
    private const int Slots = Period.Day / SlotSeconds;

    /// <summary>A pixel that is first seen brighter than this is taken to be under cloud.</summary>
    private const float BrightestFirstGuess = 0.35f;

    /// <summary>Values this near to the estimate count as clear.</summary>
    private const float ClearBand = 0.04f;

    // Rates for one day's images of a slot. The creep lets the estimate reach ground that has become much brighter.
    private const float FallRate = 0.5f;
    private const float RiseRate = 0.25f;
    private const float Creep = 0.002f;

    private readonly float[]?[] _slots = new float[Slots][];
    private readonly float[] _daysSeen = new float[Slots];
    private int _latestSlot;

    /// <summary>Learns from an image, and returns the estimate for its time of day, which is valid until the next call.</summary>
    /// <param name="gapSeconds">The time since the image before, which keeps the rates the same at any cadence.</param>
    public float[] Update(long time, long gapSeconds, ReadOnlySpan<float> albedos)
    {
        int slot = (int)(((Period.Floor(time, SlotSeconds) % Slots) + Slots) % Slots);
        float[] ground = _slots[slot] ??= (float[]?)_slots[_latestSlot]?.Clone() ?? [.. Enumerable.Repeat(float.NaN, pixels)];
        float share = Math.Min((float)gapSeconds / SlotSeconds, 1);

        // In the first days a darker value is more likely the first sight of the ground than a shadow.
        float youth = 1 / (1 + (_daysSeen[slot] * _daysSeen[slot] / 9));
        float fall = Math.Max(youth, share * FallRate), deepestFall = ClearBand + youth;
        _daysSeen[slot] += share;
        for (int pixel = 0; pixel < pixels; pixel++)
        {
            float excess = albedos[pixel] - ground[pixel];
            if (float.IsNaN(ground[pixel]))
                ground[pixel] = Math.Min(albedos[pixel], BrightestFirstGuess);
            else if (excess < 0)
                ground[pixel] += fall * Math.Max(excess, -deepestFall);
            else if (excess >= 0)
                ground[pixel] += share * (excess < ClearBand ? RiseRate * excess : Creep);
        }
        _latestSlot = slot;
        return ground;
    }

    public void Persist(StateStream state) => state.Arrays(_slots).Values(_daysSeen).Value(ref _latestSlot);
}
