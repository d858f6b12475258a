namespace SolarEdge.Compatibility.Tests.Fixtures;

/// <summary>One running service for each release, which the tests that only read from it share.</summary>
[CollectionDefinition(nameof(Services))]
public sealed class Services : IAsyncLifetime, ICollectionFixture<Services>
{
    private readonly Dictionary<string, RunningService> _running = [];

    internal RunningService this[string version] => _running[version];

    public async ValueTask InitializeAsync()
    {
        foreach (string version in Release.Versions)
        {
            var service = _running[version] = new RunningService(new Release(version));
            await service.StartAsync();
            await service.FillInAsync();
        }
    }

    public ValueTask DisposeAsync()
    {
        foreach (var service in _running.Values)
            service.Dispose();
        return ValueTask.CompletedTask;
    }
}
