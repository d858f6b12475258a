namespace SolarEdge.Feeds.OpenMeteo;

/// <summary>What to ask Open-Meteo for. The defaults serve any place on Earth.</summary>
public sealed record OpenMeteoSettings
{
    /// <summary>The length of a model's name that leaves room for a source's prefix.</summary>
    public const int MaxName = 40;

    public IReadOnlyList<string> EnsembleModels { get; init; } = ["ecmwf_ifs025_ensemble", "ncep_gefs025"];

    public IReadOnlyList<string> ForecastModels { get; init; } = ["best_match"];

    /// <summary>None by default, as the satellites do not cover North America.</summary>
    public IReadOnlyList<string> SatelliteModels { get; init; } = [];

    public TimeSpan EnsembleEvery { get; init; } = TimeSpan.FromHours(3);

    public TimeSpan ForecastEvery { get; init; } = TimeSpan.FromHours(1);

    public TimeSpan SatelliteEvery { get; init; } = TimeSpan.FromMinutes(15);

    /// <summary>UTC days, today included.</summary>
    public int Days { get; init; } = 5;

    /// <summary>The cells of a forecast model around the site.</summary>
    public Square Cells { get; init; } = new(3, 0.25);

    public Square Pixels { get; init; } = new(1, 0.05);

    public OpenMeteoAccess Access { get; init; } = new();
}

/// <summary>Whom to ask, and as whom. Equal ones share their call limits.</summary>
/// <param name="BaseUrl">Stands in for all three hosts.</param>
/// <param name="CallsPerMonth">Null for the default, which depends on whether there is a key.</param>
public sealed record OpenMeteoAccess(Uri? BaseUrl = null, string? ApiKey = null, int? CallsPerMonth = null)
{
    /// <summary>Without the key, so that it never reaches a log.</summary>
    public override string ToString() => BaseUrl?.Authority ?? "open-meteo.com";
}
