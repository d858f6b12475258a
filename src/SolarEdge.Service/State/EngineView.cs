using SolarEdge.Forecasting;
using SolarEdge.Forecasting.Plants;

namespace SolarEdge.Service.State;

/// <param name="Kind">"weather" or "satellite".</param>
internal sealed record SourceStatus(string Source, string Kind, TimeSpan? Age, InputState State)
{
    public const string Weather = "weather";
    public const string Satellite = "satellite";
}

/// <summary>What the engine knew at an issue. It is never changed, so routes read it while the engine works on.</summary>
/// <param name="Timestamp">When the sources had those ages, on the clock that never steps.</param>
internal sealed record EngineView(
    long Timestamp,
    IReadOnlyList<SourceStatus> Sources,
    IReadOnlyList<Alert> Alerts,
    SatelliteScene? Satellite,
    ExpertWeights? GhiWeights,
    ExpertWeights? PowerWeights,
    PlantReport? Plant)
{
    public static EngineView Empty { get; } = new(0, [], [], null, null, null, null);

    /// <summary>Only the thread that owns the engine may call it.</summary>
    public static EngineView Of(Engine engine, DateTimeOffset issued, long timestamp)
    {
        var (weather, satellite) = engine.ReportSources(issued);
        return new(
            timestamp,
            [
                .. weather.Select(input => new SourceStatus(input.Source, SourceStatus.Weather, input.Age, input.State)),
                .. satellite.Select(input => new SourceStatus(input.Source, SourceStatus.Satellite, input.Age, input.State)),
            ],
            engine.Alerts, engine.ReportSatellite(), engine.ReportWeights(Variables.Ghi), engine.ReportWeights(Variables.PowerKw),
            engine.ReportPlant());
    }
}
