using System.IO.Pipelines;
using System.Net;
using Microsoft.AspNetCore.Connections;
using SolarEdge.Service.Access;

namespace SolarEdge.Service.Http;

/// <summary>Puts TLS under Kestrel. Its own UseHttps would link in the configuration loader and developer certificates.</summary>
internal static class TlsConnection
{
    public static async Task ServeAsync(ConnectionContext connection, ServerTls tls, ConnectionDelegate next)
    {
        var plain = connection.Transport;
        var peer = (connection.RemoteEndPoint as IPEndPoint)?.Address;
        await using var secure = await tls.AcceptAsync(new PipeStream(plain), peer, connection.ConnectionClosed);
        if (secure is null)
            return;
        var pipes = new Pipes(PipeReader.Create(secure, new(leaveOpen: true)), PipeWriter.Create(secure, new(leaveOpen: true)));
        connection.Transport = pipes;
        try
        {
            await next(connection);
        }
        finally
        {
            connection.Transport = plain;
            await pipes.Input.CompleteAsync();
            await pipes.Output.CompleteAsync();
        }
    }

    private sealed record Pipes(PipeReader Input, PipeWriter Output) : IDuplexPipe;

    private sealed class PipeStream(IDuplexPipe pipe) : Stream
    {
        private readonly Stream _input = pipe.Input.AsStream(leaveOpen: true);
        private readonly Stream _output = pipe.Output.AsStream(leaveOpen: true);

        public override bool CanRead => true;

        public override bool CanWrite => true;

        public override bool CanSeek => false;

        public override long Length => throw new NotSupportedException();

        public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            _input.ReadAsync(buffer, cancellationToken);

        public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
            _output.WriteAsync(buffer, cancellationToken);

        public override Task FlushAsync(CancellationToken cancellationToken) => _output.FlushAsync(cancellationToken);

        public override int Read(byte[] buffer, int offset, int count) => _input.Read(buffer, offset, count);

        public override void Write(byte[] buffer, int offset, int count) => _output.Write(buffer, offset, count);

        public override void Flush() => _output.Flush();

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();
    }
}
