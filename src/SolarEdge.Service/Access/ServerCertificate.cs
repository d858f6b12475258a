using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace SolarEdge.Service.Access;

/// <summary>Reads and judges a listener's certificate.</summary>
internal static class ServerCertificate
{
    private static readonly TimeSpan Notice = TimeSpan.FromDays(14);

    /// <summary>The certificate with its key and chain. Nothing is fetched to complete the chain.</summary>
    /// <exception cref="InputException">The files are not a certificate and its key.</exception>
    public static SslStreamCertificateContext Load(TlsFiles files)
    {
        var chain = ReadChain(files);
        try
        {
            var own = X509Certificate2.CreateFromPemFile(files.CertificateFile, files.KeyFile);
            chain.RemoveAt(0);
            return SslStreamCertificateContext.Create(own, chain, offline: true);
        }
        catch (Exception error) when (IsBadFile(error))
        {
            throw new InputException(
                $"{files.Table}.key_file does not hold the key of the first certificate in certificate_file.",
                "Give that RSA or ECDSA key as PEM, without a passphrase, and put the certificate before its chain.");
        }
    }

    /// <summary>Accepts the listener's own certificate alone, whatever its names, dates and issuer.</summary>
    /// <exception cref="InputException">The file holds no certificate.</exception>
    public static Func<X509Certificate?, bool> Pin(TlsFiles files)
    {
        byte[] own = ReadChain(files)[0].RawData;
        return offered => offered is not null && offered.GetRawCertData().AsSpan().SequenceEqual(own);
    }

    public static bool IsValid(X509Certificate2 certificate, DateTimeOffset now) =>
        now >= certificate.NotBefore && now <= certificate.NotAfter;

    /// <returns>What is wrong with its dates, or soon will be; otherwise null.</returns>
    public static string? DateProblem(TlsFiles files, X509Certificate2 certificate, DateTimeOffset now)
    {
        DateTimeOffset first = certificate.NotBefore, last = certificate.NotAfter;
        string name = $"The certificate in {files.Table}.certificate_file";
        return now > last ? $"{name} expired at {last.UtcDateTime:s}Z, so clients refuse it. Renew it, or set the clock."
            : now < first ? $"{name} is not valid before {first.UtcDateTime:s}Z. Check this machine's clock."
            : now > last - Notice ? $"{name} expires at {last.UtcDateTime:s}Z. Renew it."
            : null;
    }

    private static X509Certificate2Collection ReadChain(TlsFiles files)
    {
        X509Certificate2Collection chain = [];
        try
        {
            chain.ImportFromPemFile(files.CertificateFile);
        }
        catch (Exception error) when (IsBadFile(error))
        {
            chain.Clear();
        }
        return chain.Count > 0 ? chain : throw new InputException(
            $"{files.Table}.certificate_file holds no certificate that this user can read.",
            "Give a PEM file that begins with -----BEGIN CERTIFICATE-----.");
    }

    private static bool IsBadFile(Exception error) =>
        error is CryptographicException or ArgumentException or NotSupportedException or IOException
            or UnauthorizedAccessException;
}
