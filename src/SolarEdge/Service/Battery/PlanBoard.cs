namespace SolarEdge.Service.Battery;

/// <param name="Message">The plan as it goes out on MQTT and HTTP.</param>
/// <param name="Timestamp">When it was posted, on the clock that never steps.</param>
internal sealed record PostedPlan(byte[] Message, long Timestamp);

/// <summary>Holds the latest battery plan for every outlet. It stays empty at a site without a battery.</summary>
internal sealed class PlanBoard(TimeProvider clock) : NoticeBoard<PostedPlan>
{
    public void Post(byte[] message) => Pin(new PostedPlan(message, clock.GetTimestamp()));
}
