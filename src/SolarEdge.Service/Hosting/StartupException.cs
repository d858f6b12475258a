using System.Net;
using System.Net.Sockets;

namespace SolarEdge.Service.Hosting;

/// <summary>The service cannot start, for a reason that the operator can mend.</summary>
internal sealed class StartupException(string message, Exception? cause = null) : IOException(message, cause)
{
    /// <param name="table">The site file's table that holds the address.</param>
    public static StartupException CannotListen(string table, IPEndPoint address, Exception cause)
    {
        string why = (cause.GetBaseException() as SocketException)?.SocketErrorCode switch
        {
            SocketError.AddressAlreadyInUse => "the port is in use. Stop the program that holds it, or",
            SocketError.AccessDenied => "this user may not open that port. Grant the right, or",
            SocketError.AddressNotAvailable => "this machine has no such address. Bring the interface up, or",
            _ => $"{cause.Message.TrimEnd('.')}. Check the network, or",
        };
        return new StartupException($"Cannot listen on {address}: {why} change [{table}] listen in the site file.", cause);
    }
}
