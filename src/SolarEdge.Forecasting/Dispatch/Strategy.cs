namespace SolarEdge.Forecasting.Dispatch;

/// <summary>
/// What to do in every step, for any charge and any sun so far: stochastic dynamic programming over a
/// <see cref="SunChain"/>. With one scenario it is exact, provided that no import price is below zero or the export price.
/// </summary>
internal sealed class Strategy
{
    /// <summary>Where curves are averaged, the usable charge is resolved into this many cells.</summary>
    private const int Cells = 48;

    /// <summary>A kWh above the import limit counts as this many of the dearest.</summary>
    private const double ExcessFactor = 10;

    private readonly DispatchSettings _site;
    private readonly StepTerms[] _terms;
    private readonly Targets[][] _targets;
    private readonly double _priceScale;

    /// <param name="paths">The available sun by scenario, then step, in kW.</param>
    /// <param name="first">The step of the paths at which <paramref name="terms"/> begin.</param>
    /// <param name="endWorth">Of a kWh that is left at the end.</param>
    public Strategy(DispatchSettings site, float[][] paths, int first, StepTerms[] terms, double endWorth)
    {
        (_site, _terms, _targets) = (site, terms, new Targets[terms.Length][]);
        Sun = new(paths, first, terms);
        _priceScale = site.Battery.WearCost
            + terms.Max(step => Math.Max(Math.Max(Math.Abs(step.ImportPrice), Math.Abs(step.ExportPrice)), 1e-6));
        Solve(endWorth);
    }

    public SunChain Sun { get; }

    /// <summary>
    /// The worth of a kWh left over: what it would fetch if the battery may export, and else what the surplus to replace it
    /// would. It is never above the cheapest import that it could displace, so nothing is bought or hoarded for the end.
    /// </summary>
    public static double EndWorth(Battery battery, StepTerms[] terms)
    {
        double exportPrice = terms.Average(step => Math.Max(step.ExportPrice, 0));
        double worth = battery.GridDischarging ? Delivered(exportPrice) : exportPrice / battery.ChargeEfficiency;
        return Math.Max(0, Math.Min(worth, Delivered(terms.Min(step => step.ImportPrice))));

        double Delivered(double price) => (price - battery.WearCost) * battery.DischargeEfficiency;
    }

    /// <param name="surprise">From <see cref="SunChain.Surprise"/>, over the steps before; zero at the first.</param>
    public SetPoint SetPoint(int step, float surprise, double storedKwh)
    {
        int state = Sun.StateAt(step, surprise);
        var samplesKw = Sun.SamplesKw(step, state);
        double expectedNetKw = _terms[step].LoadKw - samplesKw[samplesKw.Length / 2];
        return _targets[step][state].SetPoint(_site, _terms[step], storedKwh, expectedNetKw);
    }

    private void Solve(double endWorth)
    {
        ValueCurve[] later = Curves(SunChain.MaxStates), now = Curves(SunChain.MaxStates), scratch = Curves(2);
        later[0].Set([endWorth]);
        for (int step = _terms.Length - 1; step >= 0; step--)
        {
            _targets[step] = new Targets[Sun.StateCount(step)];
            for (int state = 0; state < _targets[step].Length; state++)
            {
                var after = Expect(later, Sun.Transitions(step, state), scratch[0]);
                _targets[step][state] = Targets.Of(after, _site.Battery, _terms[step], tolerance: 1e-9 * _priceScale);
                StepBack(after, _terms[step], Sun.SamplesKw(step, state), now[state], scratch[1]);
            }
            (later, now) = (now, later);
        }
    }

    private static ValueCurve Expect(ValueCurve[] curves, ReadOnlySpan<float> counts, ValueCurve mean)
    {
        if (counts.Length == 1)
            return curves[0];
        Span<double> cells = stackalloc double[Cells];
        double total = 0;
        foreach (float count in counts)
            total += count;
        for (int state = 0; state < counts.Length; state++)
        {
            if (counts[state] > 0)
                curves[state].AddTo(cells, counts[state] / total);
        }
        mean.Set(cells);
        return mean;
    }

    private void StepBack(ValueCurve after, in StepTerms terms, ReadOnlySpan<float> sunKw, ValueCurve before, ValueCurve scratch)
    {
        Span<Slice> slices = stackalloc Slice[Trades.MaxCount];
        Span<double> cells = stackalloc double[Cells];
        foreach (float kw in sunKw)
        {
            var trades = Trades.List(_site, terms, terms.LoadKw - kw, ExcessFactor * _priceScale, slices, out double chargeKwh);
            if (sunKw.Length == 1)
            {
                before.Precede(after, trades, chargeKwh);
                return;
            }
            scratch.Precede(after, trades, chargeKwh);
            scratch.AddTo(cells, 1.0 / sunKw.Length);
        }
        before.Set(cells);
    }

    private ValueCurve[] Curves(int count) =>
        [.. Enumerable.Range(0, count).Select(_ => new ValueCurve(_site.Battery.UsableKwh))];
}
