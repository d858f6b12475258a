using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Plants;

/// <summary>
/// Whether the plant gives nothing where no cloud could make it. It begins in good light, and ends with any power.
/// </summary>
internal sealed class Standstill(Target power, Surroundings surroundings) : IPersistent
{
    /// <summary>A shorter stop is a trip or a reset, and moves only the next minutes.</summary>
    private const long AlertSeconds = 4 * Period.Hour;

    /// <summary>
    /// Curtailment to zero, or thick cloud under a low sun, can last for hours, but not through more than a day.
    /// </summary>
    private const long DoubtfulSeconds = 14 * Period.Hour;

    /// <summary>What a meter may read of a dead plant, as a share of the rating.</summary>
    private const double MostOffset = 0.01;

    private long _litSeconds;
    private long? _alertedAt;
    private bool _isReported;

    public long? Since { get; private set; }

    public Alert? Alert => _alertedAt is { } time ? PlantAlerts.Standstill(time, _isReported) : null;

    /// <summary>Takes a row of daylight, and returns whether the plant stood still.</summary>
    public bool Watch(Period row, double powerKw, double sunlitKw, bool isReported, bool isHeldBack)
    {
        // Without a pyranometer, next to nothing in the cold is more often snow or gloom than a meter's offset.
        bool isWintry = double.IsNaN(sunlitKw) && powerKw <= MostOffset * power.Nominal && surroundings.IsCold(row.End);
        if (powerKw > (!isWintry ? MostOffset : Since is null ? 0.001 : 0.005) * power.Nominal)
        {
            Forget();
            return false;
        }
        double clearWm2 = power.Sky.ClearGhi.Mean(row);
        bool isLit = double.IsNaN(sunlitKw)
            ? powerKw < 0.003 * power.Nominal && clearWm2 > 200
            : powerKw < 0.03 * sunlitKw && sunlitKw > 0.1 * power.Nominal;
        bool isSure = !isHeldBack
            && (!double.IsNaN(sunlitKw) || clearWm2 > 500 || isReported || surroundings.ForecastKw(row) > 0.25 * power.Nominal);
        isLit &= isSure || isHeldBack || !isWintry;
        _litSeconds += isLit ? row.Seconds : 0;
        if (isLit && (isSure || _litSeconds >= DoubtfulSeconds))
            Since ??= row.End - _litSeconds;
        if (Since is not null && _litSeconds >= AlertSeconds && _alertedAt is null)
            (_alertedAt, _isReported) = (row.End, isReported);
        return Since is not null;
    }

    public void Forget() => (Since, _litSeconds, _alertedAt) = (null, 0, null);

    public void Persist(StateStream state) =>
        Since = state.Value(ref _litSeconds).Value(ref _alertedAt).Value(ref _isReported).Pass(Since);
}
