namespace SolarEdge.Devices;

/// <summary>
/// Follows the parts of one sensor's sum from sample to sample. A device has one marker for a string that is not fitted or is
/// dark, which adds nothing, and for one that it fails to measure. Without that one, the sum would look like a cloud.
/// </summary>
internal sealed class LostParts
{
    public const string Fault = "one of the values that it adds up has gone missing, so the sum would be too low";

    /// <summary>A string that was last seen below this has faded with the light.</summary>
    private const double FadedKw = 0.1;

    /// <summary>An hour at the usual interval. A string that stays away for longer has been switched off.</summary>
    private const int PatienceSamples = 720;

    private readonly Dictionary<int, int> _samplesLeft = [];

    /// <summary>To be called once a sample for each part.</summary>
    /// <param name="value">In the unit of the sum; not finite if the part has none.</param>
    /// <returns>Whether the part has no value, though it was delivering when it last had one.</returns>
    public bool Note(int part, double value)
    {
        if (double.IsFinite(value))
        {
            _samplesLeft[part] = Math.Abs(value) < FadedKw ? 0 : PatienceSamples;
            return false;
        }
        int left = _samplesLeft.GetValueOrDefault(part);
        _samplesLeft[part] = Math.Max(left - 1, 0);
        return left > 0;
    }
}
