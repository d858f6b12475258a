using System.Buffers;
using System.Net;
using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Channel;

namespace SolarEdge.Service.Mqtt;

/// <summary>An accepted client's bytes, in the form that MQTTnet takes.</summary>
internal sealed class StreamChannel(Stream stream, IPEndPoint peer, IPEndPoint local) : IMqttChannel
{
    public X509Certificate2 ClientCertificate => null!;

    public EndPoint RemoteEndPoint => peer;

    public EndPoint LocalEndPoint => local;

    public bool IsSecureConnection => stream is SslStream;

    public Task ConnectAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task DisconnectAsync(CancellationToken cancellationToken) => stream.DisposeAsync().AsTask();

    public Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        stream.ReadAsync(buffer, offset, count, cancellationToken);

    public async Task WriteAsync(ReadOnlySequence<byte> buffer, bool isEndOfPacket, CancellationToken cancellationToken)
    {
        foreach (var segment in buffer)
            await stream.WriteAsync(segment, cancellationToken);
    }

    public void Dispose() => stream.Dispose();
}
