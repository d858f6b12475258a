namespace SolarEdge.Forecasting.Model;

/// <summary>A fault of an input or of the plant, which someone should look at.</summary>
/// <param name="Sensor">The sensor, source or inverter; empty for the plant as a whole.</param>
/// <param name="Since">When the fault was recognised, which is hours or days after it began.</param>
/// <param name="Message">What was seen at that time, and what to try.</param>
public sealed record Alert(AlertKind Kind, string Sensor, string Variable, DateTimeOffset Since, string Message)
{
    public AlertSubject Subject { get; init; }

    /// <summary>Whether the input is left out of forecasts and learning while the alert stands.</summary>
    public bool IsSetAside { get; init; }

    internal static Alert? PersistedIfAny(Alert? alert, StateStream state) =>
        state.Pass(alert is null) ? null : Persisted(alert, state);

    internal static Alert Persisted(Alert? alert, StateStream state) => new(
        state.Pass(alert?.Kind ?? default), state.Text(alert?.Sensor), state.Text(alert?.Variable),
        state.Pass(alert?.Since ?? default), state.Text(alert?.Message))
    {
        Subject = state.Pass(alert?.Subject ?? default),
        IsSetAside = state.Pass(alert?.IsSetAside ?? false),
    };
}

public enum AlertSubject
{
    Sensor,
    WeatherSource,
    SatelliteSource,
    Plant,
}

public enum AlertKind
{
    Drift,
    Soiling,
    Tilt,
    Shade,
    Clock,
    Offset,

    /// <summary>Another unit, or a wrong factor.</summary>
    Scale,

    /// <summary>Negative by day.</summary>
    Sign,

    /// <summary>The same values again and again.</summary>
    Stuck,

    /// <summary>No light where there is some: a covered sensor, or a source that sends zeros.</summary>
    Dark,

    /// <summary>The meter counts a battery's power too.</summary>
    Battery,

    /// <summary>The meter has stopped reporting.</summary>
    Silent,

    /// <summary>More or less of the plant works than before.</summary>
    Capacity,

    /// <summary>The plant gives nothing in good light.</summary>
    Standstill,

    /// <summary>The plant, or one inverter, reports a fault or cannot be reached.</summary>
    Outage,
}
