using System.Runtime.CompilerServices;
using SolarEdge.Forecasting.Fitting;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Experts.Assimilation;

/// <summary>
/// The hybrid ensemble-variational update of Diallo (2018, chapter IV), applied at the site. The state is the index along
/// the horizon, and its background the weather models' mean. Its covariance mixes a static part with the ensemble's. The
/// index is far from Gaussian, so the quantiles are the past errors of like analyses with a like expected error.
/// </summary>
internal sealed class HybridAssimilation(ExpertContext context) : IExpert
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
    private const int MaxSize = Observations.MaxCount + 1;

    /// <summary>An outcome comes hours later, and must meet the observations as they were at the issue time.</summary>
    private readonly ConditionalWeakTable<Moment, Observations> _observations = [];

    /// <summary>With no observation, the ground's, the satellite's, and both.</summary>
    private readonly StaticCovariance[] _static = [new(), new(0, 0.25, 1.5), new(0), new(0, 0.25, 1.5, 0.3)];

    private readonly AnalogTable _errors =
        new(AnalogTable.IndexAxis, [0.08f, 0.13f, 0.17f, 0.21f, 0.27f], [0.005f, 0.04f, 0.15f]);

    // Ensembles spread too little, so theirs is inflated to the errors that were seen. Both sums start at a few rows.
    private double _squaredErrors = 0.2, _ensembleVariances = 0.1;

    public bool TryPredict(Situation situation, Span<float> quantiles)
    {
        if (situation.Weather is not { } weather)
            return false;
        Observations known = _observations.GetOrAdd(situation.Moment, Observations.At, context);
        (float index, float deviation) = Analyse(situation.Step, weather, known);
        _errors.Predict([index, deviation, known.Restlessness], index, quantiles);
        return true;
    }

    public void Learn(Situation situation, float outcome)
    {
        // Observations that were not taken at the issue time are gone: read now, they would hold the outcome.
        if (situation.Weather is not { } weather || !_observations.TryGetValue(situation.Moment, out Observations? known))
            return;
        (float index, float deviation) = Analyse(situation.Step, weather, known);
        _errors.Learn([index, deviation, known.Restlessness], outcome - index, OutcomeWeight.SunHours(situation));

        Span<double> errors = stackalloc double[known.Values.Length + 1];
        errors[0] = outcome - weather.Mean;
        WriteInnovations(known, weather, errors[1..]);
        double weight = situation.ClearShare * (known.Values is [var newest, ..] ? newest.ClearShare : situation.ClearShare);
        StaticPart(known).Learn(LagHours(situation.Step, known), errors, weight);
        if (weather.Variance > 0)
        {
            double retention = 1 - (weight / InflationMemory);
            _squaredErrors = (retention * _squaredErrors) + (weight * errors[0] * errors[0]);
            _ensembleVariances = (retention * _ensembleVariances) + (weight * weather.Variance);
        }
    }

    public void Refit(long now) => _errors.Refit();

    /// <summary>The step's index after the update, and the standard deviation of its error.</summary>
    private (float Index, float Deviation) Analyse(Period step, WeatherOutlook weather, Observations known)
    {
        int count = known.Values.Length, size = count + 1;
        Span<double> biases = stackalloc double[MaxSize], innovations = stackalloc double[count];
        Span<double> covariance = stackalloc double[size * size], ensemble = stackalloc double[size * size];
        StaticPart(known).Read(LagHours(step, known), biases, covariance);
        WriteInnovations(known, weather, innovations);

        int members = weather.Variance > 0 ? EnsembleCovariance.Write(weather, step, known.Values, ensemble) : 1;
        // Few members give a noisy covariance, and one gives none.
        double share = EnsembleShare * Math.Max(members - 1, 0) / (members + 4);
        double inflation = Math.Min(_squaredErrors / _ensembleVariances, MaxInflation);
        for (int i = 0; i < covariance.Length; i++)
            covariance[i] = ((1 - share) * covariance[i]) + (share * inflation * ensemble[i]);
        for (int i = 0; i < count; i++)
        {
            innovations[i] -= biases[i + 1];
            covariance[(i + 1) * (size + 1)] += (share * UnresolvedVariance) + PresentError(known, i);
        }

        (double increment, double variance) = KalmanUpdate.Of(covariance, innovations);
        return ((float)Math.Max(weather.Mean + biases[0] + increment, 0), (float)Math.Sqrt(Math.Max(variance, 0)));
    }

    /// <summary>The variance that an observation has now, beyond its usual one.</summary>
    private static double PresentError(Observations known, int position)
    {
        Observed observed = known.Values[position];
        double lowSun = AbsoluteError / Math.Max(observed.ClearShare, 0.001);
        double stale = MapErrorPerHour * Math.Max(known.Values[0].Period.End - observed.Period.End, 0) / Period.Hour;
        return (lowSun * lowSun) + (stale * stale);
    }

    /// <summary>Where no run reaches back to an observation, the step's own background stands in.</summary>
    private static void WriteInnovations(Observations known, WeatherOutlook weather, Span<double> innovations)
    {
        for (int i = 0; i < innovations.Length; i++)
            innovations[i] = known.Values[i].Index - (known.Values[i].Weather ?? weather).Mean;
    }

    private static double LagHours(Period step, Observations known) =>
        known.Values is [var newest, ..] ? (step.Centre - newest.Period.Centre) / (double)Period.Hour : 0;

    private StaticCovariance StaticPart(Observations known) => _static[(known.HasGround ? 1 : 0) + (known.HasSatellite ? 2 : 0)];
}
