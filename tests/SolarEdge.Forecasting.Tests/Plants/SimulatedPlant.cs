using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Numerics;
using SolarEdge.Forecasting.Plants;
using SolarEdge.Forecasting.Sky;
using SolarEdge.Physics.Plants;

namespace SolarEdge.Forecasting.Tests.Plants;

/// <summary>Feeds an engine the simulated half-hourly rows of a plant that may differ from its site file.</summary>
internal sealed class SimulatedPlant
{
    public static readonly DateTimeOffset April = new(2021, 4, 1, 0, 0, 0, TimeSpan.Zero);

    /// <summary>100 kW of modules, which never reach their inverter's limit.</summary>
    public static readonly Site Stated = new(
        "test", new(45, 0, 100), TimeZoneInfo.Utc, new Plant([new("main", 100)], [new("field", "main", 100, 25, 180)], []));

    private static readonly TimeSpan RowLength = TimeSpan.FromMinutes(30);

    private SiteSky _truth = new(Stated);

    public SimulatedPlant(DateTimeOffset start, string method = EngineOptions.AutoMethod, Site? site = null)
    {
        Now = start;
        Engine = new(site ?? Stated, new()
        {
            Step = TimeSpan.FromHours(1),
            Horizon = TimeSpan.FromHours(48),
            Method = method,
            Targets = [Variables.PowerKw],
        });
    }

    public Engine Engine { get; }

    public DateTimeOffset Now { get; private set; }

    public PlantReport Report => Engine.ReportPlant()!;

    public AlertHistory History { get; } = new();

    public IReadOnlyList<string> Health => Engine.Issue(Now, Now, 1).HealthReasons!;

    public bool HasPyranometer { get; set; } = true;

    /// <summary>What a provider makes of each day's true hourly GHI; null for no provider.</summary>
    public Func<float[], float[]>? Provider { get; set; }

    /// <summary>Tells the engine more of a row, from the available power.</summary>
    public Action<Interval, double>? AlsoTell { get; set; }

    public double PyranometerGain { get; set; } = 1;

    public double SkyIndex { get; set; } = 1;

    public double TempAirC { get; set; } = 18;

    /// <summary>Every third day has broken cloud, unless this is set.</summary>
    public bool IsAlwaysClear { get; init; }

    public bool EvidenceComesFirst { get; init; }

    public void Rebuild(Func<PvArray, PvArray> change, double acKw = 100, HorizonPoint[]? horizon = null) =>
        _truth = new(Stated with { Plant = new([new("main", acKw)], [change(Stated.Plant!.Arrays[0])], horizon ?? []) });

    /// <param name="deliver">From the hour and the available power to the metered power, or NaN, with any evidence.</param>
    public void Live(double days, Func<int, double, (double Kw, string? Variable, double Value)>? deliver = null)
    {
        for (DateTimeOffset end = Now.AddDays(days); Now < end; Now += RowLength)
        {
            var interval = new Interval(Now, Now + RowLength);
            var period = Period.Of(interval);
            if (Provider is not null && Now.TimeOfDay == TimeSpan.Zero)
                Engine.Accept(Product());
            var random = new SplitMix((ulong)period.Start);
            double index = IsCloudy(Now) ? 0.2 + (0.7 * random.NextDouble()) : SkyIndex;
            double availableKw = PowerKw(period, index) * (0.997 + (0.006 * random.NextDouble()));
            (double kw, string? variable, double value) = deliver?.Invoke(Now.Hour, availableKw) ?? (availableKw, null, 0);
            void Tell(string name, double reading) => Engine.Observe(new("logger", name, interval, reading));

            if (variable is not null && EvidenceComesFirst)
                Tell(variable, value);
            if (!double.IsNaN(kw))
                Tell(Variables.PowerKw, kw);
            AlsoTell?.Invoke(interval, availableKw);
            Tell(Variables.TempAir, TempAirC);
            if (HasPyranometer)
                Tell(Variables.Ghi, PyranometerGain * index * _truth.ClearGhi.Mean(period));
            if (variable is not null && !EvidenceComesFirst)
                Tell(variable, value);
            History.Update(Engine.Alerts, interval.End);
        }
    }

    /// <summary>The median forecast for an hour, over what the true plant gives under a clear sky.</summary>
    public double MedianShare(int hoursAhead) => Forecast(hoursAhead).Quantiles[9][^1] / ClearKw(hoursAhead);

    public double MeanShare(int hoursAhead) => Forecast(hoursAhead).Mean[^1] / ClearKw(hoursAhead);

    public ForecastSeries Forecast(int hoursAhead) => Engine.Issue(Now, Now, hoursAhead + 1).PowerKw!;

    /// <summary>A run for three days that knows each day's mean sky.</summary>
    public WeatherProduct Product()
    {
        float GhiWm2(DateTimeOffset start) =>
            (float)((IsCloudy(start) ? 0.55 : SkyIndex) * _truth.ClearGhi.Mean(Period.Of(new(start, start.AddHours(1)))));
        float[] ghiWm2 = [.. Enumerable.Range(0, 72).Select(hour => GhiWm2(Now.AddHours(hour)))];
        return new("model", Now, Now, Now, TimeSpan.FromHours(1), new Dictionary<string, float[][]>
        {
            [Variables.Ghi] = [Provider?.Invoke(ghiWm2) ?? ghiWm2],
            [Variables.TempAir] = [[.. Enumerable.Repeat((float)TempAirC, 72)]],
        });
    }

    private bool IsCloudy(DateTimeOffset time) => !IsAlwaysClear && time.DayOfYear % 3 == 0;

    private double ClearKw(int hoursAhead) => PowerKw(Period.Of(new(Now.AddHours(hoursAhead), Now.AddHours(hoursAhead + 1))), 1);

    private double PowerKw(Period period, double index)
    {
        Span<float> value = [(float)index];
        _truth.Plant!.ToPowerKw(period, value, TempAirC, PlantResponse.TypicalWindSpeedMs);
        return value[0];
    }
}
