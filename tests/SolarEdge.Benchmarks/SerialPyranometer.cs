using SolarEdge.Simulation;
using SolarEdge.Testing;

namespace SolarEdge.Benchmarks;

/// <summary>A pyranometer under the simulated sky, played by pymodbus at the far end of a pseudo-terminal.</summary>
internal sealed class SerialPyranometer : IAsyncDisposable
{
    private readonly ScratchFolder _folder;
    private readonly SerialCable _cable;
    private readonly PymodbusSensor _sensor;
    private readonly PeriodicTimer _timer;
    private readonly Task _following;

    private SerialPyranometer(
        ScratchFolder folder, SerialCable cable, PymodbusSensor sensor, SimulatedSky sky, TimeProvider clock)
    {
        (_folder, _cable, _sensor, _timer) = (folder, cable, sensor, new(TimeSpan.FromSeconds(10), clock));
        _following = FollowAsync();

        async Task FollowAsync()
        {
            while (await _timer.WaitForNextTickAsync())
                await sensor.SetIrradianceAsync(sky.GhiWm2(clock.GetUtcNow()));
        }
    }

    public string Url => _sensor.Url;

    public static async Task<SerialPyranometer> StartAsync(SimulatedSky sky, TimeProvider clock)
    {
        var folder = new ScratchFolder();
        var cable = await SerialCable.PlugInAsync(folder);
        return new(folder, cable, await PymodbusSensor.StartRtuAsync(sky.GhiWm2(clock.GetUtcNow()), cable), sky, clock);
    }

    public async ValueTask DisposeAsync()
    {
        _timer.Dispose();
        await _following;
        _sensor.Dispose();
        _cable.Dispose();
        _folder.Dispose();
    }
}
