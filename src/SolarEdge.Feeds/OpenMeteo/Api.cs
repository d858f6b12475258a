using System.Globalization;
using SolarEdge.Physics;

namespace SolarEdge.Feeds.OpenMeteo;

/// <summary>One of Open-Meteo's three services.</summary>
/// <param name="SourcePrefix">Differs between them, since one model's name may serve in two.</param>
internal sealed record Api(string Subdomain, string Path, string SourcePrefix)
{
    public static readonly Api Forecast = new("api", "v1/forecast", "open-meteo.");
    public static readonly Api Ensemble = new("ensemble-api", "v1/ensemble", "open-meteo-ensemble.");
    public static readonly Api Satellite = new("satellite-api", "v1/archive", "open-meteo-satellite.");

    public Uri Url(OpenMeteoAccess access, string query, IReadOnlyList<Location> places)
    {
        string root = access.BaseUrl?.AbsoluteUri.TrimEnd('/')
            ?? $"https://{(access.ApiKey is null ? "" : "customer-")}{Subdomain}.open-meteo.com";
        string Join(Func<Location, double> degrees) =>
            string.Join(',', places.Select(place => degrees(place).ToString("0.####", CultureInfo.InvariantCulture)));
        return new Uri(
            $"{root}/{Path}?latitude={Join(place => place.LatitudeDeg)}&longitude={Join(place => place.LongitudeDeg)}&{query}"
            + "&timezone=GMT&timeformat=unixtime" + (access.ApiKey is { } key ? $"&apikey={Uri.EscapeDataString(key)}" : ""));
    }
}
