using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Blending;

/// <summary>
/// Counts how often the outcome fell under each of the blend's quantiles, and reads the blend at the levels that did
/// hold the wanted share (Kuleshov, Fenner and Ermon 2018), by lead time and with forgetting.
/// </summary>
internal sealed class CoverageCorrection : IPersistent
{
    /// <summary>The belief that the blend is calibrated counts as this many hours of outcomes.</summary>
    private const float PriorHours = 100;

    /// <summary>
    /// Steps dimmer than this share of full sun count for less: twilight has errors of its own, and they cost little.
    /// </summary>
    private const float FullShare = 0.2f;

    private const float DailyRetention = 1 - (1 / 100f);

    private readonly Tally[] _tallies = [.. Enumerable.Range(0, BlendCell.Count).Select(_ => new Tally())];

    public float[] Apply(Sample sample, float[] blended)
    {
        var cell = BlendCell.Of(sample);
        float[] near = _tallies[cell.Lower].ReadAt, far = _tallies[cell.Upper].ReadAt;
        var corrected = new float[Levels.Count];
        for (int level = 0; level < Levels.Count; level++)
            corrected[level] = Levels.At(blended, cell.Between(near[level], far[level]));
        return corrected;
    }

    public void Learn(Sample sample, float[] blended, float outcome)
    {
        var cell = BlendCell.Of(sample);
        for (int side = 0; side < 2; side++)
        {
            Tally tally = _tallies[cell.Lower + side];
            // A short step stands for those around it that are not scored, and a long one is still one outcome.
            float hours = cell.Share(side) * Math.Clamp(sample.Step.Seconds / 3600f, 1, 2)
                * Math.Min(sample.ClearShare / FullShare, 1);
            tally.Hours += hours;
            tally.Changed = true;
            for (int level = 0; level < Levels.Count; level++)
            {
                // A tie, as of a plant that is off, is no evidence either way.
                float under = outcome == blended[level] ? Levels.All[level] : outcome < blended[level] ? 1 : 0;
                tally.HoursUnder[level] += hours * under;
            }
        }
    }

    public void Refit()
    {
        Span<float> held = stackalloc float[Levels.Count];
        foreach (Tally tally in _tallies)
        {
            if (!tally.Changed)
                continue;
            for (int level = 0; level < Levels.Count; level++)
            {
                held[level] = (tally.HoursUnder[level] + (PriorHours * Levels.All[level])) / (tally.Hours + PriorHours);
                tally.HoursUnder[level] *= DailyRetention;
            }
            tally.Hours *= DailyRetention;
            tally.Changed = false;
            for (int level = 0; level < Levels.Count; level++)
                tally.ReadAt[level] = Math.Clamp(Levels.Interpolate(held, Levels.All, Levels.All[level]), -0.02f, 1.02f);
        }
    }

    public void Persist(StateStream state) => state.Parts(_tallies);

    private sealed class Tally : IPersistent
    {
        public float Hours { get; set; }

        public bool Changed { get; set; }

        public float[] HoursUnder { get; } = new float[Levels.Count];

        /// <summary>For each level, the level of the blend to read instead.</summary>
        public float[] ReadAt { get; } = Levels.All.ToArray();

        public void Persist(StateStream state) =>
            (Hours, Changed) = state.Values(HoursUnder).Values(ReadAt).Pass((Hours, Changed));
    }
}
