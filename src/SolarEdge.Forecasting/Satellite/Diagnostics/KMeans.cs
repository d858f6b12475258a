using System.Numerics;

namespace SolarEdge.Forecasting.Satellite.Diagnostics;

/// <summary>Lloyd's algorithm from k-means++ seeds, and Rousseeuw's silhouette.</summary>
internal static class KMeans
{
    private const int Starts = 5;
    private const int MaxIterations = 50;

    /// <summary>The best centres of several starts; fewer than asked for if there are fewer distinct points.</summary>
    public static Vector4[] Centres(Vector4[] points, int count)
    {
        var random = new SplitMix((ulong)count);
        return Enumerable.Range(0, Starts)
            .Select(_ => Settle(points, Seed(points, count, random)))
            .MinBy(centres => points.Sum(point => SquaredDistance(point, centres)))!;
    }

    public static int Nearest(Vector4 point, Vector4[] centres)
    {
        int nearest = 0;
        for (int i = 1; i < centres.Length; i++)
        {
            if (Vector4.DistanceSquared(point, centres[i]) < Vector4.DistanceSquared(point, centres[nearest]))
                nearest = i;
        }
        return nearest;
    }

    /// <summary>From -1 to 1; a point that is alone in its cluster, or in the only one, scores 0.</summary>
    public static double Silhouette(Vector4[] points, Vector4[] centres)
    {
        int[] labels = Array.ConvertAll(points, point => Nearest(point, centres));
        int[] sizes = [.. Enumerable.Range(0, centres.Length).Select(cluster => labels.AsSpan().Count(cluster))];
        double total = 0;
        foreach ((Vector4 point, int label) in points.Zip(labels))
        {
            var sums = new double[centres.Length];
            for (int j = 0; j < points.Length; j++)
                sums[labels[j]] += Vector4.Distance(point, points[j]);
            double own = sums[label] / (sizes[label] - 1), next = double.PositiveInfinity;
            for (int other = 0; other < centres.Length; other++)
                next = other != label && sizes[other] > 0 ? Math.Min(next, sums[other] / sizes[other]) : next;
            double score = (next - own) / Math.Max(own, next);
            total += double.IsNaN(score) ? 0 : score;
        }
        return total / points.Length;
    }

    private static double SquaredDistance(Vector4 point, Vector4[] centres) =>
        Vector4.DistanceSquared(point, centres[Nearest(point, centres)]);

    private static Vector4[] Seed(Vector4[] points, int count, SplitMix random)
    {
        Vector4[] centres = [points[random.Next(points.Length)]];
        while (centres.Length < count)
        {
            double[] weights = Array.ConvertAll(points, point => SquaredDistance(point, centres));
            double left = random.NextDouble() * weights.Sum();
            int drawn = Array.FindIndex(weights, weight => (left -= weight) < 0);
            if (drawn < 0)
                break;
            centres = [.. centres, points[drawn]];
        }
        return centres;
    }

    private static Vector4[] Settle(Vector4[] points, Vector4[] centres)
    {
        for (int i = 0; i < MaxIterations; i++)
        {
            var sums = new (Vector4 Sum, int Count)[centres.Length];
            foreach (Vector4 point in points)
            {
                ref var cluster = ref sums[Nearest(point, centres)];
                cluster = (cluster.Sum + point, cluster.Count + 1);
            }
            Vector4[] moved = [.. sums.Where(cluster => cluster.Count > 0).Select(cluster => cluster.Sum / cluster.Count)];
            if (moved.SequenceEqual(centres))
                break;
            centres = moved;
        }
        return centres;
    }
}
