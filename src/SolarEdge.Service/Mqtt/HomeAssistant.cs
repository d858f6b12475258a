using System.Text;
using MQTTnet;
using SolarEdge.Formats.Controllers;
using static SolarEdge.Formats.Controllers.HomeAssistantSensors;

namespace SolarEdge.Service.Mqtt;

/// <summary>The messages that make the site a device in Home Assistant, and the watch for its restarts.</summary>
internal sealed class HomeAssistant(HomeAssistantSettings settings, SiteFile siteFile, Topics topics, TimeProvider clock)
{
    private readonly HomeAssistantDiscovery _discovery = new(
        settings.DiscoveryPrefix, siteFile.Site.Id, topics.HomeAssistantPrefix, topics.Status, ForecastHealth.Overdue,
        typeof(HomeAssistant).Assembly.GetName().Version!.ToString(3));

    private TaskCompletionSource _birth = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public string BirthTopic => _discovery.BirthTopic;

    /// <summary>Completes when Home Assistant next says that it has started.</summary>
    public Task NextBirth => Volatile.Read(ref _birth).Task;

    /// <summary>Whether the topic is among those that describe the site's device.</summary>
    public bool Announces(string topic) => topic.StartsWith(_discovery.ConfigPrefix, StringComparison.Ordinal);

    /// <summary>Whether it is Home Assistant's birth message or its last will.</summary>
    public bool IsStatus(MqttApplicationMessage message) => Says(message, Topics.Online) || Says(message, Topics.Offline);

    /// <summary>Takes any message that is published on Home Assistant's broker.</summary>
    public void Observe(MqttApplicationMessage message)
    {
        if (Says(message, Topics.Online))
            Interlocked.Exchange(ref _birth, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
    }

    /// <summary>Every sensor, and the states that still hold: Home Assistant dates a state by its arrival.</summary>
    public IEnumerable<MqttApplicationMessage> Announcement(IssuedForecast? latest, IssuedPlan? plan) =>
        OfForecast.Append(Health).Select(sensor => Topics.Message(_discovery.ConfigTopic(sensor), _discovery.Config(sensor)))
            // An empty message removes the sensor of a battery that the site no longer has.
            .Append(Topics.Message(
                _discovery.ConfigTopic(BatterySetPoint), siteFile.Battery is null ? [] : _discovery.Config(BatterySetPoint)))
            .Concat(latest is null ? [] : States(latest))
            .Concat(plan is null ? [] : States(plan));

    public IEnumerable<MqttApplicationMessage> States(IssuedForecast latest)
    {
        if (!latest.IsHealthy(clock) || latest.PowerScenarios is not { } scenarios)
            yield break;
        var zone = siteFile.Site.TimeZone;
        string[] states = HomeAssistantSensors.States(latest.Forecast, scenarios, zone, latest.MeasuredTodayKwh);
        foreach (var (sensor, state) in OfForecast.Zip(states))
            yield return State(sensor, state);
        yield return Topics.Message(_discovery.CurveTopic, Curve(latest.Forecast));
        var reasons = latest.Forecast.HealthReasons;
        // The reasons go first, so that an automation on the state finds them.
        yield return Topics.Message(_discovery.HealthReasonsTopic, HealthReasons(reasons ?? []));
        yield return State(Health, reasons is null ? Unknown : HealthTable.StateOf(reasons));
    }

    /// <summary>Without a valid plan the set-point is unknown: the sensor's own expiry would let it outlive the plan.</summary>
    public IEnumerable<MqttApplicationMessage> States(IssuedPlan? plan)
    {
        yield return State(BatterySetPoint, plan?.IsValid(clock) == true ? PowerState(plan.Plan.PowerKw) : Unknown);
    }

    private bool Says(MqttApplicationMessage message, string status) =>
        message.Topic == BirthTopic && message.Payload.Length == status.Length
            && Encoding.UTF8.GetString(message.Payload) == status;

    private MqttApplicationMessage State(HomeAssistantSensor sensor, string state) =>
        Topics.Message(_discovery.StateTopic(sensor), Encoding.UTF8.GetBytes(state));
}
