using SolarEdge.Forecasting.Experts;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Plants;
using SolarEdge.Forecasting.Quality;
using SolarEdge.Forecasting.Satellite;
using SolarEdge.Forecasting.Training;

namespace SolarEdge.Forecasting;

/// <summary>
/// The forecaster of one site. It is told of measurements and products in the order in which they became known, and
/// learns as they come. It has no clock, file or socket, and the same inputs give the same forecasts, however often it
/// is asked, provided that all of one instant is told before it is asked. It is not thread-safe.
/// </summary>
public sealed class Engine
{
    /// <summary>A power meter that has been silent this long gives way to the pyranometer and the plant model.</summary>
    private const long MeterMemorySeconds = 90 * Period.Day;

    private readonly Site _site;
    private readonly EngineOptions _options;
    private readonly double[] _levels;
    private readonly SiteSky _sky;
    private readonly WeatherArchive _weather;
    private readonly WeatherScreen _screen;
    private readonly SensorArrivals _sensors = new();
    private readonly QualityControl _quality;
    private readonly PyranometerDoubt _pyranometerDoubt;
    private readonly VariableModel _ghi;
    private readonly VariableModel? _power;
    private readonly PlantMonitor? _plant;

    /// <summary>Measured power, hindered or not.</summary>
    private readonly MeasuredSeries? _delivered;
    private IReadOnlyList<Alert> _cachedAlerts = [];
    private long _now = long.MinValue;

    public Engine(Site site, EngineOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Step, TimeSpan.FromMinutes(1));
        ArgumentOutOfRangeException.ThrowIfLessThan(options.QuantileCount, 1);
        if (!Methods.Contains(options.Method))
            throw new ArgumentException($"There is no method '{options.Method}'.", nameof(options));

        _site = site;
        _options = options;
        _levels = [.. Enumerable.Range(1, options.QuantileCount).Select(i => i / (options.QuantileCount + 1.0))];
        _sky = new(site);
        _weather = new(_sky);
        _screen = new(_weather, _sky);
        Satellite = new(_sky);
        _quality = new(_sky, Satellite, Withdraw);
        _quality.SetAside += Unlearn;
        // GHI that nobody asked for is learned only while it stands in for a power meter.
        _ghi = new(new(new(_sky, plant: null), _weather, Satellite), options, time => WantsGhi || !HasPowerMeter(time));
        _pyranometerDoubt = new(_ghi.Target, Satellite.StandIn.Pyranometer);
        if (_sky.Plant is not null && options.Targets.Contains(Variables.PowerKw))
        {
            _power = new(new(new(_sky, _sky.Plant), _weather, Satellite, _ghi.Target), options, _ => true);
            _plant = new(site, _power.Target, _ghi.Target, Satellite.StandIn.Pyranometer, _weather, _pyranometerDoubt);
            _power.Trainer.BeforeRefit = _plant.Refit;
            _plant.Capacity.Stepped += _quality.ForgetPlant;
            _delivered = new(_power.Target.Modelled);
        }
        foreach (string sensor in options.ExpectedSensors)
            _sensors.LogOf(sensor);
    }

    /// <summary>The names that <see cref="EngineOptions.Method"/> takes.</summary>
    public static IReadOnlyList<string> Methods { get; } =
        [EngineOptions.AutoMethod, .. ExpertCatalog.All.Select(entry => entry.Name)];

    /// <summary>The faults of the inputs and of the plant that stand now. The list is replaced, never changed.</summary>
    public IReadOnlyList<Alert> Alerts
    {
        get
        {
            Alert[] standing =
            [
                .. _quality.Alerts(_now), .. new[] { _pyranometerDoubt.Alert }.OfType<Alert>(), .. _screen.Alerts(_now),
                .. Satellite.Alerts(_now), .. _plant?.Alerts(_now) ?? [],
            ];
            return standing.SequenceEqual(_cachedAlerts) ? _cachedAlerts : _cachedAlerts = standing;
        }
    }

    internal SatelliteFeed Satellite { get; }

    /// <summary>Raised when an earlier measurement fails a check in hindsight.</summary>
    internal event Action<Revision>? Revised;

    private bool WantsGhi => _options.Targets.Contains(Variables.Ghi);

    /// <summary>Checks a measurement, and learns from it if it passes.</summary>
    public FailedChecks Observe(Measurement measurement)
    {
        var period = Period.Of(measurement.Interval);
        AdvanceTo(period.End);
        (string sensor, string variable) = (measurement.Sensor, measurement.Variable);
        if (variable == Variables.PowerKw)
            _plant?.Hear(sensor, period);
        // The checks learn too, so they do not see it either.
        bool isExcluded = IsExcluded(measurement.Interval, input => input is null || input == sensor || input == variable);
        FailedChecks failed = isExcluded ? _quality.Skip() : _quality.Check(measurement);
        // A sensor with an offset still shows that it is alive.
        if (failed is FailedChecks.None or FailedChecks.NightOffset
            && variable is not (Variables.InverterKw or Variables.InverterOutage))
            _sensors.LogOf(sensor)?.Record(period.End);
        if (failed != FailedChecks.None || isExcluded)
            return failed;
        if (variable == Variables.Ghi && _pyranometerDoubt.KeepsOut(sensor, period, measurement.Value))
            return FailedChecks.SetAside;

        _plant?.Observe(sensor, variable, period, measurement.Value);
        if (measurement.Variable == Variables.PowerKw)
            _delivered?.Add(period, measurement.Value);
        if (measurement.Variable == Variables.Ghi)
        {
            _ghi.Target.Measured.Add(period, measurement.Value);
            Satellite.StandIn.Measure(period, measurement.Value);
        }
        return FailedChecks.None;
    }

    /// <summary>Why <see cref="Accept"/> would refuse a product, or null. It changes nothing.</summary>
    public string? Check(Product product) => Refusal(WithoutStrays(product, out _));

    /// <summary>The product as <see cref="Accept"/> uses it: if a few of its values are impossible, they are missing.</summary>
    /// <param name="strays">Names those values, for a warning; null if there are none.</param>
    public Product WithoutStrays(Product product, out string? strays) => StrayValues.RemoveFrom(product, _sky, out strays);

    /// <summary>An arrival before this is refused, since the product would have come from the future.</summary>
    public static DateTimeOffset EarliestArrival(Product product) => ProductChecks.EarliestArrival(product);

    /// <summary>Uses a product, or returns the reason for refusing it. A repeated or late one does no harm.</summary>
    public string? Accept(Product product)
    {
        product = WithoutStrays(product, out _);
        if (Refusal(product) is { } problem)
            return problem;
        long available = product.Available.ToUnixTimeSeconds();
        AdvanceTo(available);
        if (IsExcluded(new(product.Available, product.Available.AddTicks(1)), input => input == product.Source))
            return null;
        if (product is WeatherProduct weather)
        {
            _screen.Add(weather);
        }
        else
        {
            Satellite.Add((SatelliteProduct)product);
            Satellite.StandIn.Fill(_ghi.Target.Measured, available);
        }
        return null;
    }

    /// <summary>Forecasts consecutive steps. The first may have begun already.</summary>
    public Forecast Issue(DateTimeOffset issued, DateTimeOffset start, int stepCount)
    {
        long now = issued.ToUnixTimeSeconds();
        AdvanceTo(now);
        _plant?.Release();
        PlantOutlook? plant = _plant?.OutlookAt(now);
        SeriesBuilder? ghi = WantsGhi ? new(_ghi.Target, _ghi.Trainer.Correlation, _levels, stepCount) : null;
        SeriesBuilder? power = _power is null ? null
            : new(_power.Target, (HasPowerMeter(now) ? _power : _ghi).Trainer.Correlation, _levels, stepCount);
        ForecastPass ghiPass = new(_ghi.Pool, now);
        ForecastPass? powerPass = _power is null ? null : new(_power.Pool, now);
        _ghi.Weights.BeginForecast();
        _power?.Weights.BeginForecast();

        var step = Period.Of(new(start, start + _options.Step));
        for (int i = 0; i < stepCount; i++, step = step.Shifted(step.Seconds))
        {
            if (_sky.ClearGhi.Integral(step) <= 0)
                continue;
            bool powerFromGhi = _power is not null && !HasPowerMeter(now) && !HasPowerSourceFor(step);
            if (ghi is not null || powerFromGhi)
            {
                StepForecast forecast = ghiPass.Next(step);
                ghi?.Set(i, step, forecast);
                _ghi.Weights.Add(_ghi.Pool, forecast, step.End - now);
                if (powerFromGhi)
                {
                    foreach (float[] indices in forecast.AllIndices)
                        _power!.Target.FromGhiIndices(step, indices, forecast.Inputs.Weather?.Sources[0].Run);
                    power!.Set(i, step, forecast, plant!.Apply(step, forecast.AllIndices));
                    _power!.Weights.Add(_ghi.Pool, forecast, step.End - now);
                }
            }
            if (powerPass is not null && !powerFromGhi)
            {
                StepForecast forecast = powerPass.Next(step);
                _power!.Weights.Add(_power.Pool, forecast, step.End - now);
                power!.Set(i, step, forecast, plant!.Apply(step, forecast.AllIndices));
            }
        }
        ForecastSeries? powerKw = power?.Build();
        return new(_site.Id, issued, start, _options.Step, _levels, ghi?.Build(), powerKw, Inputs(now))
        {
            Split = _plant?.Parts.Split(Period.Of(new(start, start + _options.Step)), now, powerKw!.Mean),
            MeasuredTodayKwh = MeasuredTodayKwh(issued),
            HealthReasons = [.. HealthReasons(now)],
        };
    }

    /// <summary>Compresses what will not be needed before the next solar midnight. It changes no forecast.</summary>
    public void Shrink()
    {
        _ghi.Rows.Pack();
        _power?.Rows.Pack();
    }

    /// <summary>What measured power says of the plant; null unless power is forecast. It changes no forecast.</summary>
    public PlantReport? ReportPlant() => _plant?.Report(_now);

    /// <summary>The weights behind a variable's latest daylight steps at each lead; null without a blend or daylight.</summary>
    public ExpertWeights? ReportWeights(string variable) => (variable == Variables.Ghi ? _ghi : _power)?.Weights.Report();

    /// <summary>The experts that are failing. It changes no forecast.</summary>
    public ExpertFault[] ReportFaults() => [.. _ghi.Pool.Faults, .. _power?.Pool.Faults ?? []];

    /// <summary>Null until a daylight map has come. It changes no forecast.</summary>
    public SatelliteScene? ReportSatellite() => Satellite.Report();

    /// <summary>The product sources among a forecast's inputs, by kind.</summary>
    public (InputStatus[] Weather, InputStatus[] Satellite) ReportSources(DateTimeOffset issued) =>
        ([.. WeatherStatuses(issued.ToUnixTimeSeconds())], [.. Satellite.Statuses(issued.ToUnixTimeSeconds())]);

    /// <summary>The latest time that it has been told of.</summary>
    internal DateTimeOffset Time => _now == long.MinValue ? DateTimeOffset.MinValue : DateTimeOffset.FromUnixTimeSeconds(_now);

    /// <summary>The solar day that it has reached. The experts are refitted when that changes.</summary>
    internal long SolarDay => _sky.Sun.SolarDay(Time.ToUnixTimeSeconds() - (long)_options.Step.TotalSeconds - 1);

    /// <inheritdoc cref="IPersistent.Persist"/>
    internal void Persist(StateStream state) =>
        state.Value(ref _now).Parts(_weather, _screen, _sensors, Satellite, _quality, _pyranometerDoubt, _ghi, _power, _plant,
            _delivered);

    private IEnumerable<string> HealthReasons(long now)
    {
        Period[] hours = [.. Enumerable.Range(0, 24).Select(hour => new Period(now, now + Period.Day).Part(hour, 24))];
        double Clear(IEnumerable<Period> periods) => periods.Sum(_sky.ClearGhi.Integral);
        if (!_weather.Sources.Any(source => source.Covers(now))
            || Clear(hours.Where(hour => _weather.HasValue(hour, (_power ?? _ghi).Target.SeriesOf))) < Clear(hours) / 2)
            yield return HealthReason.NoWeather;
        else if (WeatherStatuses(now).All(source => source.State != InputState.Fresh))
            yield return HealthReason.StaleWeather;
        IEnumerable<string> setAside = Alerts.Where(alert => alert.IsSetAside).Select(alert => alert.Subject switch
        {
            AlertSubject.WeatherSource => HealthReason.WeatherSetAside,
            AlertSubject.SatelliteSource => HealthReason.SatelliteSetAside,
            _ => alert.Variable == Variables.Ghi ? HealthReason.PyranometerSetAside : HealthReason.MeterSetAside,
        });
        foreach (string reason in setAside.Distinct().Concat(_plant?.HealthReasons(now) ?? []))
            yield return reason;
    }

    private double? MeasuredTodayKwh(DateTimeOffset now)
    {
        if (_delivered?.KnownUntil is null)
            return null;
        var today = Period.Of(new(LocalDay.Start(LocalDay.Of(now, _site.TimeZone), _site.TimeZone), now));
        double clearKwh = today.Seconds > 0 ? _power!.Target.Modelled.Mean(today) * today.Seconds / Period.Hour : 0;
        return clearKwh <= 0 ? 0 : _delivered.Outcome(today) is >= 0 and var index ? index * clearKwh : null;
    }

    private bool IsExcluded(Interval interval, Func<string?, bool> isOfInput) => _site.Exclusions.Any(
        excluded => excluded.Period.Start < interval.End && interval.Start < excluded.Period.End && isOfInput(excluded.Input));

    private void Unlearn(string variable, long since)
    {
        if (variable == Variables.Ghi)
            _ghi.Target.MarkWrongSince(since);
        else
            _plant?.SetMeterAside(since);
    }

    private void Withdraw(Revision revision)
    {
        Revised?.Invoke(revision);
        if (revision.Before != FailedChecks.None)
            return;
        if (revision.Variable == Variables.PowerKw)
        {
            _plant?.Withdraw(revision.Period, revision.Value);
            _delivered?.Withdraw(revision.Period, revision.Value);
        }
        if (revision.Variable == Variables.Ghi)
        {
            _ghi.Target.Measured.Withdraw(revision.Period, revision.Value);
            Satellite.StandIn.Pyranometer.Withdraw(revision.Period, revision.Value);
        }
    }

    private IEnumerable<InputStatus> WeatherStatuses(long now) =>
        _weather.Sources.Select(source => source.Arrivals.Status(source.Name, now, source.Covers(now)));

    private bool HasPowerMeter(long time) =>
        _plant is { HasTaught: true } && _power!.Target.HeardUntil + MeterMemorySeconds >= time;

    private bool HasPowerSourceFor(Period step) => _weather.HasValue(step, run => run.Power);

    private InputStatus[] Inputs(long now) =>
    [
        .. WeatherStatuses(now),
        .. Satellite.Statuses(now),
        .. _sensors.Statuses(now),
    ];

    private void AdvanceTo(long time)
    {
        if (time <= _now)
            return;
        (long before, _now) = (_now, time);
        _options.Attempt(() => _plant?.AdvanceTo(time));
        _ghi.Trainer.AdvanceTo(time);
        _power?.Trainer.AdvanceTo(time);
        if (before != long.MinValue && _sky.Sun.SolarDay(before) is var day && day != _sky.Sun.SolarDay(time))
            _options.Attempt(() => CompareWitnesses(day, _sky.Sun.Daylight(before), time));
    }

    private void CompareWitnesses(long day, Period daylight, long now)
    {
        _screen.EndDay(day, MeasuredIndex(daylight), now);
        if (daylight.Seconds < Period.Hour)
            return;
        double meterIndex = _delivered?.Outcome(daylight) >= 0
            ? _power!.Target.Available.Outcome(daylight) / _power.Target.Level.Over(daylight) : double.NaN;
        double forecastIndex = WeatherOutlook.Of(_weather, _ghi.Target, daylight, long.MaxValue)?.Mean ?? double.NaN;
        _pyranometerDoubt.EndDay(daylight, meterIndex, forecastIndex, now);
    }

    /// <summary>By the pyranometer or its stand-in, or else by the meter; NaN unless nearly all of it was measured.</summary>
    private double MeasuredIndex(Period period) => new[] { _ghi.Target, _power?.Target }.OfType<Target>()
        .Select(target => target.Available.Outcome(period) / target.Level.Over(period)).FirstOrDefault(float.IsFinite, float.NaN);

    private string? Refusal(Product product) => product switch
    {
        WeatherProduct when !_weather.HasRoomFor(product.Source, product.Available.ToUnixTimeSeconds()) =>
            $"{WeatherArchive.MaxSources} other weather sources are in use; stop one, or send this under the name of one",
        SatelliteProduct when !Satellite.HasRoomFor(product.Source, product.Available.ToUnixTimeSeconds()) =>
            $"{SatelliteFeed.MaxSources} other satellite sources are in use; stop one, or send this under the name of one",
        _ => ProductChecks.Problem(product, _sky),
    };
}
