using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.DependencyInjection;
using SolarEdge.Configuration;
using SolarEdge.Service.Access;

namespace SolarEdge.Service.Http;

/// <summary>Kestrel on the one address that the site file gives.</summary>
internal static class HttpServer
{
    private const int MostConnections = 256;

    public static void AddTo(WebApplicationBuilder builder, HttpSettings settings)
    {
        var listen = settings.Listen;
        builder.Services.AddRoutingCore()
            .AddSingleton<IStartupFilter>(services => new HttpGate(settings, services.GetRequiredService<AccessLog>()));
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(listen, endpoint => Secure(endpoint, settings.Tls));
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

    private static void Secure(ListenOptions endpoint, TlsFiles? files)
    {
        if (files is null)
            return;
        var services = endpoint.ApplicationServices;
        var tls = new ServerTls(files, services.GetRequiredService<TimeProvider>(), services.GetRequiredService<AccessLog>());
        endpoint.Use(next => connection => TlsConnection.ServeAsync(connection, tls, next));
    }
}
