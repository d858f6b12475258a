using SolarEdge.Forecasting.Dispatch;
using SolarEdge.Formats;

namespace SolarEdge.Service.Battery;

/// <param name="Message">The plan as it goes out on MQTT and HTTP.</param>
/// <param name="Timestamp">When it was posted, on the clock that never steps.</param>
internal sealed record PostedPlan(BatteryAdvice Advice, byte[] Message, long Timestamp)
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

/// <summary>Holds the latest battery plan for every outlet. It stays empty at a site without a battery.</summary>
internal sealed class PlanBoard(TimeProvider clock) : NoticeBoard<PostedPlan>
{
    public void Post(BatteryAdvice advice) => Pin(new PostedPlan(advice, BatteryPlanJson.Write(advice), clock.GetTimestamp()));
}
