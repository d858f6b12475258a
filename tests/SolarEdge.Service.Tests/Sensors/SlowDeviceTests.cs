using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using SolarEdge.Devices.Modbus;
using SolarEdge.Devices.Tests.Fakes;
using SolarEdge.Service.Sensors;

namespace SolarEdge.Service.Tests.Sensors;

/// <summary>From the site file to a reading, on the real clock. A slower machine only makes the device slower still.</summary>
public sealed class SlowDeviceTests : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);

    public SlowDeviceTests() => _listener.Start();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose() => _listener.Dispose();

    [Fact]
    public void The_default_outwaits_a_device_that_takes_over_a_second() =>
        Assert.Equal(TimeSpan.FromSeconds(3), new ModbusTiming().Timeout);

    [Fact]
    public async Task A_sensors_own_timeout_outwaits_a_slow_device()
    {
        Task<Sample> sample = SampleAsync(Sensor("mast", 0, "timeout = \"20s\""), TimeSpan.FromMilliseconds(100));
        using var device = await _listener.AcceptTcpClientAsync(Cancel);

        await AnswerAsync(device.GetStream(), after: TimeSpan.FromSeconds(1.2));

        Assert.Equal(new Sample(Health.Good, new(800, null)), await sample);
    }

    [Fact]
    public async Task One_sensors_connect_delay_holds_for_its_whole_bus()
    {
        long began = Stopwatch.GetTimestamp();
        Task<Sample> sample = SampleAsync(
            Sensor("mast", 0, "") + Sensor("roof", 1, "connect_delay = \"2s\""), TimeSpan.FromSeconds(60));
        using var device = await _listener.AcceptTcpClientAsync(Cancel);

        await AnswerAsync(device.GetStream(), after: TimeSpan.Zero);

        Assert.Equal(800, (await sample).Reading.Value);
        Assert.True(Stopwatch.GetElapsedTime(began) > TimeSpan.FromSeconds(1.9));
    }

    private string Sensor(string id, int register, string timing)
    {
        string url = TestSite.Url(((IPEndPoint)_listener.LocalEndpoint).Port);
        return TestSite.Sensor(id, "ghi", "custom", $"{url};register = {register};type = 'int16';{timing}");
    }

    private static Task<Sample> SampleAsync(string sensors, TimeSpan defaultTimeout) => Task.Run(() =>
    {
        var site = TestSite.Parse(sensors);
        var timing = new ModbusTiming { Timeout = defaultTimeout, Attempts = 1 };
        using var reader = new SensorReader(site, new(site, TimeProvider.System), new FakeBoard(), timing, TimeProvider.System);
        return reader.Sample(site.Sensors[0], Cancel);
    });

    private static async Task AnswerAsync(NetworkStream connection, TimeSpan after)
    {
        byte[] request = new byte[12];
        await connection.ReadExactlyAsync(request, Cancel);
        await Task.Delay(after, Cancel);
        await connection.WriteAsync((byte[])[.. request[..4], 0, 5, .. request[6..8], 2, 800 >> 8, 800 & 0xFF], Cancel);
    }
}
