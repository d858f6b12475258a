using SolarEdge.Forecasting.Fitting;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Physics;

namespace SolarEdge.Forecasting.Satellite;

/// <summary>
/// Fits one source to the pyranometer, hour by hour as both become known: Heliosat's absorption coefficient, and a ridge
/// regression of what error remains on the index and the sun's height. Without a pyranometer it keeps what it has learned.
/// </summary>
/// <param name="pyranometer">Real measurements only.</param>
internal sealed class SiteAdaptation(SiteSky sky, MeasuredSeries pyranometer) : IPersistent
{
    private const int Terms = 5;
    private const int MaxWaitingHours = 48;

    /// <summary>About two months of daylight hours are remembered.</summary>
    private const double Retention = 1 - (1 / 700.0);

    /// <summary>The weight of "no correction", in hours of full sun.</summary>
    private const double Ridge = 0.5;
    private const double AbsorptionRidge = 2;

    // The range that Diallo gives, from thin to thick cloud.
    private const double MinAbsorption = 0.04;
    private const double MaxAbsorption = 0.17;

    private readonly List<Hour> _waiting = [];
    private readonly double[] _products = new double[Terms * Terms];
    private readonly double[] _errors = new double[Terms];
    private readonly double[] _coefficients = new double[Terms];
    private double _slopeSquares;
    private double _slopeErrors;

    public double Absorption { get; private set; } = Heliosat.TropicalAbsorption;

    /// <summary>Learns from the hours that have ended by a map's time and have been measured.</summary>
    public void CatchUp(long time)
    {
        while (_waiting.Count > 0
            && (_waiting[0].Period.End <= Math.Min(time - Period.Hour, pyranometer.KnownUntil ?? long.MinValue)
                || _waiting.Count > MaxWaitingHours))
        {
            Hour ended = _waiting[0];
            _waiting.RemoveAt(0);
            Learn(ended);
        }
    }

    /// <summary>Corrects an index, and keeps it to learn from.</summary>
    /// <param name="absorptionSlope">How the index changes with <see cref="Absorption"/>.</param>
    public float Adapt(Period period, float index, double absorptionSlope)
    {
        double lowSun = 0.6 - sky.Sun.At(period.Centre).CosZenith, cloud = 1 - index;
        ReadOnlySpan<double> terms = [1, cloud, cloud * cloud, lowSun, lowSun * cloud];
        for (long start = Period.Floor(period.Start, Period.Hour) * Period.Hour; start < period.End; start += Period.Hour)
        {
            if (_waiting.Count == 0 || _waiting[^1].Period.Start < start)
                _waiting.Add(new(new(start, start + Period.Hour)));
            Hour hour = _waiting[^1];
            double weight = Math.Max(sky.ClearGhi.Integral(hour.Period.Overlap(period)), 0);
            hour.Weight += weight;
            hour.Index += weight * index;
            hour.Slope += weight * absorptionSlope;
            hour.TropicalIndex += weight * (index + (absorptionSlope * (Heliosat.TropicalAbsorption - Absorption)));
            for (int i = 0; i < Terms; i++)
                hour.Terms[i] += weight * terms[i];
        }
        return (float)Math.Clamp(index + Vectors.Dot(terms, _coefficients), 0.2 * index, IndexMap.MaxIndex);
    }

    public void Persist(StateStream state)
    {
        state.Values(_products).Values(_errors).Values(_coefficients).Value(ref _slopeSquares).Value(ref _slopeErrors);
        Absorption = state.Items(_waiting, _waiting.Add, hour => state.Part(hour ?? new(default))).Pass(Absorption);
    }

    private void Learn(Hour hour)
    {
        double clear = sky.ClearGhi.Integral(hour.Period), measured = pyranometer.Outcome(hour.Period);
        if (double.IsNaN(measured) || hour.Weight < 0.7 * clear)
            return;

        // Errors count in W/m². A pyranometer under snow must not count for more than a bad miss.
        double weight = Math.Pow(clear / (1000.0 * Period.Hour), 2), slope = hour.Slope / hour.Weight;
        double ErrorOf(double weightedIndex) => Math.Clamp(measured - (weightedIndex / hour.Weight), -0.4, 0.4);
        _slopeSquares = (Retention * _slopeSquares) + (weight * slope * slope);
        _slopeErrors = (Retention * _slopeErrors) + (weight * slope * ErrorOf(hour.TropicalIndex));
        double fitted = Heliosat.TropicalAbsorption + (_slopeErrors / (_slopeSquares + AbsorptionRidge));
        Absorption = Math.Clamp(fitted, MinAbsorption, MaxAbsorption);

        Span<double> matrix = stackalloc double[Terms * Terms];
        for (int i = 0; i < Terms; i++)
        {
            double term = weight * hour.Terms[i] / hour.Weight;
            _coefficients[i] = _errors[i] = (Retention * _errors[i]) + (term * ErrorOf(hour.Index));
            for (int j = 0, at = i * Terms; j < Terms; j++, at++)
                matrix[at] = _products[at] = (Retention * _products[at]) + (term * hour.Terms[j] / hour.Weight);
            matrix[(i * Terms) + i] += Ridge;
        }
        LinearSystem.Solve(matrix, _coefficients);
    }

    /// <summary>Sums over the maps of one hour, weighted by the clear-sky energy that each stands for.</summary>
    private sealed class Hour(Period period) : IPersistent
    {
        public Period Period { get; private set; } = period;

        public double[] Terms { get; } = new double[SiteAdaptation.Terms];

        public double Weight { get; set; }

        public double Index { get; set; }

        /// <summary>The index as it would be with Diallo's own coefficient.</summary>
        public double TropicalIndex { get; set; }

        public double Slope { get; set; }

        public void Persist(StateStream state) => (Period, Weight, Index, TropicalIndex, Slope) =
            state.Values(Terms).Pass((Period, Weight, Index, TropicalIndex, Slope));
    }
}
