using System.Runtime.CompilerServices;
using MQTTnet;
using SolarEdge.Formats.Controllers;

namespace SolarEdge.Service.Mqtt;

/// <summary>What each broker is to retain beside the forecast, for controllers and for Home Assistant.</summary>
internal sealed class RetainedMessages(
    SiteFile siteFile, Topics topics, LatestForecast forecasts, LatestPlan plans, TimeProvider clock,
    ILogger<RetainedMessages> log)
{
    private readonly HomeAssistant? _homeAssistant =
        siteFile.Controllers.HomeAssistant is { } settings ? new HomeAssistant(settings, siteFile, topics, clock) : null;

    /// <summary>Null unless Home Assistant uses that broker.</summary>
    public HomeAssistant? HomeAssistantOn(bool uplink) =>
        siteFile.Controllers.HomeAssistant?.OnUplink == uplink ? _homeAssistant : null;

    /// <summary>All that holds now, and then each change until it is cancelled. A slow reader skips to the newest.</summary>
    public async IAsyncEnumerable<MqttApplicationMessage> FollowAsync(
        bool onUplink, [EnumeratorCancellation] CancellationToken cancellation)
    {
        bool servesControllers = !onUplink || siteFile.Controllers.OnUplink;
        var homeAssistant = HomeAssistantOn(onUplink);
        if (!servesControllers && homeAssistant is null)
            await Task.Delay(Timeout.Infinite, cancellation);
        IssuedForecast? latest = null;
        IssuedPlan? plan = null;
        var nextForecast = forecasts.NextAsync(null, cancellation);
        var nextPlan = plans.NextAsync(null, cancellation);
        Task never = new TaskCompletionSource().Task, nextBirth = homeAssistant?.NextBirth ?? never, planOver = never;
        foreach (var message in homeAssistant?.Announcement(latest, plan) ?? [])
            yield return message;
        while (true)
        {
            await Task.WhenAny(nextForecast, nextPlan, nextBirth, planOver);
            cancellation.ThrowIfCancellationRequested();
            IEnumerable<MqttApplicationMessage> batch;
            if (nextForecast.IsCompleted)
            {
                latest = forecasts.Latest!;
                nextForecast = forecasts.NextAsync(latest, cancellation);
                batch = (servesControllers ? ForControllers(latest, onUplink) : []).Concat(homeAssistant?.States(latest) ?? []);
            }
            else if (nextPlan.IsCompleted)
            {
                plan = plans.Latest!;
                nextPlan = plans.NextAsync(plan, cancellation);
                planOver = homeAssistant is null ? never : Task.Delay(plan.TimeLeft(clock), clock, cancellation);
                if (servesControllers)
                    yield return Topics.Message(topics.BatteryPlan, plan.Message);
                batch = homeAssistant?.States(plan) ?? [];
            }
            else if (planOver.IsCompleted)
            {
                (plan, planOver) = (null, never);
                batch = homeAssistant!.States(plan);
            }
            else
            {
                nextBirth = homeAssistant!.NextBirth;
                batch = homeAssistant.Announcement(latest, plan);
            }
            foreach (var message in Attempt(batch))
                yield return message;
        }
    }

    private IEnumerable<MqttApplicationMessage> ForControllers(IssuedForecast latest, bool onUplink)
    {
        var forecast = latest.Forecast;
        if (forecast.PowerKw is not null)
        {
            float[] powerKw = PowerSeries.At(forecast, siteFile.Controllers.Quantile);
            yield return Topics.Message(topics.Evcc, EvccJson.Write(forecast, powerKw));
            yield return Topics.Message(topics.Emhass, EmhassJson.Write(forecast, powerKw));
        }
        // It grows with the plant, and an outside broker's access list may not know its topic.
        if (!onUplink && forecast.Split is { } split)
            yield return Topics.Message(topics.Split, SplitJson.Write(forecast, split));
        var zone = siteFile.Site.TimeZone;
        yield return Topics.Message(topics.Energy, latest.PowerScenarios is { } power
            ? EnergyJson.Write(forecast, Variables.PowerKw, power, zone, latest.MeasuredTodayKwh)
            : EnergyJson.Write(forecast, Variables.Ghi, latest.GhiScenarios!, zone, measuredToday: null));
    }

    /// <summary>A fault in a derived message must not stop the forecasts.</summary>
    private List<MqttApplicationMessage> Attempt(IEnumerable<MqttApplicationMessage> batch)
    {
        try
        {
            return [.. batch];
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            log.InternalFault(error);
            return [];
        }
    }
}
