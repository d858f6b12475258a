using System.Net;

namespace SolarEdge.Service.Access;

/// <summary>Logs refusals. Anyone on the network can cause them, so each is logged once in a while, and few in all.</summary>
internal sealed partial class AccessLog(TimeProvider clock, ILogger<AccessLog> log)
{
    internal const int MostInPeriod = 30;
    internal static readonly TimeSpan Period = TimeSpan.FromMinutes(10);

    private readonly HashSet<(string, IPAddress?, string)> _logged = [];
    private readonly Lock _lock = new();
    private long _periodStart = clock.GetTimestamp();
    private bool _isFull;

    /// <param name="what">Such as "an MQTT login".</param>
    /// <param name="reason">Sentences that hold nothing which could be a secret.</param>
    public void Refused(string what, IPAddress? peer, string reason)
    {
        lock (_lock)
        {
            if (clock.GetElapsedTime(_periodStart) >= Period)
            {
                _logged.Clear();
                (_periodStart, _isFull) = (clock.GetTimestamp(), false);
            }
            if (_isFull || !_logged.Add((what, peer, reason)))
                return;
            _isFull = _logged.Count > MostInPeriod;
            if (_isFull)
                LogFlood(Period.TotalMinutes);
            else
                LogRefused(what, $"{peer}", UserText.Printable(reason));
        }
    }

    [LoggerMessage(400, LogLevel.Warning, "{Warning}")]
    public partial void Warn(string warning);

    [LoggerMessage(401, LogLevel.Information, "[{Table}] now uses its renewed certificate.")]
    public partial void CertificateRenewed(string table);

    [LoggerMessage(402, LogLevel.Warning, "Refused {What} from {Peer}. {Reason}")]
    private partial void LogRefused(string what, string peer, string reason);

    [LoggerMessage(403, LogLevel.Warning, "Many clients are being refused. No more are logged for up to {Minutes} minutes.")]
    private partial void LogFlood(double minutes);
}
