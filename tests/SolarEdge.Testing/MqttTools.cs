using Xunit;

namespace SolarEdge.Testing;

/// <summary>mosquitto_pub and mosquitto_sub, against a broker on loopback.</summary>
public static class MqttTools
{
    /// <summary>Publishes at QoS 1, and returns once the broker has acknowledged it.</summary>
    public static async Task PublishAsync(int port, string topic, string payload, params string[] options) =>
        Assert.True(
            await TryPublishAsync(port, topic, payload, options), $"The broker did not acknowledge a message on {topic}.");

    /// <returns>Whether the broker acknowledged it.</returns>
    public static async Task<bool> TryPublishAsync(int port, string topic, string payload, params string[] options)
    {
        using var folder = new ScratchFolder();
        using var client = ChildProcess.Start(
            "mosquitto_pub", [.. Connect(port, topic), "-d", "-f", folder.Write("payload", payload), .. options]);
        return await client.WaitForExitAsync() == 0 && client.Output.Contains("received PUBACK", StringComparison.Ordinal);
    }

    /// <summary>Waits until a topic's retained message is the one wanted, and returns it.</summary>
    public static async Task<string> RetainedAsync(
        int port, string topic, Func<string, bool>? isWanted = null, params string[] options)
    {
        string payload = "";
        await Eventually.TrueAsync(
            async () =>
            {
                using var client = ChildProcess.Start(
                    "mosquitto_sub", [.. Connect(port, topic), "--retained-only", "-C", "1", "-W", "2", .. options]);
                int status = await client.WaitForExitAsync();
                payload = client.Output.TrimEnd();
                return status == 0 && payload.Length > 0 && (isWanted?.Invoke(payload) ?? true);
            },
            () => $"The wanted message was never retained on {topic}. The last was: {payload[..Math.Min(payload.Length, 300)]}");
        return payload;
    }

    /// <summary>A subscriber whose output has a line for each message.</summary>
    public static ChildProcess Subscribe(int port, string topic) => ChildProcess.Start("mosquitto_sub", Connect(port, topic));

    private static string[] Connect(int port, string topic) => ["-h", "127.0.0.1", "-p", $"{port}", "-q", "1", "-t", topic];
}
