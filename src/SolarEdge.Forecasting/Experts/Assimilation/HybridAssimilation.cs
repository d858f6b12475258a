using SolarEdge.Forecasting.Fitting;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Experts.Assimilation;

/// <summary>
/// The hybrid ensemble-variational update of Diallo (2018, chapter IV), applied at the site. The state is the index along
/// the horizon, and its background the weather models' mean. Its covariance mixes a static part with the ensemble's. The
/// index is far from Gaussian, so the quantiles are the past errors of like analyses with a like expected error.
/// </summary>
internal sealed class HybridAssimilation(VariableInputs site) : IExpert
{
    /// <summary>The ensemble's share of the covariance, if it has many members: the lower of the thesis's two.</summary>
    private const double EnsembleShare = 0.5;

    /// <summary>The variance of an observation about what a model resolves, in the ensemble's part.</summary>
    private const double UnresolvedVariance = 0.01;

    /// <summary>An observation's error as a share of full sun, which makes its index worthless at dawn.</summary>
    private const double AbsoluteError = 0.005;

    /// <summary>The error that a map gains for each hour by which it is older than the newest measurement.</summary>
    private const double MapErrorPerHour = 0.05;

    /// <summary>In rows of full sun.</summary>
    private const double InflationMemory = 3000;

    private const double MaxInflation = 10;
    private const int MaxSize = RecentObservations.MaxCount + 1;

    /// <summary>With no observation, the ground's, the satellite's, and both.</summary>
    private readonly StaticCovariance[] _static = [new(), new(0, 0.25, 1.5), new(0), new(0, 0.25, 1.5, 0.3)];

    private readonly AnalogTable _errors =
        new(AnalogTable.IndexAxis, [0.08f, 0.13f, 0.17f, 0.21f, 0.27f], [0.005f, 0.04f, 0.15f]);

    // Ensembles spread too little, so theirs is inflated to the errors that were seen. Both sums start at a few rows.
    private double _squaredErrors = 0.2, _ensembleVariances = 0.1;

    private (IssueInputs Issue, RecentObservations Known)? _cached;

    /// <summary>The analysis and its traits; then the covariance that learns, its lag and weight, and the innovations.</summary>
    public float[] PredictorsOf(StepInputs inputs)
    {
        if (inputs.Weather is not { } weather)
            return [];
        if (!ReferenceEquals(_cached?.Issue, inputs.Issue))
            _cached = (inputs.Issue, RecentObservations.At(inputs.Issue, site));
        RecentObservations known = _cached!.Value.Known;
        // Where no run reaches back to an observation, the step's own background stands in.
        float[] innovations = Array.ConvertAll(known.Values, seen => seen.Index - (seen.Weather ?? weather).Mean);
        (float index, float deviation) = Analyse(inputs.Step, weather, known, innovations);
        float share = inputs.Sample.ClearShare, weight = share * (known.Values is [var newest, ..] ? newest.ClearShare : share);
        return [index, deviation, known.Variability, StaticPart(known), LagHours(inputs.Step, known), weight, .. innovations];
    }

    public bool TryPredict(Sample sample, float[] predictors, Span<float> quantiles)
    {
        if (predictors is not [var index, var deviation, var variability, ..])
            return false;
        _errors.Predict([index, deviation, variability], index, quantiles);
        return true;
    }

    public void Learn(Sample sample, float[] predictors, float outcome)
    {
        if (predictors is not [var index, var deviation, var variability, var part, var lagHours, var weight, .. var innovations]
            || sample.Weather is not { } weather)
            return;
        _errors.Learn([index, deviation, variability], outcome - index, OutcomeWeight.SunHours(sample));
        double[] errors = [outcome - weather.Mean, .. innovations];
        _static[(int)part].Learn(lagHours, errors, weight);
        if (weather.Variance > 0)
        {
            double retention = 1 - (weight / InflationMemory);
            _squaredErrors = (retention * _squaredErrors) + (weight * errors[0] * errors[0]);
            _ensembleVariances = (retention * _ensembleVariances) + (weight * weather.Variance);
        }
    }

    public void Refit(long now) => _errors.Refit();

    public void Persist(StateStream state) =>
        state.Parts([.. _static, _errors]).Value(ref _squaredErrors).Value(ref _ensembleVariances);

    /// <summary>The step's index after the update, and the standard deviation of its error.</summary>
    private (float Index, float Deviation) Analyse(Period step, WeatherOutlook weather, RecentObservations known, float[] raw)
    {
        int count = known.Values.Length, size = count + 1;
        Span<double> biases = stackalloc double[MaxSize], innovations = stackalloc double[count];
        Span<double> covariance = stackalloc double[size * size], ensemble = stackalloc double[size * size];
        _static[StaticPart(known)].Read(LagHours(step, known), biases, covariance);

        int members = weather.Variance > 0 ? EnsembleCovariance.Write(weather, step, known.Values, ensemble) : 1;
        // Few members give a noisy covariance, and one gives none.
        double share = EnsembleShare * Math.Max(members - 1, 0) / (members + 4);
        double inflation = Math.Min(_squaredErrors / _ensembleVariances, MaxInflation);
        for (int i = 0; i < covariance.Length; i++)
            covariance[i] = ((1 - share) * covariance[i]) + (share * inflation * ensemble[i]);
        for (int i = 0; i < count; i++)
        {
            innovations[i] = raw[i] - biases[i + 1];
            covariance[(i + 1) * (size + 1)] += (share * UnresolvedVariance) + PresentError(known, i);
        }

        (double increment, double variance) = KalmanUpdate.Of(covariance, innovations);
        return ((float)Math.Max(weather.Mean + biases[0] + increment, 0), (float)Math.Sqrt(Math.Max(variance, 0)));
    }

    /// <summary>The variance that an observation has now, beyond its usual one.</summary>
    private static double PresentError(RecentObservations known, int position)
    {
        Observed observed = known.Values[position];
        double lowSun = AbsoluteError / Math.Max(observed.ClearShare, 0.001);
        double stale = MapErrorPerHour * Math.Max(known.Values[0].Period.End - observed.Period.End, 0) / Period.Hour;
        return (lowSun * lowSun) + (stale * stale);
    }

    private static float LagHours(Period step, RecentObservations known) =>
        known.Values is [var newest, ..] ? (step.Centre - newest.Period.Centre) / (float)Period.Hour : 0;

    private static int StaticPart(RecentObservations known) => (known.HasGround ? 1 : 0) + (known.HasSatellite ? 2 : 0);
}
