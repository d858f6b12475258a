using System.Diagnostics;
using SolarEdge.Devices.Modbus.Lines;

namespace SolarEdge.Devices.Modbus;

/// <param name="frameGap">The silence that must come before a request.</param>
internal sealed class RtuTransport(ILine line, TimeSpan frameGap, DirectionPin? direction = null) : ITransport
{
    // Room for an echo or a stray frame as well as the reply.
    private readonly byte[] _received = new byte[3 * RtuFrame.MaxLength];
    private long _lastHeard = Stopwatch.GetTimestamp();

    public static RtuTransport Open(string device, SerialSettings settings, DirectionPin? direction = null) =>
        new(SerialLine.Open(device, settings), FrameGap(settings.Baud), direction);

    public byte[] Exchange(byte unit, RegisterRange range, Deadline deadline)
    {
        AwaitSilence();
        byte[] request = RtuFrame.Wrap(unit, Pdu.Request(range));
        if (direction is null)
            line.Write(request);
        else
            direction.Send(line, request);

        int length = 0;
        try
        {
            while (length < _received.Length)
            {
                length += deadline.Read(line, _received.AsSpan(length));
                _lastHeard = Stopwatch.GetTimestamp();
                if (RtuFrame.FindReply(_received.AsSpan(0, length), unit, range) is { } reply)
                    return reply;
            }
        }
        catch (TimeoutException) when (length > 0 && !_received.AsSpan(0, length).SequenceEqual(request))
        {
            // Garbage has other causes than silence, and so gets other advice.
        }
        throw Garbled(length);
    }

    public void Dispose() => line.Dispose();

    /// <summary>Whatever comes before the request is noise, or a late reply to an earlier one.</summary>
    private void AwaitSilence()
    {
        const int MostStrayBytes = 16 * 1024;
        var wait = Stopwatch.GetElapsedTime(_lastHeard) < frameGap ? frameGap : TimeSpan.Zero;
        for (int stray = 0; line.Read(_received, wait) is > 0 and int count; wait = frameGap)
        {
            if ((stray += count) > MostStrayBytes)
                throw Garbled(stray);
        }
    }

    private static InvalidDataException Garbled(int length) =>
        new($"{length} bytes came but no valid reply; check baud and parity, the termination, and that unit ids are unique");

    /// <summary>3.5 characters of 11 bits, and at least the 1.75 ms that the standard fixes for fast lines, rounded up.</summary>
    private static TimeSpan FrameGap(int baud) =>
        TimeSpan.FromMilliseconds(Math.Ceiling(Math.Max(3.5 * 11 * 1000 / baud, 1.75)) + 1);
}
