namespace SolarEdge.Forecasting.Verification;

/// <summary>
/// Brings means over rows of any length onto another step. Part of a row, and a gap, follow the clear sky; rows that overlap
/// are averaged. Rows that tile the step give their plain mean.
/// </summary>
/// <param name="rows">In order of their start.</param>
internal sealed class Timeline(Period[] rows, SkyCurve clear)
{
    /// <summary>Of the step's clear-sky energy, or of its time at night; the engine asks the same of an outcome.</summary>
    private const double MinCoverage = 0.8;

    private readonly long _longestSeconds = rows.Length > 0 ? rows.Max(row => row.Seconds) : 0;

    public Period this[int row] => rows[row];

    /// <summary>Fills in the weights that turn the rows' values into the step's mean; false if too little is covered.</summary>
    public bool TryWeigh(Period step, List<(int Row, double Weight)> weights)
    {
        weights.Clear();
        bool isDark = clear.Integral(step) <= 0;
        double total = 0, covered = 0;
        long reached = step.Start;
        for (int row = FirstStartingAfter(step.Start - _longestSeconds); row < rows.Length && rows[row].Start < step.End; row++)
        {
            Period part = rows[row].Overlap(step);
            if (part.Seconds <= 0)
                continue;
            double rowClear = clear.Integral(rows[row]);
            weights.Add((row, rowClear > 0 ? rows[row].Seconds * clear.Integral(part) / rowClear : part.Seconds));
            total += Size(part);
            if (part.End > reached)
                covered += Size(new(Math.Max(reached, part.Start), part.End));
            reached = Math.Max(reached, part.End);
        }
        if (covered < (MinCoverage - 1e-9) * Size(step))
            return false;
        double scale = Size(step) / total / step.Seconds;
        for (int i = 0; i < weights.Count; i++)
            weights[i] = (weights[i].Row, weights[i].Weight * scale);
        return true;

        double Size(Period period) => isDark ? period.Seconds : clear.Integral(period);
    }

    private int FirstStartingAfter(long time)
    {
        int low = 0, high = rows.Length;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = rows[middle].Start > time ? (low, middle) : (middle + 1, high);
        }
        return low;
    }
}
