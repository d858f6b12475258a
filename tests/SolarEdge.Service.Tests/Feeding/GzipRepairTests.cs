using SolarEdge.Feeds;
using SolarEdge.Feeds.Polling;
using SolarEdge.Formats;
using SolarEdge.Physics;

namespace SolarEdge.Service.Tests.Feeding;

public sealed class GzipRepairTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Replay => _folder.PathOf("replay.jsonl.gz");

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(0)]
    [InlineData(512)]
    public void What_is_recorded_after_a_power_failure_at_any_byte_can_be_read(int zeros)
    {
        Append(100);
        int first = File.ReadAllBytes(Replay).Length;
        Append(200);
        byte[] whole = File.ReadAllBytes(Replay);
        Assert.Single(Directory.GetFiles(_folder.Root));

        for (int cut = first + 1; cut < whole.Length; cut += cut < first + 12 || cut > whole.Length - 12 ? 1 : 16)
        {
            byte[] damaged = [.. whole[..cut], .. new byte[zeros]];
            File.WriteAllBytes(Replay, damaged);

            Append(300);

            string[] read = [.. ProductFile.Read(Replay, _ => { }).Select(TestGateway.Message)];
            Assert.Equal((Line(100), Line(300)), (read[0], read[^1]));
            Assert.Equal(damaged, File.ReadAllBytes(Replay + ".damaged-1"));
            File.Delete(Replay + ".damaged-1");
        }
    }

    private static string Line(float ghi) => TestGateway.Message(TestGateway.Weather(ghi));

    private void Append(float ghi)
    {
        using var sink = new ReplaySink(Replay, records: true, TextWriter.Null, []);
        sink.SendAsync(new FeedProduct(new FeedSite("field", new Location(48.7, 2.2)), TestGateway.Weather(ghi)), default);
        sink.EndPoll();
    }
}
