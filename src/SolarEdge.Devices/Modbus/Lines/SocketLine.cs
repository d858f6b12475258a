using System.Net;
using System.Net.Sockets;

namespace SolarEdge.Devices.Modbus.Lines;

/// <summary>A TCP connection. No call on it is asynchronous, which keeps it from the runtime's event thread.</summary>
internal sealed class SocketLine(Socket socket) : ILine
{
    /// <summary>Tries each of the host's addresses, and gives each the whole timeout.</summary>
    /// <exception cref="TimeoutException">Nothing answered.</exception>
    public static SocketLine Connect(string host, int port, TimeSpan timeout, CancellationToken cancel)
    {
        IPAddress[] addresses = Dns.GetHostAddressesAsync(host, cancel).WaitAsync(timeout, cancel).GetAwaiter().GetResult();
        foreach (var (i, address) in addresses.Index())
        {
            try
            {
                return Connect(new IPEndPoint(address, port), new Deadline(timeout, cancel));
            }
            catch (Exception error) when (error is SocketException or TimeoutException && i < addresses.Length - 1)
            {
                // Only the last address's failure is reported.
            }
        }
        throw new SocketException((int)SocketError.HostNotFound);
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        if (socket.Send(bytes, SocketFlags.None, out _) < bytes.Length)
            throw new EndOfStreamException();
    }

    public int Read(Span<byte> buffer, TimeSpan wait)
    {
        if (!socket.Poll(wait, SelectMode.SelectRead))
            return 0;
        int count = socket.Receive(buffer, SocketFlags.None, out SocketError error);
        return count > 0 || error == SocketError.WouldBlock ? count : throw new EndOfStreamException();
    }

    public void Dispose() => socket.Dispose();

    private static SocketLine Connect(IPEndPoint address, Deadline deadline)
    {
        var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true, Blocking = false };
        try
        {
            try
            {
                socket.Connect(address);
            }
            catch (SocketException error) when (error.SocketErrorCode is SocketError.WouldBlock or SocketError.InProgress)
            {
                AwaitConnection(socket, deadline);
            }
            return new SocketLine(socket);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    private static void AwaitConnection(Socket socket, Deadline deadline)
    {
        while (!socket.Poll(deadline.NextWait, SelectMode.SelectWrite) && !socket.Poll(0, SelectMode.SelectError))
            deadline.ThrowIfPassed();
        if (socket.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.Error) is int code and not 0)
            throw new SocketException(code);
    }
}
