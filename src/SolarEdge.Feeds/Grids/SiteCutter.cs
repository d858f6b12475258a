using static System.FormattableString;

namespace SolarEdge.Feeds.Grids;

/// <summary>The sites' places in one grid, found once and used for every field on it.</summary>
internal sealed class SiteCutter
{
    private readonly IReadOnlyList<FeedSite> _sites;
    private readonly Stencil?[] _atSites;
    private readonly Stencil?[] _atCells;

    /// <param name="cellsPerSide">The side of the window of cells around each site; 0 for none.</param>
    public SiteCutter(Grid grid, IReadOnlyList<FeedSite> sites, int cellsPerSide)
    {
        _sites = sites;
        _atSites = [.. sites.Select(site => grid.Locate(site.Location.LatitudeDeg, site.Location.LongitudeDeg))];
        _atCells = [.. sites.SelectMany(site => grid.Locate(grid.Window(site.Location, cellsPerSide)))];
        CellStepDeg = sites.Count > 0 ? grid.Window(sites[0].Location, 1).StepDeg : 0;
    }

    public double CellStepDeg { get; }

    /// <summary>Every point that a cut reads.</summary>
    public IEnumerable<int> Points => _atSites.Concat(_atCells).OfType<Stencil>().SelectMany(s => new[] { s.A, s.B, s.C, s.D });

    public static FeedProblem Outside(string source, FeedSite site) => new(source, site, Invariant(
        $"The site at {site.Location.LatitudeDeg:0.###}, {site.Location.LongitudeDeg:0.###} lies outside the grid. ")
        + "Check its coordinates, with east positive, or fetch a larger area.");

    public IEnumerable<FeedProblem> SitesOutside(string source) =>
        _sites.Where((_, index) => _atSites[index] is null).Select(site => Outside(source, site));

    /// <summary>A value for each site: NaN where it is missing, and <see cref="Runs.Field.Outside"/> off the grid.</summary>
    public float[] AtSites(Func<int, double> valueAt) =>
        Array.ConvertAll(_atSites, stencil => (float?)stencil?.Interpolate(valueAt) ?? Runs.Field.Outside);

    /// <summary>The cells of the first site, then those of the next; null if none were asked for.</summary>
    public float[]? AtCells(Func<int, double> valueAt) =>
        _atCells.Length == 0 ? null : Array.ConvertAll(_atCells, stencil => (float?)stencil?.Interpolate(valueAt) ?? float.NaN);
}
