using System.IO.Ports;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace SolarEdge.Devices.Modbus.Lines;

/// <summary>
/// A Linux serial port. <see cref="SerialPort"/> sets it up and locks it, but is never read or written, since it then wakes
/// every millisecond (dotnet/runtime 2379). The bytes go through a second descriptor, which sleeps in poll(2).
/// </summary>
internal sealed class SerialLine : ILine
{
    // The same numbers on x64 and arm64.
    private const int ReadWrite = 0x2, NoControllingTerminal = 0x100, NonBlocking = 0x800, CloseOnExec = 0x80000;
    private const int Interrupted = 4, WouldBlock = 11, AccessDenied = 13, Busy = 16;
    private const short Readable = 0x1;

    private readonly SerialPort _port;
    private readonly SafeFileHandle _descriptor;

    private SerialLine(SerialPort port, SafeFileHandle descriptor) => (_port, _descriptor) = (port, descriptor);

    /// <exception cref="IOException">It cannot be opened; the message says what to try.</exception>
    public static SerialLine Open(string device, SerialSettings settings)
    {
        // It comes first, because the port then shuts out every later opening.
        int number = open(Encoding.UTF8.GetBytes(device + '\0'), ReadWrite | NoControllingTerminal | NonBlocking | CloseOnExec);
        if (number < 0)
        {
            bool isDenied = Marshal.GetLastPInvokeError() is AccessDenied or Busy;
            string reason = Marshal.GetLastPInvokeErrorMessage();
            throw CannotOpen(isDenied ? new UnauthorizedAccessException(reason) : new IOException(reason));
        }
        var line = new SerialLine(
            new(device, settings.Baud, settings.Parity, dataBits: 8, settings.StopBits), new(number, ownsHandle: true));
        try
        {
            line._port.Open();
            return line;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            line.Dispose();
            throw CannotOpen(error);
        }

        IOException CannotOpen(Exception error)
        {
            string advice =
                !File.Exists(device) ? "there is no such port; check the path, and that the adapter is plugged in"
                : error is UnauthorizedAccessException
                    ? "check that no other program holds it, and that this user is in group dialout"
                : $"check that it is a serial port that supports {settings} ({error.Message})";
            return new IOException($"cannot open {device}: {advice}", error);
        }
    }

    /// <summary>A request is far smaller than the kernel's buffer, so one that does not fit means that nothing leaves.</summary>
    public void Write(ReadOnlySpan<byte> bytes)
    {
        if (write(_descriptor, ref MemoryMarshal.GetReference(bytes), bytes.Length) < bytes.Length)
            throw Lost();
    }

    public int Read(Span<byte> buffer, TimeSpan wait)
    {
        var watched = new PollRequest((int)_descriptor.DangerousGetHandle(), Readable, Happened: 0);
        if (poll(ref watched, 1, (int)Math.Ceiling(wait.TotalMilliseconds)) <= 0)
            return 0;
        nint count = read(_descriptor, ref MemoryMarshal.GetReference(buffer), buffer.Length);
        if (count > 0)
            return (int)count;
        return count < 0 && Marshal.GetLastPInvokeError() is Interrupted or WouldBlock ? 0 : throw Lost();
    }

    public void Dispose()
    {
        try
        {
            // Closing waits until all output has left, which on a port that is stuck is never.
            if (_port.IsOpen)
                _port.DiscardOutBuffer();
        }
        catch (IOException)
        {
            // An unplugged port has no output left.
        }
        _descriptor.Dispose();
        _port.Dispose();
    }

    private IOException Lost() => new($"{_port.PortName} has stopped working; check that the adapter is plugged in");

    [DllImport("libc", SetLastError = true)]
    private static extern int open(byte[] path, int flags);

    [DllImport("libc", SetLastError = true)]
    private static extern nint read(SafeFileHandle descriptor, ref byte buffer, nint count);

    [DllImport("libc")]
    private static extern nint write(SafeFileHandle descriptor, ref byte bytes, nint count);

    [DllImport("libc")]
    private static extern int poll(ref PollRequest request, nuint count, int timeoutMs);

    private record struct PollRequest(int Descriptor, short Events, short Happened);
}
