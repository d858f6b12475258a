namespace SolarEdge.Service.Mqtt;

/// <summary>
/// Waits that double from a second to a minute. Each is cut by up to a quarter, differently for each name, so that a
/// fleet does not come back to its broker in step.
/// </summary>
internal sealed class Backoff(string name)
{
    private static readonly TimeSpan Shortest = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Longest = TimeSpan.FromMinutes(1);

    private readonly Random _jitter = new(name.Aggregate(0, (seed, letter) => seed * 31 + letter));
    private TimeSpan _ceiling = Shortest;

    public TimeSpan Next()
    {
        var wait = _ceiling * (1 - _jitter.NextDouble() / 4);
        _ceiling = _ceiling * 2 < Longest ? _ceiling * 2 : Longest;
        return wait;
    }

    public void Reset() => _ceiling = Shortest;
}
