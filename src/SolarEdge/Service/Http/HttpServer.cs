using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.DependencyInjection;

namespace SolarEdge.Service.Http;

/// <summary>Kestrel on the one address that the site file gives.</summary>
internal static class HttpServer
{
    private const int MostConnections = 256;

    public static void AddTo(WebApplicationBuilder builder, IPEndPoint listen)
    {
        builder.Services.AddRoutingCore();
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(listen);
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxConcurrentConnections = MostConnections;
            kestrel.Limits.MaxRequestBodySize = 0;
        });
        builder.Services.Configure<SocketTransportOptions>(transport => transport.CreateBoundListenSocket = address =>
        {
            try
            {
                return SocketTransportOptions.CreateDefaultBoundListenSocket(address);
            }
            catch (SocketException error)
            {
                throw StartupException.CannotListen("http", listen, error);
            }
        });
    }
}
