using MathNet.Numerics.Distributions;
using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Scenarios;

/// <summary>
/// Learns an <see cref="ErrorCorrelation"/> from the outcomes of practice forecasts. A pair of errors counts by the
/// product of the two forecasts' widths, which is its share in the error of a sum over time.
/// </summary>
internal sealed class CorrelationLearner
{
    private const int MostRemembered = 128;
    private const double DailyRetention = 1 - (1 / 180.0);

    /// <summary>The typical correlation counts as this many days of outcomes.</summary>
    private const double PriorDays = 10;

    private const int Sweeps = 200;

    private readonly Queue<Error> _recent = new();
    private readonly Lag[] _lags = new Lag[LagEdgesHours.Length];
    private double _days;
    private bool _hasNews;

    public ErrorCorrelation Current { get; private set; } = ErrorCorrelation.Typical;

    private static ReadOnlySpan<float> LagEdgesHours => [0.3f, 0.6f, 1.1f, 2.1f, 3.1f, 4.6f, 7, 15, 36, 60];

    /// <param name="quantiles">At the <see cref="Levels"/>, in the unit of <paramref name="outcome"/>.</param>
    /// <param name="scale">What that unit is worth, against other steps.</param>
    public void Learn(Period step, ReadOnlySpan<float> quantiles, float outcome, float scale)
    {
        float width = scale * (Levels.At(quantiles, 0.9f) - Levels.At(quantiles, 0.1f));
        if (!(width > 0))
            return;
        var error = new Error(step.Centre, NormalScore(quantiles, outcome), width);
        foreach (Error earlier in _recent)
        {
            double hours = (error.Time - earlier.Time) / (double)Period.Hour;
            if (hours > 0 && hours <= LagEdgesHours[^1])
                _lags[LagOf(hours)].Add(error, earlier, hours);
        }
        _recent.Enqueue(error);
        if (_recent.Count > MostRemembered)
            _recent.Dequeue();
        _hasNews = true;
    }

    public void Refit()
    {
        if (!_hasNews)
            return;
        _hasNews = false;
        _days = (_days * DailyRetention) + 1;
        double trust = _days / (_days + PriorDays);
        List<(double Hours, double Correlation)> points = [];
        foreach (ref Lag lag in _lags.AsSpan())
        {
            if (lag.Squares <= 0)
                continue;
            double hours = lag.Hours / lag.Weight, typical = ErrorCorrelation.Typical.At(TimeSpan.FromHours(hours));
            points.Add((hours, double.Lerp(typical, lag.Products / lag.Squares, trust)));
            lag.Forget();
        }
        Current = new(FitShares(points));
    }

    private static int LagOf(double hours)
    {
        int lag = 0;
        while (LagEdgesHours[lag] < hours)
            lag++;
        return lag;
    }

    /// <summary>An outcome that ties with several quantiles, as at an inverter's limit, takes the middle of them.</summary>
    private static float NormalScore(ReadOnlySpan<float> quantiles, float outcome)
    {
        int below = 0, above = Levels.Count - 1;
        while (below < Levels.Count && quantiles[below] < outcome)
            below++;
        while (above >= 0 && quantiles[above] > outcome)
            above--;
        float level = below <= above ? (Levels.All[below] + Levels.All[above]) / 2
            : below == 0 ? Levels.All[0] / 2
            : below == Levels.Count ? (1 + Levels.All[^1]) / 2
            : Levels.Interpolate(quantiles[above..(below + 1)], Levels.All[above..(below + 1)], outcome);
        return (float)Normal.InvCDF(0, 1, level);
    }

    /// <summary>
    /// Least squares with shares that are not negative, by coordinate descent. A slight pull toward the typical shares
    /// settles those that the lags cannot tell, such as the shortest where steps are long.
    /// </summary>
    private static double[] FitShares(List<(double Hours, double Correlation)> points)
    {
        const double Pull = 0.002;
        double[] shares = [.. ErrorCorrelation.Typical.Shares];
        double[][] decays = new double[shares.Length][];
        for (int scale = 0; scale < shares.Length; scale++)
        {
            double timeScaleHours = ErrorCorrelation.TimeScalesHours[scale];
            decays[scale] = [.. points.Select(point => Math.Exp(-point.Hours / timeScaleHours))];
        }
        double[] residuals = [.. points.Select(p => p.Correlation - ErrorCorrelation.Typical.At(TimeSpan.FromHours(p.Hours)))];
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            for (int scale = 0; scale < shares.Length; scale++)
            {
                double slope = Pull * (ErrorCorrelation.Typical.Shares[scale] - shares[scale]), curvature = Pull;
                for (int i = 0; i < residuals.Length; i++)
                {
                    slope += decays[scale][i] * residuals[i];
                    curvature += decays[scale][i] * decays[scale][i];
                }
                double change = Math.Max(slope / curvature, -shares[scale]);
                shares[scale] += change;
                for (int i = 0; i < residuals.Length; i++)
                    residuals[i] -= change * decays[scale][i];
            }
        }
        // An excess over one comes off the shortest scales, which matter least to a sum.
        for (int scale = 0; scale < shares.Length; scale++)
            shares[scale] -= Math.Clamp(shares.Sum() - 1, 0, shares[scale]);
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
            (Weight * DailyRetention, Hours * DailyRetention, Products * DailyRetention, Squares * DailyRetention);
    }
}
