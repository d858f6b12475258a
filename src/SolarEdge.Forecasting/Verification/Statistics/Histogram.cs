namespace SolarEdge.Forecasting.Verification.Statistics;

/// <summary>A distribution on 1001 points from zero to a top. A value is shared between its two neighbours.</summary>
internal sealed class Histogram(double top)
{
    private const int Bins = 1000;

    private readonly double[] _mass = new double[Bins + 1];
    private double _count, _underflow, _overflow;

    public void Add(double value)
    {
        double position = Math.Clamp(value / top, 0, 1) * Bins;
        int bin = Math.Min((int)position, Bins - 1);
        _mass[bin] += bin + 1 - position;
        _mass[bin + 1] += position - bin;
        _count++;
        _underflow += Math.Max(-value, 0);
        _overflow += Math.Max(value - top, 0);
    }

    /// <summary>The Kolmogorov-Smirnov integral (Espinar et al. 2009), to a histogram with the same top and count.</summary>
    public double AreaTo(Histogram other) =>
        (Cumulative().Zip(other.Cumulative(), (a, b) => Math.Abs(a - b)).Sum() * top / Bins)
        + ((Math.Abs(_underflow - other._underflow) + Math.Abs(_overflow - other._overflow)) / _count);

    /// <summary>The CRPS of forecasting each value by the distribution of them all.</summary>
    public double Uncertainty() => Cumulative().Sum(share => share * (1 - share)) * top / Bins;

    public double Quantile(double level) => Cumulative().Count(share => share < level) * top / Bins;

    private IEnumerable<double> Cumulative()
    {
        double sum = 0;
        for (int bin = 0; bin < Bins; bin++)
            yield return (sum += _mass[bin]) / _count;
    }
}
