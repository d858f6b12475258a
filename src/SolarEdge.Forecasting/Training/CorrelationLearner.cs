using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using SolarEdge.Forecasting.Distributions;

namespace SolarEdge.Forecasting.Training;

/// <summary>
/// Learns an <see cref="ErrorCorrelation"/> from the outcomes of whole forecasts. A pair of errors counts by the
/// product of the two forecasts' widths, which is its share in the error of a sum over time.
/// </summary>
internal sealed class CorrelationLearner(ErrorCorrelation typical) : IPersistent
{
    private const int MostRemembered = 256;
    private const double Retention = 1 - (1 / 90.0);

    /// <summary>The typical correlation counts as this many refits.</summary>
    private const double PriorRefits = 5;

    private const int Sweeps = 40;

    private readonly ErrorCorrelation _typical = typical;
    private readonly Queue<Error> _recent = new();
    private readonly Lag[] _lags = new Lag[LagEdgesHours.Length];
    private double _refits;

    public ErrorCorrelation Current { get; private set; } = typical;

    private static ReadOnlySpan<float> LagEdgesHours => [0.3f, 0.6f, 1.1f, 2.1f, 3.1f, 4.6f, 7, 15, 48];

    /// <param name="quantiles">At the <see cref="Levels"/>, in the unit of <paramref name="outcome"/>.</param>
    /// <param name="scale">What that unit is worth, against other steps.</param>
    public void Learn(Period step, ReadOnlySpan<float> quantiles, float outcome, float scale)
    {
        float width = scale * (Levels.At(quantiles, 0.9f) - Levels.At(quantiles, 0.1f));
        if (!(width > 0))
            return;
        var error = new Error(step.Centre, (float)Normal.InvCDF(0, 1, LevelOf(quantiles, outcome)), width);
        foreach (Error earlier in _recent)
        {
            double hours = (error.Time - earlier.Time) / (double)Period.Hour;
            if (hours > 0 && hours <= LagEdgesHours[^1])
                _lags[LagOf(hours)].Add(error, earlier, hours);
        }
        _recent.Enqueue(error);
        if (_recent.Count > MostRemembered)
            _recent.Dequeue();
    }

    /// <summary>Ends one forecast's outcomes, which come in the order of their steps.</summary>
    public void Refit()
    {
        if (_recent.Count == 0)
            return;
        _recent.Clear();
        _refits = (_refits * Retention) + 1;
        double trust = _refits / (_refits + PriorRefits);
        List<(double Hours, double Correlation)> points = [];
        foreach (ref Lag lag in _lags.AsSpan())
        {
            if (lag.Squares <= 0)
                continue;
            double hours = lag.Hours / lag.Weight;
            points.Add((hours, double.Lerp(_typical.At(TimeSpan.FromHours(hours)), lag.Products / lag.Squares, trust)));
            lag.Forget();
        }
        Current = new(FitShares(points));
    }

    public void Persist(StateStream state) =>
        Current = new(state.Queue(_recent).Values(_lags).Value(ref _refits).Array<double>([.. Current.Shares]));

    private static int LagOf(double hours)
    {
        int lag = 0;
        while (LagEdgesHours[lag] < hours)
            lag++;
        return lag;
    }

    /// <summary>An outcome that ties with several quantiles, as at an inverter's limit, takes the middle of them.</summary>
    private static float LevelOf(ReadOnlySpan<float> quantiles, float outcome)
    {
        int below = 0, above = Levels.Count - 1;
        while (below < Levels.Count && quantiles[below] < outcome)
            below++;
        while (above >= 0 && quantiles[above] > outcome)
            above--;
        return below <= above ? (Levels.All[below] + Levels.All[above]) / 2
            : below == 0 ? Levels.All[0] / 2
            : below == Levels.Count ? (1 + Levels.All[^1]) / 2
            : Levels.Interpolate(quantiles[above..(below + 1)], Levels.All[above..(below + 1)], outcome);
    }

    /// <summary>
    /// Least squares with shares that are not negative and sum to one, by moving variance between two scales at a time. A
    /// slight pull toward the typical shares settles those that the lags cannot tell, as the shortest where steps are long.
    /// </summary>
    private double[] FitShares(List<(double Hours, double Correlation)> points)
    {
        const double Pull = 0.001;
        double[] shares = [.. _typical.Shares];
        double[][] decays =
            [.. shares.Select((_, scale) => points.Select(p => ErrorCorrelation.MeanDecay(scale, p.Hours)).ToArray())];
        double[] residuals = [.. points.Select(point => point.Correlation - _typical.At(TimeSpan.FromHours(point.Hours)))];
        double[] gain = new double[points.Count];
        for (int sweep = 0; sweep < Sweeps && points.Count > 0; sweep++)
        {
            for (int to = 1; to < shares.Length; to++)
            {
                for (int from = 0; from < to; from++)
                {
                    TensorPrimitives.Subtract(decays[to], decays[from], gain);
                    double pull = Pull * (_typical.Shares[to] - shares[to] - _typical.Shares[from] + shares[from]);
                    double best = (TensorPrimitives.Dot<double>(gain, residuals) + pull)
                        / (TensorPrimitives.SumOfSquares<double>(gain) + (2 * Pull));
                    double moved = Math.Clamp(best, -shares[to], shares[from]);
                    (shares[to], shares[from]) = (shares[to] + moved, shares[from] - moved);
                    TensorPrimitives.MultiplyAdd(gain, -moved, residuals, residuals);
                }
            }
        }
        return shares;
    }

    private readonly record struct Error(long Time, float Score, float Width);

    /// <summary>Weighted sums over the pairs of errors in one range of lags.</summary>
    private struct Lag
    {
        public double Weight, Hours, Products, Squares;

        public void Add(Error a, Error b, double hours)
        {
            double weight = a.Width * b.Width;
            Weight += weight;
            Hours += weight * hours;
            Products += weight * a.Score * b.Score;
            Squares += weight * ((a.Score * a.Score) + (b.Score * b.Score)) / 2;
        }

        public void Forget() => (Weight, Hours, Products, Squares) =
            (Weight * Retention, Hours * Retention, Products * Retention, Squares * Retention);
    }
}
