using SolarEdge.Feeds;
using SolarEdge.Feeds.Solcast;

namespace SolarEdge.Configuration;

/// <summary>The table [[solcast]] of a feed file.</summary>
internal static class SolcastTable
{
    private const int FreeCallsPerDay = 10;

    public static IFeedSource? Read(string id, Section table, string folder, TimeProvider clock)
    {
        string? file = table.Text("file", "the path of a saved reply");
        if (table.Has("file"))
        {
            foreach (string key in (string[])["url", "api_key_file", "calls_per_day"])
                table.Forbid(key, "does not go with file. Remove one of them.");
            return file is null ? null : new SolcastFile(id, Path.GetFullPath(file, folder), clock);
        }
        if (!table.Has("url"))
            table.Report("url", "is missing. Give it with api_key_file, or give file for a saved reply.");
        var url = WebKeys.Url(table, "url");
        string? apiKey = WebKeys.ApiKey(table, folder, open: true, required: table.Has("url"));
        int callsPerDay = table.Integer("calls_per_day", new Bounds(1, 168, "calls"), FreeCallsPerDay);
        return url is null || apiKey is null ? null : new SolcastService(id, url, apiKey, callsPerDay, clock);
    }
}
