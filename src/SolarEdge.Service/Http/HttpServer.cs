using System.Net.Sockets;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;
using SolarEdge.Service.Access;
using SolarEdge.Service.Hosting;

namespace SolarEdge.Service.Http;

/// <summary>
/// Kestrel on the one address that the site file gives. It runs without ASP.NET's web host and routing, which would add
/// megabytes to the executable and its memory, to tell twenty fixed paths apart.
/// </summary>
internal sealed class HttpServer : IHostedService, IHttpApplication<HttpContext>, IDisposable
{
    internal const int MostConnections = 256;

    /// <summary>Read ahead of a client's request. Kestrel's own 1 MiB, on every connection, would be all the memory.</summary>
    private const int ReadAheadBytes = 48 * 1024;

    private readonly HttpSettings _settings;
    private readonly HttpGate _gate;
    private readonly HttpApi _api;
    private readonly KestrelServer _server;
    private ListenOptions _listener = null!;

    public HttpServer(SiteFile siteFile, HttpApi api, TimeProvider clock, AccessLog access, ILoggerFactory logs)
    {
        (_settings, _api, _gate) = (siteFile.Http, api, new(siteFile.Http, access));
        var kestrel = new KestrelServerOptions { AddServerHeader = false };
        (kestrel.Limits.MaxConcurrentConnections, kestrel.Limits.MaxRequestBodySize) = (MostConnections, 0);
        kestrel.Listen(_settings.Listen, listener =>
        {
            (_listener, listener.Protocols) = (listener, HttpProtocols.Http1);
            if (_settings.Tls is not { } files)
                return;
            var tls = new ServerTls(files, clock, access);
            listener.Use(next => connection => TlsConnection.ServeAsync(connection, tls, next));
        });
        var sockets = new SocketTransportOptions
        {
            CreateBoundListenSocket = Bind,
            MaxReadBufferSize = ReadAheadBytes,
            // A request then stays on the pool's thread that read it, and wakes no other. It is unsafe only together with
            // inline socket completions, which would run it on the runtime's one event thread.
            UnsafePreferInlineScheduling = true,
        };
        _server = new(Options.Create(kestrel), new SocketTransportFactory(Options.Create(sockets), logs), logs);
        KestrelHeartbeat.Slow(_server);
    }

    /// <summary>Once started, this holds the port that was chosen for port 0.</summary>
    public Uri Address => new($"{(_settings.Tls is null ? "http" : "https")}://{_listener.IPEndPoint}");

    public Task StartAsync(CancellationToken cancellationToken) => _server.StartAsync(this, cancellationToken);

    public Task StopAsync(CancellationToken cancellationToken) => _server.StopAsync(cancellationToken);

    public void Dispose() => _server.Dispose();

    public HttpContext CreateContext(IFeatureCollection contextFeatures) => new DefaultHttpContext(contextFeatures);

    public Task ProcessRequestAsync(HttpContext context) => _gate.Judge(context)?.SendAsync(context) ?? _api.AnswerAsync(context);

    public void DisposeContext(HttpContext context, Exception? exception)
    {
    }

    private Socket Bind(System.Net.EndPoint address)
    {
        try
        {
            return SocketTransportOptions.CreateDefaultBoundListenSocket(address);
        }
        catch (SocketException error)
        {
            throw StartupException.CannotListen("http", _settings.Listen, error);
        }
    }
}
