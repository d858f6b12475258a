using System.Numerics;
using System.Runtime.Intrinsics;

namespace SolarEdge.Forecasting.Satellite;

/// <summary>How well one map matches the next at each shift by whole pixels, over the pixels that both know.</summary>
internal sealed class ShiftSurface
{
    /// <summary>Larger maps are averaged down to this side, and shifts are tried up to <see cref="MaxReach"/> pixels.</summary>
    private const int MaxSide = 32;
    private const int MaxReach = 14;
    private const int MinOverlap = 12;

    /// <summary>A variance of the index that is only noise. It keeps a cloudless map from showing any motion.</summary>
    private const float NoiseVariance = 0.001f;

    /// <summary>Rows end in NaN, so that they can be read four pixels at a time.</summary>
    private const int Stride = MaxSide + 4;
    private const int Shifts = (2 * MaxReach) + 1;

    private readonly float[] _before = new float[MaxSide * Stride];
    private readonly float[] _after = new float[MaxSide * Stride];
    private readonly float[] _scores = new float[Shifts * Shifts];
    private int _rows;
    private int _columns;
    private float _rowKm;
    private float _columnKm;

    /// <summary>Scores the shifts up to a distance. The maps must be comparable.</summary>
    public void Match(IndexMap before, IndexMap after, float reachKm)
    {
        int block = Math.Max(after.Rows, after.Columns) > MaxSide ? 2 : 1;
        if (block == 2 && reachKm > MaxReach * block * after.ColumnKm)
            block = 3;
        (_rows, _columns) = ((after.Rows + block - 1) / block, (after.Columns + block - 1) / block);
        (_rowKm, _columnKm) = (block * after.RowKm, block * after.ColumnKm);
        Coarsen(before, block, _before);
        Coarsen(after, block, _after);

        Array.Clear(_scores);
        int rowReach = Math.Min(Math.Min((int)(reachKm / _rowKm) + 1, MaxReach), _rows - 1);
        int columnReach = Math.Min(Math.Min((int)(reachKm / _columnKm) + 1, MaxReach), _columns - 1);
        float known = Math.Max(Compare(0, 0).Overlap, 1);
        for (int north = -rowReach; north <= rowReach; north++)
        {
            for (int east = -columnReach; east <= columnReach; east++)
            {
                if (new Vector2(north * _rowKm, east * _columnKm).Length() > reachKm + (1.5f * _rowKm))
                    continue;
                // A small overlap matches by chance.
                (float score, float overlap) = Compare(north, east);
                _scores[((north + MaxReach) * Shifts) + east + MaxReach] = score * MathF.Sqrt(MathF.Sqrt(overlap / known));
            }
        }
    }

    /// <summary>The evidence for a shift, between whole pixels too: zero for none, and a few units for a close match.</summary>
    public float At(float northKm, float eastKm)
    {
        float row = MaxReach + (northKm / _rowKm), column = MaxReach + (eastKm / _columnKm);
        if (row is < 0 or >= Shifts - 1 || column is < 0 or >= Shifts - 1)
            return 0;
        int at = ((int)row * Shifts) + (int)column;
        float south = float.Lerp(_scores[at], _scores[at + 1], column - (int)column);
        float north = float.Lerp(_scores[at + Shifts], _scores[at + Shifts + 1], column - (int)column);
        return float.Lerp(south, north, row - (int)row);
    }

    private void Coarsen(IndexMap map, int block, float[] coarse)
    {
        Array.Fill(coarse, float.NaN);
        for (int row = 0; row < _rows; row++)
        {
            for (int column = 0; column < _columns; column++)
                coarse[(row * Stride) + column] = MapWindow.BlockMean(map.Indices, map.Grid, row * block, column * block, block);
        }
    }

    /// <summary>The log of how much less the two maps differ than unrelated ones would, whatever their mean brightness.</summary>
    private (float Score, float Overlap) Compare(int north, int east)
    {
        Vector128<float> count = default, sumA = default, sumB = default, squares = default, products = default;
        int width = _columns - Math.Abs(east);
        for (int row = Math.Max(north, 0); row < _rows + Math.Min(north, 0); row++)
        {
            ReadOnlySpan<float> before = _before.AsSpan(((row - north) * Stride) + Math.Max(-east, 0));
            ReadOnlySpan<float> after = _after.AsSpan((row * Stride) + Math.Max(east, 0));
            for (int column = 0; column < width; column += 4)
            {
                Vector128<float> a = Vector128.Create(before[column..]), b = Vector128.Create(after[column..]);
                Vector128<float> product = a * b, known = Vector128.Equals(product, product);
                count += Vector128<float>.One & known;
                sumA += a & known;
                sumB += b & known;
                squares += ((a * a) + (b * b)) & known;
                products += product & known;
            }
        }
        float overlap = Vector128.Sum(count);
        if (overlap < MinOverlap)
            return (0, overlap);
        float meanA = Vector128.Sum(sumA) / overlap, meanB = Vector128.Sum(sumB) / overlap;
        float variances = (Vector128.Sum(squares) / overlap) - (meanA * meanA) - (meanB * meanB) + NoiseVariance;
        float covariance = (Vector128.Sum(products) / overlap) - (meanA * meanB);
        return (-MathF.Log(1 - (2 * covariance / variances)), overlap);
    }
}
