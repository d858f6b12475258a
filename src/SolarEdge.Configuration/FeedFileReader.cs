using SolarEdge.Feeds;
using SolarEdge.Feeds.Files;
using SolarEdge.Feeds.OpenMeteo;
using SolarEdge.Feeds.Polling;
using SolarEdge.Formats;

namespace SolarEdge.Configuration;

/// <summary>Reads and checks a feed file.</summary>
internal static class FeedFileReader
{
    /// <param name="extra">A site from the command line, which is served beside the file's own.</param>
    /// <param name="openCredentials">False where no connection to the broker is made.</param>
    /// <exception cref="InputException">It lists every problem, with its line.</exception>
    public static FeedFile Read(string path, TimeProvider clock, FeedSite? extra = null, bool openCredentials = true)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        var problems = new Problems(UserText.Printable(path), "feed file", "Every key is described in docs/feeds.md.");
        var root = new Section("", TomlTree.Parse(SiteFileReader.ReadText(path), problems), problems);
        var sites = ReadSites(root, folder, extra);
        List<Feed> feeds = [];
        var openMeteo = new OpenMeteoSources(clock);

        // Each kind of source has a line here. After a problem, a reader may give no source.
        Add("open_meteo", (_, table) => openMeteo.For(OpenMeteoTable.Read(table, folder, openCredentials: true)));
        Add("solcast", (id, table) => [SolcastTable.Read(id, table, folder, clock)], forOneSite: true);
        Add("grib", (id, table) => [GridTables.ReadGrib(id, table, folder, clock)]);
        Add("netcdf", (id, table) => [GridTables.ReadNetCdf(id, table, folder, clock)]);

        var uplink = NetworkTables.ReadUplink(root, folder, openCredentials, sendsForecasts: false);
        var publish = root.Table("publish") is { } how
            ? new PublishSettings(how.Flag("gzip", false), how.Flag("retain", true))
            : new PublishSettings();
        root.ReportUnknownAndMissingKeys();
        problems.ThrowIfAny();
        if (sites.Count == 0)
            problems.Add(1, "There is no site. Add a [[site]] or site_files, or give --site.");
        if (feeds.Count == 0)
            problems.Add(1, "There is no source. Add one, such as [[open_meteo]].");
        problems.ThrowIfAny();
        return new FeedFile([.. sites.Values], feeds, uplink) { Publish = publish, Warnings = problems.Warnings };

        void Add(string kind, Func<string, Section, IEnumerable<IFeedSource?>> read, bool forOneSite = false)
        {
            foreach (var (id, table) in root.Tables(kind))
            {
                FeedSite[] served = ServedSites(table, sites);
                if (forOneSite && served.Length > 1)
                    table.Report("sites", "must name one site, since this source forecasts one plant.");
                foreach (var source in read(id, table).OfType<IFeedSource>())
                {
                    if (feeds.Exists(other => other.Source.Name == source.Name && other.Sites.Intersect(served).Any()))
                        table.Report("id", $"gives a site a second source {source.Name}. Keep them apart with id or sites.");
                    feeds.Add(new Feed(source, served));
                }
            }
        }
    }

    private static FeedSite[] ServedSites(Section table, OrderedDictionary<string, FeedSite> sites)
    {
        if (table.Texts("sites", "sites' ids") is not { } ids)
            return [.. sites.Values];
        if (ids.Length == 0)
            table.Refuse("sites", "Name a site, or leave it out for all.");
        foreach (string id in ids.Where(id => !sites.ContainsKey(id)))
        {
            table.Report("sites", $"holds {UserText.Quote(id)}, which is no site's id. "
                + (UserText.Closest(id, sites.Keys) is { } meant ? $"Did you mean \"{meant}\"?" : "Add it as a [[site]]."));
        }
        return [.. ids.Where(sites.ContainsKey).Select(id => sites[id])];
    }

    private static OrderedDictionary<string, FeedSite> ReadSites(Section root, string folder, FeedSite? extra)
    {
        OrderedDictionary<string, FeedSite> sites = [];
        foreach (var (id, table) in root.Tables("site"))
            sites[id] = new FeedSite(id, SiteFileReader.ReadLocation(table));
        foreach (string pattern in root.Texts("site_files", "paths of site files") ?? [])
        {
            foreach (string path in Matches(Path.GetFullPath(pattern, folder)))
            {
                try
                {
                    var site = SiteFileReader.Read(path, openCredentials: false).Site;
                    if (!sites.TryAdd(site.Id, new FeedSite(site.Id, site.Location)))
                        root.Report("site_files", $"names {path}, a second site \"{site.Id}\". Give each its own id.");
                }
                catch (InputException problem)
                {
                    root.Report("site_files", $"names a file that cannot be used. {problem.Message.ReplaceLineEndings(" ")}");
                }
            }
        }
        if (extra is not null)
            sites[extra.Id] = extra;
        return sites;
    }

    /// <summary>The files that a pattern stands for. Without any, the pattern itself, whose absence is then reported.</summary>
    private static IEnumerable<string> Matches(string pattern) =>
        Glob.Files(pattern).Order(StringComparer.Ordinal).DefaultIfEmpty(pattern);
}
