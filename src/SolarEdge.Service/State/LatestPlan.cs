using SolarEdge.Forecasting.Dispatch;

namespace SolarEdge.Service.State;

/// <param name="Message">The plan as it goes out on MQTT and HTTP.</param>
/// <param name="Timestamp">When it was published, on the clock that never steps.</param>
internal sealed record IssuedPlan(BatteryAdvice Advice, byte[] Message, long Timestamp)
{
    public BatteryPlan Plan => Advice.Plan;

    /// <summary>On the clock that never steps; zero once it has run out.</summary>
    public TimeSpan TimeLeft(TimeProvider clock) =>
        Advice.ValidUntil - Advice.Issued - clock.GetElapsedTime(Timestamp) is { Ticks: > 0 } left ? left : TimeSpan.Zero;

    /// <summary>Whether it may still be followed. A jump of the clock cannot lengthen its life.</summary>
    public bool IsValid(TimeProvider clock) =>
        TimeLeft(clock) > TimeSpan.Zero
        && clock.GetUtcNow() is var now && now < Advice.ValidUntil && now >= Advice.Issued - Advice.Step;
}

/// <summary>Holds the latest battery plan for every output. It stays empty at a site without a battery.</summary>
internal sealed class LatestPlan(TimeProvider clock) : LatestValue<IssuedPlan>
{
    public void Publish(BatteryAdvice advice) => Set(new(advice, BatteryPlanJson.Write(advice), clock.GetTimestamp()));
}
