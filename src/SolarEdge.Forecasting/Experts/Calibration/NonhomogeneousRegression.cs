using SolarEdge.Forecasting.Fitting;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Experts.Calibration;

/// <summary>
/// What a distribution reads of an ensemble: its mean, a second predictor of the location, and one of the scale.
/// </summary>
internal readonly record struct EnsembleSummary(float Mean, float Second, float Spread);

/// <summary>A distribution's CRPS for one outcome, with its derivatives.</summary>
internal readonly record struct CrpsSlopes(double Crps, double ByLocation, double ByScale, double ByShape = 0);

/// <summary>A family of distributions of an index.</summary>
internal interface IDistributionFamily
{
    /// <summary>Any real number; the family maps it to its own range, or ignores it.</summary>
    void SetShape(double shape);

    EnsembleSummary Summarise(WeatherOutlook weather);

    /// <summary>The scale from two coefficients of any sign, with its derivatives by them.</summary>
    (double Scale, double ByConstant, double ByFactor) Scale(double constant, double factor, double spread);

    CrpsSlopes Score(double location, double scale, double outcome);

    void Quantiles(double location, double scale, Span<float> quantiles);
}

/// <summary>
/// A distribution whose location follows the ensemble's mean and whose scale follows its spread, fitted by minimum CRPS
/// (Le Gal La Salle et al. 2020, sections 2.1.3 and 2.1.4).
/// </summary>
internal sealed class NonhomogeneousRegression(IDistributionFamily family) : IExpert
{
    private const int Intercept = 0, OfMean = 1, OfSecond = 2, ScaleConstant = 3, ScaleFactor = 4, Shape = 5;

    /// <summary>The scale's coefficients are squared, so one that had reached zero would have no gradient to leave by.</summary>
    private const double MinStartingScale = 0.1;

    private readonly Reservoir<EnsembleSummary> _reservoir = new(capacity: 5000);
    private readonly double[] _parameters = [0, 1, 0, 0.3, 0.7, 0];
    private bool _fitted;

    public SampleKind? LearnsFrom => SampleKind.Weather;

    public float[] PredictorsOf(StepInputs inputs) =>
        inputs.Weather is { } weather && family.Summarise(weather) is var (mean, second, spread) ? [mean, second, spread] : [];

    public bool TryPredict(Sample sample, float[] predictors, Span<float> quantiles)
    {
        if (predictors is not [var mean, var second, var spread] || !_fitted)
            return false;
        double scale = family.Scale(_parameters[ScaleConstant], _parameters[ScaleFactor], spread).Scale;
        family.Quantiles(Location(_parameters, new(mean, second, spread)), scale, quantiles);
        return true;
    }

    public void Learn(Sample sample, float[] predictors, float outcome)
    {
        if (predictors is [var mean, var second, var spread])
            _reservoir.Add(new(mean, second, spread), outcome, sample.ClearShare);
    }

    public void Refit(long now)
    {
        if (!_reservoir.TryBeginRefit())
            return;
        foreach (ref double coefficient in _parameters.AsSpan(ScaleConstant, 2))
            coefficient = Math.Max(Math.Abs(coefficient), MinStartingScale);
        // Likewise, a shape at the end of its range would stay there.
        _parameters[Shape] = Math.Clamp(_parameters[Shape], -2, 2);
        QuasiNewton.Minimise(MeanCrps, _parameters);
        family.SetShape(_parameters[Shape]);
        _fitted = true;
    }

    public void Persist(StateStream state)
    {
        if (state.Parts(_reservoir).Values(_parameters).Value(ref _fitted).IsReading && _fitted)
            family.SetShape(_parameters[Shape]);
    }

    private static double Location(ReadOnlySpan<double> parameters, EnsembleSummary ensemble) =>
        parameters[Intercept] + (parameters[OfMean] * ensemble.Mean) + (parameters[OfSecond] * ensemble.Second);

    private double MeanCrps(ReadOnlySpan<double> parameters, Span<double> gradient)
    {
        family.SetShape(parameters[Shape]);
        gradient.Clear();
        double sum = 0, total = 0;
        foreach ((EnsembleSummary ensemble, float outcome, float weight) in _reservoir.Rows)
        {
            var (scale, byConstant, byFactor) = family.Scale(parameters[ScaleConstant], parameters[ScaleFactor], ensemble.Spread);
            CrpsSlopes score = family.Score(Location(parameters, ensemble), scale, outcome);
            sum += weight * score.Crps;
            total += weight;
            gradient[Intercept] += weight * score.ByLocation;
            gradient[OfMean] += weight * score.ByLocation * ensemble.Mean;
            gradient[OfSecond] += weight * score.ByLocation * ensemble.Second;
            gradient[ScaleConstant] += weight * score.ByScale * byConstant;
            gradient[ScaleFactor] += weight * score.ByScale * byFactor;
            gradient[Shape] += weight * score.ByShape;
        }
        foreach (ref double slope in gradient)
            slope /= total;
        return sum / total;
    }
}
