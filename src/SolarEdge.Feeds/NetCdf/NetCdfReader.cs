using System.Runtime.InteropServices;
using SolarEdge.Feeds.Grids;
using SolarEdge.Feeds.Runs;

namespace SolarEdge.Feeds.NetCdf;

/// <summary>Tells WRF's output from a satellite's grids.</summary>
internal sealed class NetCdfReader(string source, IReadOnlyList<FeedSite> sites, RunSettings runs, MapSettings maps) : IGridReader
{
    private readonly WrfReader _wrf = new(source, sites, runs);
    private readonly MapReader _maps = new(source, sites, maps);

    public string RadiationFields => "ACSWDNB or SWDOWN";

    public IEnumerable<Finding> Read(PlainFile file)
    {
        using var opened = new NetCdfFile(file);
        foreach (var finding in opened["Times"] is { Type: StoredType.Char, Rank: 2 } ? _wrf.Read(opened) : _maps.Read(opened))
            yield return finding;
    }

    /// <summary>Tells whether a file's coordinates or values are those of an earlier one.</summary>
    public static int Fingerprint<T>(params T[][] arrays) where T : struct
    {
        var hash = new HashCode();
        foreach (var array in arrays)
        {
            hash.Add(array.Length);
            hash.AddBytes(MemoryMarshal.AsBytes(array.AsSpan()));
        }
        return hash.ToHashCode();
    }
}
