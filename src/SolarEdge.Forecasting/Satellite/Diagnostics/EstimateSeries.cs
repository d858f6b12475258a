namespace SolarEdge.Forecasting.Satellite.Diagnostics;

/// <summary>The maps' estimates at the site, as means over any step.</summary>
internal sealed class EstimateSeries(SkyCurve clear)
{
    private const double LeastShare = 0.8;

    /// <summary>In order and without overlap.</summary>
    private readonly List<(long Start, float Raw, float Adapted)> _rows = [];
    private readonly List<long> _ends = [];

    public void Add(SiteEstimate estimate)
    {
        long start = Math.Max(estimate.Period.Start, _ends.Count > 0 ? _ends[^1] : long.MinValue);
        if (start >= estimate.Period.End)
            return;
        _rows.Add((start, estimate.RawIndex, estimate.AdaptedIndex));
        _ends.Add(estimate.Period.End);
    }

    /// <summary>In W/m²; NaN unless maps stand for most of the step's clear-sky energy.</summary>
    public (double Raw, double Adapted) Over(Period step)
    {
        double covered = 0, raw = 0, adapted = 0;
        int found = _ends.BinarySearch(step.Start + 1);
        for (int i = found < 0 ? ~found : found; i < _rows.Count && _rows[i].Start < step.End; i++)
        {
            double energy = clear.Integral(step.Overlap(new(_rows[i].Start, _ends[i])));
            (covered, raw, adapted) = (covered + energy, raw + (energy * _rows[i].Raw), adapted + (energy * _rows[i].Adapted));
        }
        double scale = covered >= LeastShare * clear.Integral(step) ? clear.Mean(step) / covered : double.NaN;
        return (raw * scale, adapted * scale);
    }
}
