using System.Net;
using System.Net.Security;
using System.Security.Authentication;

namespace SolarEdge.Service.Access;

/// <summary>
/// TLS for one listener. It takes up renewed files at the next connection. Wrong dates are only logged: a gateway's clock may
/// be wrong, and it must go on forecasting.
/// </summary>
internal sealed class ServerTls
{
    private static readonly TimeSpan HandshakeTimeout = TimeSpan.FromSeconds(30);

    private readonly TlsFiles _files;
    private readonly TimeProvider _clock;
    private readonly AccessLog _log;
    private readonly Lock _lock = new();
    private SslStreamCertificateContext _certificate;
    private (DateTime, DateTime) _written;
    private string? _dateProblem;

    /// <exception cref="InputException">The files are not a certificate and its key.</exception>
    public ServerTls(TlsFiles files, TimeProvider clock, AccessLog log)
    {
        (_files, _clock, _log) = (files, clock, log);
        _written = Written();
        _certificate = ServerCertificate.Load(files);
        CheckDates();
    }

    /// <returns>Null if the handshake fails.</returns>
    public async Task<SslStream?> AcceptAsync(Stream transport, IPAddress? peer, CancellationToken cancellation)
    {
        var secure = new SslStream(transport);
        try
        {
            using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            timeout.CancelAfter(HandshakeTimeout);
            var options = new SslServerAuthenticationOptions { ServerCertificateContext = Current() };
            await secure.AuthenticateAsServerAsync(options, timeout.Token);
            return secure;
        }
        catch (Exception error) when (error is AuthenticationException or IOException or OperationCanceledException)
        {
            if (error is AuthenticationException)
                _log.Refused("a connection", peer, $"[{_files.Table}] needs TLS, and trust in its certificate.");
            await secure.DisposeAsync();
            return null;
        }
    }

    private SslStreamCertificateContext Current()
    {
        lock (_lock)
        {
            if (Written() is var written && written != _written)
            {
                _written = written;
                Renew();
            }
            CheckDates();
            return _certificate;
        }
    }

    private void Renew()
    {
        try
        {
            _certificate = ServerCertificate.Load(_files);
            _log.CertificateRenewed(_files.Table);
        }
        catch (InputException error)
        {
            _log.Warn($"{error.Message} The earlier certificate stays in use.");
        }
    }

    private void CheckDates()
    {
        string? problem = ServerCertificate.DateProblem(_files, _certificate.TargetCertificate, _clock.GetUtcNow());
        if (problem is not null && problem != _dateProblem)
            _log.Warn(problem);
        _dateProblem = problem;
    }

    private (DateTime, DateTime) Written() => (WrittenAt(_files.CertificateFile), WrittenAt(_files.KeyFile));

    /// <summary>Through a handle, since certbot's files are symbolic links.</summary>
    private static DateTime WrittenAt(string path)
    {
        try
        {
            using var file = File.OpenHandle(path, share: FileShare.ReadWrite);
            return File.GetLastWriteTimeUtc(file);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return default;
        }
    }
}
