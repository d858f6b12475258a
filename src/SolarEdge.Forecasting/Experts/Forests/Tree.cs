namespace SolarEdge.Forecasting.Experts.Forests;

/// <summary>
/// A branch sends rows whose column is at most the threshold to <paramref name="First"/>, and the rest to the next node.
/// </summary>
/// <param name="Threshold">In a leaf, the number of its outcomes.</param>
/// <param name="First">In a leaf, the position of its first outcome.</param>
internal readonly record struct Node(byte Column, byte Threshold, ushort First)
{
    public const byte Leaf = byte.MaxValue;
}

/// <summary>
/// A regression tree that holds its own outcomes, as histogram bins, so that it outlives the rows it grew from.
/// </summary>
internal readonly record struct Tree(Node[] Nodes, byte[] OutcomeBins)
{
    /// <summary>Adds the outcomes of a row's leaf in each tree to a histogram, with a total weight of one a tree.</summary>
    public static void Vote(ReadOnlySpan<Tree> trees, ReadOnlySpan<byte> codes, Span<float> histogram)
    {
        // All trees descend together, so that their cache misses overlap.
        Span<Node> reached = stackalloc Node[trees.Length];
        Span<int> descending = stackalloc int[trees.Length];
        int count = 0;
        for (int t = 0; t < trees.Length; t++)
        {
            (reached[t], descending[count]) = (trees[t].Nodes[0], t);
            count += reached[t].Column != Node.Leaf ? 1 : 0;
        }
        while (count > 0)
        {
            ReadOnlySpan<int> round = descending[..count];
            count = 0;
            foreach (int t in round)
            {
                Node branch = reached[t], next = trees[t].Nodes[branch.First + (codes[branch.Column] > branch.Threshold ? 1 : 0)];
                (reached[t], descending[count]) = (next, t);
                count += next.Column != Node.Leaf ? 1 : 0;
            }
        }
        for (int t = 0; t < trees.Length; t++)
        {
            float weight = 1f / reached[t].Threshold;
            foreach (byte bin in trees[t].OutcomeBins.AsSpan(reached[t].First, reached[t].Threshold))
                histogram[bin] += weight;
        }
    }
}
