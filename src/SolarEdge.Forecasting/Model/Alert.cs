namespace SolarEdge.Forecasting.Model;

/// <summary>A slow fault of a sensor. Its values stay in use, but someone should look at it.</summary>
/// <param name="Since">When the fault was recognised, which is some days after it began.</param>
/// <param name="Message">What was seen at that time, and what to try.</param>
public sealed record Alert(AlertKind Kind, string Sensor, string Variable, DateTimeOffset Since, string Message)
{
    internal static Alert Persisted(Alert? alert, StateStream state) => new(
        state.Pass(alert?.Kind ?? default), state.Text(alert?.Sensor), state.Text(alert?.Variable),
        state.Pass(alert?.Since ?? default), state.Text(alert?.Message));
}

public enum AlertKind
{
    Drift,
    Soiling,
    Tilt,
    Shade,
    Clock,
    Offset,
}
