namespace SolarEdge.Forecasting.Experts.Forests;

/// <summary>A branch sends rows whose column is at most the threshold to <paramref name="First"/>, and the rest to the next node.</summary>
/// <param name="Threshold">In a leaf, the number of its outcomes.</param>
/// <param name="First">In a leaf, the position of its first outcome.</param>
internal readonly record struct Node(byte Column, byte Threshold, ushort First)
{
    public const byte Leaf = byte.MaxValue;
}

/// <summary>A regression tree that holds its own outcomes, as histogram bins, so that it outlives the rows it grew from.</summary>
internal sealed class Tree(Node[] nodes, byte[] outcomeBins)
{
    /// <summary>Adds the outcomes of a row's leaf to a histogram, with a total weight of one.</summary>
    public void Vote(ReadOnlySpan<byte> codes, Span<float> histogram)
    {
        Node node = nodes[0];
        while (node.Column != Node.Leaf)
            node = nodes[node.First + (codes[node.Column] > node.Threshold ? 1 : 0)];
        float weight = 1f / node.Threshold;
        foreach (byte bin in outcomeBins.AsSpan(node.First, node.Threshold))
            histogram[bin] += weight;
    }
}
