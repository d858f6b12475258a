namespace SolarEdge.Service.Mqtt;

/// <summary>Three failures in a row, and then one try an hour: a broker that refuses must not use up a metered link.</summary>
internal sealed class RetryLimit(TimeProvider clock)
{
    private const int FailuresBeforeRest = 3;

    private static readonly TimeSpan Rest = TimeSpan.FromHours(1);

    private int _failures;
    private long _failedAt;

    public bool IsResting => _failures >= FailuresBeforeRest && clock.GetElapsedTime(_failedAt) < Rest;

    public void NoteFailure() => (_failures, _failedAt) = (_failures + 1, clock.GetTimestamp());

    public void Reset() => _failures = 0;
}
