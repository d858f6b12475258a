using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SolarEdge.Forecasting.Satellite;

/// <summary>The weighted mean and standard deviation of the known pixels around a point.</summary>
internal readonly record struct MapSample(float Mean, float Spread)
{
    /// <summary>
    /// The weights fall off like a Gaussian's but never vanish, so that a point in a hole, or off the map, takes after the
    /// nearest pixels that are known.
    /// </summary>
    /// <param name="northKm">From the site.</param>
    /// <param name="radiusKm">The standard deviation of the weights along each axis; at least 0.4 pixels are used.</param>
    public static MapSample Around(IndexMap map, float northKm, float eastKm, float radiusKm)
    {
        Span<float> rowWeights = stackalloc float[map.Rows], columnWeights = stackalloc float[map.Columns];
        Weigh(rowWeights, map.SiteRow + (northKm / map.RowKm), radiusKm / map.RowKm);
        Weigh(columnWeights, map.SiteColumn + (eastKm / map.ColumnKm), radiusKm / map.ColumnKm);

        double total = 0, sum = 0, squares = 0;
        for (int row = 0; row < map.Rows; row++)
        {
            ReadOnlySpan<float> indices = map.Indices.AsSpan(row * map.Columns, map.Columns);
            Vector128<float> totals = default, sums = default, sumsOfSquares = default;
            for (int column = 0; column < indices.Length; column += 4)
            {
                Vector128<float> index = Load(indices, column), known = Vector128.Equals(index, index);
                Vector128<float> weight = Load(columnWeights, column), weighted = (weight * index) & known;
                totals += weight & known;
                sums += weighted;
                sumsOfSquares += weighted * (index & known);
            }
            total += (double)rowWeights[row] * Vector128.Sum(totals);
            sum += (double)rowWeights[row] * Vector128.Sum(sums);
            squares += (double)rowWeights[row] * Vector128.Sum(sumsOfSquares);
        }
        double mean = sum / total;
        return new((float)mean, (float)Math.Sqrt(Math.Max((squares / total) - (mean * mean), 0)));
    }

    /// <summary>Four values, with NaN for those past the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Load(ReadOnlySpan<float> values, int at) => (values.Length - at) switch
    {
        >= 4 => Vector128.Create(values[at..]),
        3 => Vector128.Create(values[at], values[at + 1], values[at + 2], float.NaN),
        2 => Vector128.Create(values[at], values[at + 1], float.NaN, float.NaN),
        _ => Vector128.Create(values[at], float.NaN, float.NaN, float.NaN),
    };

    private static void Weigh(Span<float> weights, float centre, float radius)
    {
        centre = Math.Clamp(centre, -radius, weights.Length - 1 + radius);
        float scale = 1 / (8 * Math.Max(radius * radius, 0.16f));
        for (int i = 0; i < weights.Length; i++)
        {
            float root = 1 / (1 + (scale * (i - centre) * (i - centre)));
            weights[i] = root * root * root * root;
        }
    }
}
