using SolarEdge.Feeds.Grids;
using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Quality;

namespace SolarEdge.Feeds.NetCdf;

/// <summary>
/// Cuts each image of a satellite's file to a map around each site. Pixels are picked, since blending blurs clouds.
/// </summary>
internal sealed class MapReader(string source, IReadOnlyList<FeedSite> sites, MapSettings settings)
{
    private const string StandardName = "surface_downwelling_shortwave_flux_in_air";
    private const int RememberedImages = 4096;

    /// <summary>Those of CM SAF and DWD, OSI SAF, LSA SAF, GOES and JAXA.</summary>
    private static readonly string[] KnownNames = ["SIS", "ssi", "DSSF_TOT", "DSR", "SWR", "ghi", "GHI"];

    private readonly HashSet<(DateTimeOffset Time, int Fingerprint)> _sent = [];
    private readonly Queue<(DateTimeOffset, int)> _sentInOrder = [];
    private (int Fingerprint, List<Window> Windows, Box Box)? _layout;

    public IEnumerable<Finding> Read(NetCdfFile file)
    {
        var variable = Find(file);
        double scale = ScaleOf(variable, file.Text(variable, "units"));
        var (timeDimension, times) = CfTimes.Of(file, variable);
        var (grid, fingerprint, statedLongitudeDeg) = CfGrids.Of(file, variable);
        double? longitudeDeg = settings.Quantity != SatelliteQuantity.Reflectance ? null
            : settings.SatelliteLongitudeDeg ?? statedLongitudeDeg
            ?? throw new InputException("It does not say where the satellite stands.", "Set satellite_longitude.");
        if (fingerprint != _layout?.Fingerprint)
        {
            List<Window> found = [];
            foreach (var site in sites)
            {
                if (WindowOf(grid, site) is { } window)
                    found.Add(window);
                else
                    yield return SiteCutter.Outside(source, site);
            }
            _layout = (fingerprint, found, new Box(found.SelectMany(window => window.Points), variable.Shape[^1]));
        }
        var (_, windows, box) = _layout.Value;
        bool anyValue = false, anyImpossible = false;
        for (int index = 0; index < times.Length; index++)
        {
            if (times[index] + settings.ScanOffset is not { } time)
                continue;
            var valueAt = box.Read(file, variable, [.. variable.Shape[..^2].Select((_, i) => i == timeDimension ? index : 0)]);
            float[][] maps =
                [.. windows.Select(window => Array.ConvertAll(window.Points, point => Pixel(valueAt(point) * scale)))];
            anyValue |= maps.Any(map => map.Any(float.IsFinite));
            if (!IsNew(time, NetCdfReader.Fingerprint(maps)))
                continue;
            foreach (var (window, values) in windows.Zip(maps))
            {
                // Many products have no values at night. Where most are impossible, the rest cannot be trusted either.
                int impossible = values.Count(float.IsInfinity), possible = values.Count(float.IsFinite);
                anyImpossible |= impossible > possible;
                values.AsSpan().Replace(float.PositiveInfinity, float.NaN);
                if (possible > 0 && impossible <= possible)
                {
                    yield return new FeedProduct(window.Site, new SatelliteProduct(
                        source, time, time + settings.Delay, settings.Quantity, window.Grid, values, longitudeDeg));
                }
            }
        }
        if (anyImpossible)
        {
            throw new InputException(
                $"Most of {UserText.Quote(variable.Name)} is out of range in some maps, which are left out.",
                "Check variable and quantity, and the file's scale_factor and _FillValue.");
        }
        if (times.Contains(null))
        {
            throw new InputException(
                "The time of a map is missing, or not from 1970 to 2198; such maps are left out.", "Check its time units.");
        }
        if (times.Length == 0 || (!anyValue && windows.Exists(window => times.Any(time => IsDay(window.Site, time!.Value)))))
            throw new InputException("It has no value around any site, though by day.", "Check that the product covers them.");
    }

    private static bool IsDay(FeedSite site, DateTimeOffset time) => Physics.SolarPosition.At(site.Location, time).ZenithDeg < 70;

    private Variable Find(NetCdfFile file)
    {
        Variable[] fields = [.. file.Variables.Where(variable => variable.Rank >= 2 && variable.Type != StoredType.Char)];
        var found = settings.Variable is { } name ? Array.Find(fields, field => field.Name == name)
            : Array.Find(fields, field => KnownNames.Contains(field.Name))
            ?? Array.Find(fields, field => file.Text(field, "standard_name") == StandardName);
        if (found is not null && (long)found.Shape[^2] * found.Shape[^1] <= int.MaxValue)
            return found;
        throw new InputException(
            settings.Variable is null ? "It has no radiation under a known name."
                : $"It has no grid {UserText.Quote(settings.Variable)}.",
            fields.Length == 0
                ? "Fetch a gridded product."
                : $"Set variable to one of: {string.Join(", ", fields.Take(12).Select(field => UserText.Quote(field.Name)))}.");
    }

    private double ScaleOf(Variable variable, string? units)
    {
        string letters = string.Concat((units ?? "").ToLowerInvariant().Where(char.IsAsciiLetter));
        if (settings.Quantity != SatelliteQuantity.Ghi)
            return units == "%" || letters == "percent" ? 0.01 : 1;
        return letters switch
        {
            "" or "wm" or "wattm" or "wattsm" or "wattspersquaremeter" or "wattspersquaremetre" => 1,
            "kwm" => 1000,
            _ => throw new InputException(
                $"{UserText.Quote(variable.Name)} is in {UserText.Quote(units)}, not W m-2.",
                "Name an irradiance with variable; a sum of energy cannot serve as a map."),
        };
    }

    /// <summary>Infinity for a value that the quantity cannot have.</summary>
    private float Pixel(double value)
    {
        var (low, high, _) = PhysicalLimits.Of(settings.Quantity).Limits!.Value;
        int decimals = settings.Quantity switch { SatelliteQuantity.Ghi => 0, SatelliteQuantity.CloudIndex => 3, _ => 4 };
        return value < low || value > high ? float.PositiveInfinity : (float)Math.Round(value, decimals);
    }

    private Window? WindowOf(Grid grid, FeedSite site)
    {
        if (grid.Locate(site.Location.LatitudeDeg, site.Location.LongitudeDeg) is null)
            return null;
        double stepDeg = grid.Window(site.Location, 1).StepDeg;
        double radiusDeg = Math.Min(settings.RadiusDeg, 90 - Math.Abs(site.Location.LatitudeDeg) - stepDeg);
        int reach = (int)Math.Clamp(Math.Round(radiusDeg / stepDeg), 0, (ProductJson.MaxPixelsPerSide - 1) / 2);
        var map = grid.Window(site.Location, (2 * reach) + 1);
        return new(site, map, [.. grid.Locate(map).Select(stencil => stencil?.Nearest ?? -1)]);
    }

    /// <summary>A file that grows, or is fetched again, repeats images that were sent.</summary>
    private bool IsNew(DateTimeOffset time, int fingerprint)
    {
        if (!_sent.Add((time, fingerprint)))
            return false;
        _sentInOrder.Enqueue((time, fingerprint));
        if (_sentInOrder.Count > RememberedImages)
            _sent.Remove(_sentInOrder.Dequeue());
        return true;
    }

    /// <param name="Points">Each pixel's place in the file's grid; -1 beyond its edge.</param>
    private sealed record Window(FeedSite Site, MapGrid Grid, int[] Points);
}
