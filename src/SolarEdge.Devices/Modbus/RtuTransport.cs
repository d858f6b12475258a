using System.IO.Ports;

namespace SolarEdge.Devices.Modbus;

/// <param name="frameGap">The silence that must come before a request.</param>
/// <param name="discardInput">Drops what has arrived and not been read.</param>
internal sealed class RtuTransport(Stream line, TimeSpan frameGap, Action discardInput, DirectionPin? direction = null)
    : ITransport
{
    private const int WriteTimeoutMs = 1000;

    // Room for an echo or a stray frame as well as the reply.
    private readonly byte[] _received = new byte[3 * RtuFrame.MaxLength];

    public static ITransport Open(string device, SerialSettings settings, DirectionPin? direction = null)
    {
        var port = new SerialPort(device, settings.Baud, settings.Parity, dataBits: 8, settings.StopBits)
        {
            WriteTimeout = WriteTimeoutMs,
        };
        try
        {
            port.Open();
            return new RtuTransport(port.BaseStream, FrameGap(settings.Baud), port.DiscardInBuffer, direction);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            port.Dispose();
            string advice =
                !File.Exists(device) ? "there is no such port; check the path, and that the adapter is plugged in"
                : error is UnauthorizedAccessException
                    ? "check that no other program holds it, and that this user is in group dialout"
                : $"check that it is a serial port that supports {settings} ({error.Message})";
            throw new IOException($"cannot open {device}: {advice}", error);
        }
    }

    public async Task<byte[]> ExchangeAsync(byte unit, RegisterRange range, CancellationToken deadline)
    {
        await Task.Delay(frameGap, deadline);
        // RTU replies carry no transaction number, so whatever came before the request is a late reply to an earlier one.
        discardInput();
        byte[] request = RtuFrame.Wrap(unit, Pdu.Request(range));
        if (direction is null)
            await line.WriteAsync(request, deadline);
        else
            direction.Send(line, request);

        int length = 0;
        try
        {
            while (length < _received.Length)
            {
                length += await line.ReadAtLeastAsync(_received.AsMemory(length), 1, throwOnEndOfStream: true, deadline);
                if (RtuFrame.FindReply(_received.AsSpan(0, length), unit, range) is { } reply)
                    return reply;
            }
        }
        catch (OperationCanceledException) when (length > 0 && !_received.AsSpan(0, length).SequenceEqual(request))
        {
            // Garbage has other causes than silence, and so gets the advice below.
        }
        throw new InvalidDataException(
            $"{length} bytes came but no valid reply; check baud and parity, the termination, and that unit ids are unique");
    }

    public void Dispose() => line.Dispose();

    /// <summary>3.5 characters of 11 bits, and at least the 1.75 ms that the standard fixes for fast lines, rounded up.</summary>
    private static TimeSpan FrameGap(int baud) =>
        TimeSpan.FromMilliseconds(Math.Ceiling(Math.Max(3.5 * 11 * 1000 / baud, 1.75)) + 1);
}
