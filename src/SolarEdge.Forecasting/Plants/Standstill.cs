using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Plants;

/// <summary>
/// Whether the plant gives nothing where no cloud could make it. It begins in good light, and ends with any power.
/// </summary>
internal sealed class Standstill(Target power, Surroundings surroundings) : IPersistent
{
    /// <summary>A shorter stop is a trip or a reset, and moves only the next minutes.</summary>
    private const long AlertSeconds = 4 * Period.Hour;

    private long _litSeconds;
    private long? _alertedAt;
    private bool _isReported;

    public long? Since { get; private set; }

    public Alert? Alert => _alertedAt is { } time ? PlantAlerts.Standstill(time, _isReported) : null;

    /// <summary>Takes a row of daylight in which the plant was free, and returns whether it stood still.</summary>
    public bool Watch(Period row, double powerKw, double sunlitKw, bool isReported)
    {
        if (powerKw > (Since is null ? 0.001 : 0.005) * power.Nominal)
        {
            Forget();
            return false;
        }
        double clearWm2 = power.Sky.ClearGhi.Mean(row);
        bool isLit = double.IsNaN(sunlitKw)
            ? clearWm2 > 500 || (clearWm2 > 200 && (isReported || surroundings.ForecastKw(row) > 0.25 * power.Nominal))
            : sunlitKw > 0.1 * power.Nominal;
        if (isLit)
            (Since, _litSeconds) = (Since ?? row.Start, _litSeconds + row.Seconds);
        if (_litSeconds >= AlertSeconds && _alertedAt is null)
            (_alertedAt, _isReported) = (row.End, isReported);
        return Since is not null;
    }

    public void Forget() => (Since, _litSeconds, _alertedAt) = (null, 0, null);

    public void Persist(StateStream state) =>
        Since = state.Value(ref _litSeconds).Value(ref _alertedAt).Value(ref _isReported).Pass(Since);
}
