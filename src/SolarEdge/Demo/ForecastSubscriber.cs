using System.Buffers;
using System.Net;
using System.Threading.Channels;
using MQTTnet;

namespace SolarEdge.Demo;

/// <summary>Stands in for a plant's controller: it knows of the gateway only what the embedded broker sends it.</summary>
internal sealed class ForecastSubscriber : IForecastSource, IDisposable
{
    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();
    private readonly Channel<byte[]> _latest =
        Channel.CreateBounded<byte[]>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropOldest });
    private int _received;

    public int Received => Volatile.Read(ref _received);

    public async Task SubscribeAsync(IPEndPoint broker, string topic, CancellationToken cancel)
    {
        _client.ApplicationMessageReceivedAsync += received =>
        {
            Interlocked.Increment(ref _received);
            _latest.Writer.TryWrite(received.ApplicationMessage.Payload.ToArray());
            return Task.CompletedTask;
        };
        await _client.ConnectAsync(new MqttClientOptionsBuilder().WithEndPoint(broker).Build(), cancel);
        await _client.SubscribeAsync(topic, cancellationToken: cancel);
    }

    public async Task<Forecast> NextAsync(CancellationToken cancel) =>
        ForecastJson.Parse((await _latest.Reader.ReadAsync(cancel)).AsSpan());

    public void Dispose() => _client.Dispose();
}
