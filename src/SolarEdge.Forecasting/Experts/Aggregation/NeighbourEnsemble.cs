using SolarEdge.Forecasting.Fitting;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Experts.Aggregation;

/// <summary>
/// Four members from one run (RE&amp;PQJ 13, 2015, doi:10.24084/repqj13.326). M0 is the site's cell, M1 a fitted sum over
/// the cells around it, M2 one over the hours around it, and M3 one of M1 and M2. The quantiles are M3 plus its past errors
/// when it was as high and the members were as far apart.
/// </summary>
internal sealed class NeighbourEnsemble(Target target) : IExpert
{
    private readonly FittedSum _space = new(1 / 9f, 4 / 9f, 4 / 9f);
    private readonly FittedSum _time = new(1 / 3f, 1 / 3f, 1 / 3f);
    private readonly FittedSum _both = new(0.5f, 0.5f);
    private readonly AnalogTable _errors = new(AnalogTable.IndexAxis, [0.01f, 0.05f, 0.15f]);

    public SampleKind? LearnsFrom => SampleKind.Weather;

    public float[] PredictorsOf(StepInputs inputs) =>
        inputs.Weather is { } weather ? Neighbourhood.Of(target, weather, inputs.Step) : [];

    public bool TryPredict(Sample sample, float[] predictors, Span<float> quantiles)
    {
        if (predictors is [])
            return false;
        Members members = MembersOf(new(predictors));
        _errors.Predict([members.M3, members.Range], members.M3, quantiles);
        return true;
    }

    public void Learn(Sample sample, float[] predictors, float outcome)
    {
        if (predictors is [])
            return;
        var around = new Neighbourhood(predictors);
        Members members = MembersOf(around);
        float weight = sample.SquaredSunHours;
        _space.Learn([around.Own, around.Edges, around.Corners], outcome, weight);
        _time.Learn([around.Before, around.Own, around.After], outcome, weight);
        _both.Learn([members.M1, members.M2], outcome, weight);
        _errors.Learn([members.M3, members.Range], outcome - members.M3, OutcomeWeight.SunHours(sample));
    }

    public void Refit(long now)
    {
        _space.Refit();
        _time.Refit();
        _both.Refit();
        _errors.Refit();
    }

    public void Persist(StateStream state) => state.Parts(_space, _time, _both, _errors);

    private Members MembersOf(Neighbourhood around)
    {
        float m1 = _space.Of([around.Own, around.Edges, around.Corners]);
        float m2 = _time.Of([around.Before, around.Own, around.After]);
        return new(around.Own, m1, m2, _both.Of([m1, m2]));
    }

    private readonly record struct Members(float M0, float M1, float M2, float M3)
    {
        public float Range => Math.Max(Math.Max(M0, M1), Math.Max(M2, M3)) - Math.Min(Math.Min(M0, M1), Math.Min(M2, M3));
    }

    /// <summary>Least squares without an intercept, starting from plain averages, near which the paper's fits lie.</summary>
    private sealed class FittedSum(params float[] start) : IPersistent
    {
        /// <summary>In full sun squared times hours. It only steadies the fit, as neighbours are nearly collinear.</summary>
        private const double Penalty = 0.5;

        private readonly LeastSquares _sums = new();
        private float[] _changes = [];

        public float Of(ReadOnlySpan<float> terms) => Vectors.Dot(start, terms) + Vectors.Dot(_changes, terms);

        public void Learn(ReadOnlySpan<float> terms, float outcome, float weight) =>
            _sums.Add(terms, outcome - Vectors.Dot(start, terms), weight);

        public void Refit() => _changes = _sums.Solve(Penalty);

        public void Persist(StateStream state) => _changes = state.Parts(_sums).Array(_changes);
    }
}
