namespace SolarEdge.Forecasting.Numerics;

/// <summary>The two neighbouring nodes of a table between which a value lies. Beyond the table, the end node holds.</summary>
/// <param name="Lower">The first of them; the other is next.</param>
/// <param name="UpperShare">How far the value is toward the second, from 0 to 1.</param>
internal readonly record struct Bracket(int Lower, float UpperShare)
{
    public int Upper => Lower + 1;

    /// <summary>Among two or more nodes at the positions 0, 1, 2 and so on.</summary>
    public static Bracket At(float position, int nodes)
    {
        position = Math.Clamp(position, 0, nodes - 1);
        int lower = Math.Min((int)position, nodes - 2);
        return new(lower, position - lower);
    }

    /// <summary>Among two or more nodes at rising values.</summary>
    public static Bracket Among(ReadOnlySpan<float> nodes, float value)
    {
        int lower = 0;
        while (lower < nodes.Length - 2 && nodes[lower + 1] < value)
            lower++;
        return new(lower, Math.Clamp((value - nodes[lower]) / (nodes[lower + 1] - nodes[lower]), 0, 1));
    }

    /// <summary>The weight of the lower (0) or the upper (1) node.</summary>
    public float Share(int side) => side == 0 ? 1 - UpperShare : UpperShare;

    public float Between(float lower, float upper) => lower + (UpperShare * (upper - lower));

    public float In(ReadOnlySpan<float> values) => Between(values[Lower], values[Upper]);
}
