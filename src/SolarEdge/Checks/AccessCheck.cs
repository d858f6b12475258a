using SolarEdge.Service.Access;

namespace SolarEdge.Checks;

/// <summary>Whether the listeners serve those whom they seem meant for, and whether their certificates will do.</summary>
internal static class AccessCheck
{
    public static IEnumerable<Finding> Of(SiteFile site, DateTimeOffset now) =>
    [
        .. Exposure.Closed(site).Concat(Exposure.Risks(site)).Select(text => new Finding(Verdict.Unsure, "access", text)),
        .. new[] { site.Http.Tls, site.Broker.Tls }.OfType<TlsFiles>().Select(files => Certificate(files, now)),
    ];

    private static Finding Certificate(TlsFiles files, DateTimeOffset now)
    {
        string part = $"{files.Table} certificate";
        try
        {
            var certificate = ServerCertificate.Load(files).TargetCertificate;
            return ServerCertificate.DateProblem(files, certificate, now) is { } problem
                ? new(ServerCertificate.IsValid(certificate, now) ? Verdict.Unsure : Verdict.Failed, part, problem)
                : new(Verdict.Ok, part, $"{certificate.Subject}, valid until {certificate.NotAfter.ToUniversalTime():s}Z");
        }
        catch (InputException mistake)
        {
            return new(Verdict.Failed, part, mistake.Message);
        }
    }
}
