using System.Numerics;
using SolarEdge.Forecasting.Satellite.Analogs;

namespace SolarEdge.Forecasting.Satellite.Diagnostics;

/// <summary>Whether maps fall into regimes that tell how the sky goes on (Ayet and Tandeo 2018, section 4).</summary>
internal static class CloudRegimes
{
    private const int LeastMaps = 50;
    private const int MaxSample = 1500;
    private const int MaxLeadHours = 6;

    /// <summary>Two clusters, cloudy and not, nearly always score best and say little. The paper finds three to five.</summary>
    private const int FewestClusters = 3;
    private const int MostClusters = 8;

    /// <summary>Null when there are too few maps.</summary>
    public static RegimeSummary? Of(Season season)
    {
        (long Time, Vector4 Point)[] maps =
        [
            .. from day in season.Days
               from frame in day.Frames.ToArray()
               let features = frame.Features
               where features.IsKnown
               // Under the midnight sun, two solar days share a half hour, and each has a map of it.
               group (frame.Time, PointOf(features)) by frame.Time / ArchivedDay.SpacingSeconds into halfHour
               select halfHour.First(),
        ];
        if (maps.Length < LeastMaps)
            return null;
        int sampled = Math.Min(maps.Length, MaxSample);
        Vector4[] sample = [.. Enumerable.Range(0, sampled).Select(i => maps[i * maps.Length / sampled].Point)];
        (Vector4[] centres, double silhouette) = Enumerable.Range(FewestClusters, MostClusters - FewestClusters + 1)
            .Select(count => KMeans.Centres(sample, count).OrderBy(MeanCloud).ToArray())
            .Select(centres => (centres, Score: KMeans.Silhouette(sample, centres)))
            .MaxBy(clustering => clustering.Score);

        var clusters = maps.ToDictionary(map => map.Time / ArchivedDay.SpacingSeconds, map => KMeans.Nearest(map.Point, centres));
        return new(
            maps.Length,
            silhouette,
            [.. centres.Select((centre, i) => new Regime(
                (double)clusters.Values.Count(cluster => cluster == i) / maps.Length, centre.X, centre.Y, centre.Z, centre.W))],
            [.. Enumerable.Range(1, MaxLeadHours).Select(hours => After(hours, clusters, centres.Length)).OfType<Transitions>()]);
    }

    /// <summary>Equations 10 and 11; null when no two maps are that far apart.</summary>
    /// <param name="clusters">By the number of the half hour.</param>
    public static Transitions? After(int hours, Dictionary<long, int> clusters, int count)
    {
        int[][] pairs = [.. Enumerable.Range(0, count).Select(_ => new int[count])];
        foreach ((long slot, int from) in clusters)
        {
            if (clusters.TryGetValue(slot + (hours * Period.Hour / ArchivedDay.SpacingSeconds), out int to))
                pairs[from][to]++;
        }
        int total = pairs.Sum(row => row.Sum());
        return total == 0 ? null : new(
            hours,
            total,
            (double)pairs.Sum(row => row.Max()) / total,
            (double)Enumerable.Range(0, count).Max(to => pairs.Sum(row => row[to])) / total,
            Array.ConvertAll(pairs, row => Array.ConvertAll(row, n => (double)n / Math.Max(row.Sum(), 1))));
    }

    private static Vector4 PointOf(CloudFeatures features) =>
        new(features.Fraction, features.Spread, features.ClearIntensity, features.CloudIntensity);

    private static float MeanCloud(Vector4 centre) => float.Lerp(centre.Z, centre.W, centre.X);
}
