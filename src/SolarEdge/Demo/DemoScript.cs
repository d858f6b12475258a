using SolarEdge.Simulation;

namespace SolarEdge.Demo;

/// <summary>What happens in the demo: a morning with the uplink, six hours without it, and its return.</summary>
/// <remarks>Each act waits for the forecasts that prove it, so a slow machine shifts the script and does not break it.</remarks>
internal sealed class DemoScript(IForecastSource subscriber, DemoUplink uplink, DemoNarrator narrator, TimeProvider clock)
{
    private const int MorningHours = 2;
    private const int AfternoonHours = 2;

    /// <summary>As long as from one weather run to the next, so that the gateway always misses one.</summary>
    private const int OutageHours = 6;

    private readonly DateTimeOffset _began = clock.GetUtcNow();

    /// <summary>What the script is waiting for, to be named if it never comes.</summary>
    public string Awaited { get; private set; } = "the first forecast";

    public async Task PlayAsync(CancellationToken cancel)
    {
        await PublishWeatherAsync();
        Awaited = "a forecast that uses the pyranometer and the weather run";
        Forecast first = await WaitForAsync(
            forecast => IsNew(forecast, DemoSite.Sensor) && IsNew(forecast, SimulatedEnsemble.Source), cancel);
        narrator.Say(first.Issued, "The gateway has the run and a first measurement. A controller gets this:");
        narrator.Show(first);
        Awaited = "forecasts with the uplink up";
        await FollowAsync(MorningHours, cancel);

        await uplink.CutAsync();
        int receivedBefore = subscriber.Received;
        narrator.Say(clock.GetUtcNow(), "The uplink is cut. The gateway has only its sensors and its store.");
        Awaited = "forecasts during the outage";
        Forecast lastOffline = await FollowAsync(OutageHours, cancel);
        int receivedOffline = subscriber.Received - receivedBefore;
        narrator.Say(lastOffline.Issued, $"After {OutageHours} hours without the uplink, the controller gets this:");
        narrator.Show(lastOffline);

        uplink.Restore();
        narrator.Say(clock.GetUtcNow(), "The uplink is restored.");
        Awaited = "a forecast with new weather after the outage";
        // Ages are sent in minutes, so the same arrival may seem to move by one.
        Forecast recovered = await WaitForAsync(
            forecast => WeatherArrival(forecast) > WeatherArrival(lastOffline)?.AddMinutes(2), cancel);
        narrator.Say(recovered.Issued, "The gateway has reconnected by itself, and uses the run that it missed.");
        await FollowAsync(AfternoonHours, cancel);
        narrator.Conclude(subscriber.Received, receivedOffline, OutageHours);
    }

    /// <summary>Goes on until cancelled, showing the whole forecast twice a simulated day.</summary>
    public async Task KeepRunningAsync(CancellationToken cancel)
    {
        try
        {
            while (true)
                narrator.Show(await FollowAsync(hours: 12, cancel));
        }
        catch (OperationCanceledException) when (cancel.IsCancellationRequested)
        {
            // Ctrl+C is how this is meant to end.
        }
    }

    /// <summary>Reports one forecast for each of the next hours, and returns the last.</summary>
    private async Task<Forecast> FollowAsync(int hours, CancellationToken cancel)
    {
        DateTimeOffset start = clock.GetUtcNow();
        for (int hour = 1; ; hour++)
        {
            DateTimeOffset due = start.AddHours(hour);
            Forecast forecast = await WaitForAsync(forecast => forecast.Issued >= due, cancel);
            narrator.Report(forecast);
            await PublishWeatherAsync();
            if (hour == hours)
                return forecast;
        }
    }

    private async Task PublishWeatherAsync()
    {
        if (await uplink.PublishNewRunAsync() is { } run)
            narrator.AnnounceRun(clock.GetUtcNow(), run, reachesGateway: !uplink.IsCut);
    }

    private async Task<Forecast> WaitForAsync(Func<Forecast, bool> isWanted, CancellationToken cancel)
    {
        while (true)
        {
            Forecast forecast = await subscriber.NextAsync(cancel);
            await uplink.PublishNewMapAsync();
            if (isWanted(forecast))
                return forecast;
        }
    }

    /// <summary>Whether the input has delivered since the demo began, and not just in its history.</summary>
    private bool IsNew(Forecast forecast, string source) =>
        forecast.Inputs.Any(input => input.Source == source && forecast.Issued - input.Age > _began - TimeSpan.FromMinutes(1));

    private static DateTimeOffset? WeatherArrival(Forecast forecast) =>
        forecast.Issued - forecast.Inputs.FirstOrDefault(input => input.Source == SimulatedEnsemble.Source)?.Age;
}
