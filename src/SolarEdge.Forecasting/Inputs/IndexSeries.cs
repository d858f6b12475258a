using SolarEdge.Forecasting.Distributions;

namespace SolarEdge.Forecasting.Inputs;

/// <summary>
/// A product's members as clear-sky indices, readable over any period. Within a coarse step the index is a line through
/// the step's value at its clear-sky centroid, so finer steps keep the step's energy; its slope never overshoots the
/// neighbouring steps.
/// </summary>
internal sealed class IndexSeries
{
    /// <summary>A step that is this much darker than its neighbour is twilight, and its index no guide to a slope.</summary>
    private const double TwilightShare = 0.05;

    private readonly SkyCurve _clear;
    private readonly Period _first;
    private readonly float[] _clearMeans;
    private readonly float[] _centroids;

    /// <summary>[step][member] in one array, with the members' mean after the last member. NaN where there is no value.</summary>
    private readonly float[] _indices;

    /// <param name="members">[member][step], in the clear-sky curve's unit. A missing member takes the mean of the rest.</param>
    public IndexSeries(float[][] members, Period first, int steps, SkyCurve clear)
    {
        _clear = clear;
        _first = first;
        MemberCount = members.Length;
        _clearMeans = new float[steps];
        _centroids = new float[steps];
        _indices = new float[steps * (MemberCount + 1)];
        for (int step = 0; step < steps; step++)
        {
            Period period = PeriodOf(step);
            float clearMean = _clearMeans[step] = (float)clear.Mean(period);
            float mean = clearMean > 0 ? MeanOf(members, step) : float.NaN;
            HasGaps |= clearMean > 0 && float.IsNaN(mean);
            Span<float> row = _indices.AsSpan(step * (MemberCount + 1), MemberCount + 1);
            for (int m = 0; m <= MemberCount; m++)
            {
                float value = m < MemberCount && clearMean > 0 && !float.IsNaN(members[m][step]) ? members[m][step] : mean;
                row[m] = Math.Clamp(value / clearMean, 0, IndexHistogram.MaxIndex);
            }
            _centroids[step] = (float)((step * first.Seconds) + (clearMean > 0 ? clear.Centroid(period) : 0));
        }
    }

    public static IndexSeries? Persisted(IndexSeries? series, SkyCurve? clear, StateStream state) =>
        state.Pass(series is not null) ? new(series, clear!, state) : null;

    private IndexSeries(IndexSeries? saved, SkyCurve clear, StateStream state)
    {
        _clear = clear;
        (_first, MemberCount, HasGaps) = state.Pass(saved is null ? default : (saved._first, saved.MemberCount, saved.HasGaps));
        _clearMeans = state.Array(saved?._clearMeans)!;
        _centroids = state.Array(saved?._centroids)!;
        _indices = state.Array(saved?._indices)!;
    }

    public int MemberCount { get; }

    public bool HasGaps { get; private set; }

    /// <summary>The mean of the members that have a value at a step; NaN if none has.</summary>
    public static float MeanOf(float[][] members, int step)
    {
        double sum = 0;
        int count = 0;
        foreach (float[] member in members)
        {
            if (!float.IsNaN(member[step]))
            {
                sum += member[step];
                count++;
            }
        }
        return (float)(sum / count);
    }

    /// <summary>Makes a gap of the steps whose centres lie in a period.</summary>
    public void Blank(Period period)
    {
        HasGaps = true;
        for (int step = 0; step < _clearMeans.Length; step++)
        {
            if (PeriodOf(step).Centre >= period.Start && PeriodOf(step).Centre < period.End)
                _indices.AsSpan(step * (MemberCount + 1), MemberCount + 1).Fill(float.NaN);
        }
    }

    /// <summary>Each member's index over a period; false unless most of the period's daylight has values.</summary>
    public bool TryMembers(Period period, Span<float> members) => TryRead(period, 0, members);

    /// <summary>The index of the members' mean over a period, or NaN.</summary>
    public float Mean(Period period)
    {
        float mean = 0;
        return TryRead(period, MemberCount, new(ref mean)) ? mean : float.NaN;
    }

    private Period PeriodOf(int step) => _first.Shifted(step * _first.Seconds);

    private float IndexAt(int step, int member) => _indices[(step * (MemberCount + 1)) + member];

    private bool TryRead(Period period, int firstMember, Span<float> indices)
    {
        Period inside = period.Overlap(new(_first.Start, PeriodOf(_clearMeans.Length).Start));
        if (inside.Seconds <= 0)
            return false;
        indices.Clear();
        double covered = 0;
        for (int step = (int)((inside.Start - _first.Start) / _first.Seconds); PeriodOf(step).Start < inside.End; step++)
        {
            if (float.IsNaN(IndexAt(step, 0)))
                continue;
            Period part = PeriodOf(step).Overlap(period);
            bool whole = part.Seconds == _first.Seconds;
            float weight = whole ? _clearMeans[step] * part.Seconds : (float)_clear.Integral(part);
            float offset = whole ? 0 : (float)(part.Start - _first.Start + _clear.Centroid(part) - _centroids[step]);
            for (int i = 0; i < indices.Length; i++)
                indices[i] += weight * (IndexAt(step, firstMember + i) + (whole ? 0 : offset * Slope(step, firstMember + i)));
            covered += weight;
        }
        if (covered <= 0 || covered < 0.75 * _clear.Integral(period))
            return false;
        foreach (ref float index in indices)
            index = Math.Max((float)(index / covered), 0);
        return true;
    }

    private float Slope(int step, int member)
    {
        if (!Guides(step - 1, step) || !Guides(step + 1, step))
            return 0;
        float rise = IndexAt(step, member) - IndexAt(step - 1, member), next = IndexAt(step + 1, member) - IndexAt(step, member);
        if (rise * next <= 0)
            return 0;
        float central = Math.Abs(rise + next) / (_centroids[step + 1] - _centroids[step - 1]);
        float sinceStart = _centroids[step] - (step * _first.Seconds);
        return MathF.CopySign(
            Math.Min(central, Math.Min(Math.Abs(rise) / sinceStart, Math.Abs(next) / (_first.Seconds - sinceStart))), rise);
    }

    private bool Guides(int neighbour, int step) =>
        neighbour >= 0 && neighbour < _clearMeans.Length && !float.IsNaN(IndexAt(neighbour, 0))
        && _clearMeans[neighbour] > TwilightShare * _clearMeans[step];
}
