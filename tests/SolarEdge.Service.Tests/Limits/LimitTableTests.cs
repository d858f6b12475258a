using SolarEdge.Formats;
using SolarEdge.Service.Http;
using SolarEdge.Service.Mqtt;
using SolarEdge.Service.Sensors;
using SolarEdge.Service.State;

namespace SolarEdge.Service.Tests.Limits;

public sealed class LimitTableTests
{
    [Fact]
    public void The_table_in_the_docs_is_the_code()
    {
        string page = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "docs", "limits.md"));
        Assert.All(
            [
                $"undone | {ProductJson.MaxBytes >> 20} MiB |", $"Nesting | {ProductJson.MaxDepth} levels |",
                $"Variables | {ProductJson.MaxVariables} |", $"Members | {ProductJson.MaxMembers} |",
                $"Steps | {ProductJson.MaxSteps},", $"Cells | {ProductJson.MaxCellsPerSide} by",
                $"Pixels | {ProductJson.MaxPixelsPerSide} by", $"name | {Identifier.MaxLength} |",
                $"engine | {Inbox.MostWaitingProducts} |", $"machines | {BrokerListener.MostRemoteConnections} |",
                $"itself | {BrokerListener.MostLocalConnections} |", $"A packet | {PacketReader.SmallPacketBytes >> 10} KiB |",
                $"publish | {PacketReader.LargePacketBytes >> 20} MiB |", $"uplink | {PacketReader.LargePacketBytes >> 20} MiB |",
                $"arrive | {PacketReader.LongestTurn.Minutes} minutes |", $"one client | {ClientSubscriptions.Most} |",
                $"in a packet | {BrokerConnection.MostUserProperties} |", $"all clients | {ClientMemory.MostBytes >> 20} MiB |",
                $"topics | {RetainedQuota.MostTopics} |", $"retained messages | {RetainedQuota.MostBytes >> 20} MiB |",
                $"topic | {TopicPayload.MaxBytes >> 10} KiB |", $"HTTP connections | {HttpServer.MostConnections} |",
            ],
            row => Assert.Contains(row, page));
    }
}
