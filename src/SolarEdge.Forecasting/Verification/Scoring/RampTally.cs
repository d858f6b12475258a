using SolarEdge.Forecasting.Verification.Statistics;

namespace SolarEdge.Forecasting.Verification.Scoring;

/// <summary>The change per minute from one step to the next, which are some minutes apart.</summary>
internal readonly record struct Ramp(double Forecast, double Observed, double Minutes);

/// <summary>Ramp rates (Diallo 2018, equation II.69), compared one by one and as distributions of their size.</summary>
internal sealed class RampTally(double nominal)
{
    private Histogram? _forecast, _observed;
    private long _count;
    private double _forecastSum, _observedSum, _errorSum;

    public void Add(Ramp ramp)
    {
        (_forecast ??= new(2 * nominal / ramp.Minutes)).Add(Math.Abs(ramp.Forecast));
        (_observed ??= new(2 * nominal / ramp.Minutes)).Add(Math.Abs(ramp.Observed));
        _count++;
        _forecastSum += Math.Abs(ramp.Forecast);
        _observedSum += Math.Abs(ramp.Observed);
        _errorSum += Math.Abs(ramp.Forecast - ramp.Observed);
    }

    public RampScores? Scores() => _forecast is null || _observed is null ? null : new(
        _count, _observedSum / _count, _forecastSum / _count, _observed.Quantile(0.95), _forecast.Quantile(0.95),
        _errorSum / _count, _forecast.AreaTo(_observed));
}
