using System.Globalization;
using SolarEdge.Feeds.Grids;
using SolarEdge.Feeds.Runs;

namespace SolarEdge.Feeds.NetCdf;

/// <summary>Reads the history files of WRF, which hold one time or many.</summary>
internal sealed class WrfReader(string source, IReadOnlyList<FeedSite> sites, RunSettings settings)
{
    private const double ZeroCelsiusK = 273.15;

    private static readonly (string Name, Quantity Quantity, double Scale, double Offset)[] Instants =
    [
        ("SWDOWN", Quantity.Downward, 1, 0),
        ("SWDDIF", Quantity.Diffuse, 1, 0),
        ("SWDDNI", Quantity.DirectNormal, 1, 0),
        ("T2", Quantity.TempAir, 1, -ZeroCelsiusK),
        ("U10", Quantity.WindEast, 1, 0),
        ("V10", Quantity.WindNorth, 1, 0),
        ("PSFC", Quantity.Pressure, 0.01, 0),
    ];

    private (int Fingerprint, SiteCutter Cutter, Box Box)? _domain;

    public IEnumerable<Finding> Read(NetCdfFile file)
    {
        DateTimeOffset[] times = [.. file.ReadLines(file["Times"]!).Select(TimeOf)];
        if (times.Length == 0)
            throw new InputException("It holds no time.", "Check that WRF ran.");
        var run = (file.Text(null, "SIMULATION_START_DATE") ?? file.Text(null, "START_DATE")) is { } start
            ? TimeOf(start)
            : throw new InputException("It does not say when its run started.", "Keep the attribute SIMULATION_START_DATE.");
        if (file["XLAT"] is not { Shape: [.., > 1, > 1] } latitudes || file["XLONG"] is not { } longitudes
            || !latitudes.Shape.SequenceEqual(longitudes.Shape))
            throw new InputException("It lacks the coordinates XLAT and XLONG.", "Keep them when you cut the file down.");
        int[] shape = [times.Length, .. latitudes.Shape[^2..]];
        if (!Has("SWDOWN") && !Has("ACSWDNB"))
            throw new InputException("It has no radiation.", "Add ACSWDNB or SWDOWN to WRF's output.");
        foreach (var problem in Enter(file, latitudes, longitudes))
            yield return problem;
        for (int index = 0; index < times.Length; index++)
        {
            long seconds = (long)(times[index] - run).TotalSeconds;
            if (seconds < 0 || seconds > settings.Horizon.TotalSeconds)
                continue;
            var (_, cutter, box) = _domain!.Value;
            foreach (var (quantity, sinceStart, valueAt) in Fields(file, box, shape, index, seconds))
            {
                yield return new Field(
                    run, Field.Deterministic, quantity, sinceStart ? 0 : seconds, seconds, cutter.AtSites(valueAt))
                {
                    AtCells = quantity == Quantity.Downward ? cutter.AtCells(valueAt) : null,
                    CellStepDeg = cutter.CellStepDeg,
                };
            }
        }

        bool Has(string name) => file[name]?.Shape.SequenceEqual(shape) == true;
    }

    private static DateTimeOffset TimeOf(string text) => DateTimeOffset.TryParseExact(
        text, ["yyyy-MM-dd_HH:mm:ss", "yyyy-MM-dd_HH_mm_ss"], CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal,
        out var time) && time.Year is >= 1970 and < 2199
        ? time
        : throw new InputException(
            $"{UserText.Quote(text)} is not a time such as 2020-06-01_12:00:00.", "Check that WRF finished.");

    private static IEnumerable<(Quantity, bool SinceStart, Func<int, double>)> Fields(
        NetCdfFile file, Box box, int[] shape, int index, long seconds)
    {
        Dictionary<string, Func<int, double>?> read = [];
        foreach (var (name, quantity, scale, offset) in Instants)
        {
            // A run's first output may be written before any radiation is computed, and its zero is then not the sky's.
            if (Plane(name) is { } value && (seconds > 0 || !quantity.IsRadiation()))
                yield return (quantity, false, point => (value(point) * scale) + offset);
        }
        // The schemes of Dudhia and of Goddard (1 and 2) leave the sum at zero.
        if (seconds > 0 && file.Number(null, "RA_SW_PHYSICS") is not (1 or 2) && Sum("ACSWDNB", "BUCKET_J") is { } joules)
            yield return (Quantity.Downward, true, point => joules(point) / seconds);
        if (seconds > 0 && Sum("RAINNC", "BUCKET_MM") is { } resolvedMm)
        {
            var convectiveMm = Sum("RAINC", "BUCKET_MM");
            yield return (Quantity.Precipitation, true,
                point => (resolvedMm(point) + (convectiveMm?.Invoke(point) ?? 0)) / seconds);
        }
        if (Plane("Q2") is { } mixingRatio && Plane("PSFC") is { } pressurePa && Plane("T2") is { } tempK)
        {
            yield return (Quantity.TempDew, false, point => Magnus.DewPointC(VapourHpa(point)));
            yield return (Quantity.RelativeHumidity, false,
                point => 100 * VapourHpa(point) / Magnus.SaturationHpa(tempK(point) - ZeroCelsiusK));

            double VapourHpa(int point) => pressurePa(point) / 100 * mixingRatio(point) / (0.622 + mixingRatio(point));
        }
        if (file["CLDFRA"] is { Shape: [var count, > 0 and < 1000 and var levels, var rows, var columns] } clouds
            && shape.SequenceEqual([count, rows, columns]))
        {
            // Layers are taken to overlap as far as they can.
            var layers = Enumerable.Range(0, levels).Select(level => box.Read(file, clouds, index, level)).ToList();
            yield return (Quantity.CloudCover, false, point => 100 * layers.Max(layer => layer(point)));
        }

        Func<int, double>? Plane(string name) => read.TryGetValue(name, out var plane) ? plane
            : read[name] =
                file[name] is { } variable && variable.Shape.SequenceEqual(shape) ? box.Read(file, variable, index) : null;

        // To keep a sum's precision, WRF takes whole buckets out of it and counts them.
        Func<int, double>? Sum(string name, string bucketAttribute) =>
            Plane(name) is { } rest && file.Number(null, bucketAttribute) is > 0 and var bucket
                && Plane($"I_{name}") is { } buckets
                ? point => rest(point) + (bucket * buckets(point))
                : Plane(name);
    }

    /// <summary>Finds the sites, unless the last file had the same domain.</summary>
    private IEnumerable<FeedProblem> Enter(NetCdfFile file, Variable latitudes, Variable longitudes)
    {
        int[] start = new int[latitudes.Rank], count = [.. latitudes.Shape[..^2].Select(_ => 1), .. latitudes.Shape[^2..]];
        double[] latitudesDeg = file.Read(latitudes, start, count), longitudesDeg = file.Read(longitudes, start, count);
        int fingerprint = NetCdfReader.Fingerprint(latitudesDeg, longitudesDeg, [count[^1]]);
        if (fingerprint == _domain?.Fingerprint)
            return [];
        var cutter = new SiteCutter(
            new CurvilinearGrid(count[^1], count[^2], latitudesDeg, longitudesDeg), sites, settings.CellsPerSide);
        _domain = (fingerprint, cutter, new Box(cutter.Points, count[^1]));
        return cutter.SitesOutside(source);
    }

    /// <summary>Magnus's formula for the vapour pressure over water.</summary>
    private static class Magnus
    {
        private const double AtZeroHpa = 6.112, Slope = 17.67, OffsetC = 243.5;

        public static double SaturationHpa(double tempC) => AtZeroHpa * Math.Exp(Slope * tempC / (tempC + OffsetC));

        public static double DewPointC(double vapourHpa) => OffsetC / ((Slope / Math.Log(vapourHpa / AtZeroHpa)) - 1);
    }
}
