using System.Text;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Experts.Networks;

/// <summary>
/// Networks fitted on other sites, with which a new site starts. The file lists its predictors by name, so it still
/// opens when predictors are added.
/// </summary>
public sealed class Prior
{
    private const int MaxUnits = 512;
    private const int MaxNetworks = 16;

    private static readonly Lazy<Prior> ShippedPrior = new(() =>
    {
        using Stream stream = typeof(Prior).Assembly.GetManifestResourceStream("prior.bin")!;
        return Read(stream);
    });

    internal Prior(IReadOnlyList<Network> networks) => Networks = networks;

    /// <summary>The prior in the executable.</summary>
    public static Prior Shipped => ShippedPrior.Value;

    /// <summary>Shared between engines, so only their weights may be read.</summary>
    internal IReadOnlyList<Network> Networks { get; }

    private static ReadOnlySpan<byte> Signature => "solaredge prior 1\n"u8;

    /// <exception cref="InvalidDataException">The stream does not hold a whole prior.</exception>
    public static Prior Read(Stream stream)
    {
        using var reader = new BinaryReader(stream, Encoding.UTF8, leaveOpen: true);
        try
        {
            Require(reader.ReadBytes(Signature.Length).AsSpan().SequenceEqual(Signature), "it does not begin as a prior does");
            var columns = new int[reader.ReadByte()];
            for (int i = 0; i < columns.Length; i++)
            {
                string name = Encoding.UTF8.GetString(reader.ReadBytes(reader.ReadByte()));
                columns[i] = Array.IndexOf(Enum.GetNames<Predictor>(), name);
                Require(columns[i] >= 0, "it uses a predictor that this version does not have");
            }
            int count = reader.ReadByte();
            Require(count is > 0 and <= MaxNetworks, "its number of networks is out of range");
            return new([.. Enumerable.Range(0, count).Select(_ => ReadNetwork(reader, columns))]);
        }
        catch (EndOfStreamException)
        {
            throw new InvalidDataException("it is cut short");
        }
    }

    public void Write(Stream stream)
    {
        using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        writer.Write(Signature);
        writer.Write((byte)PredictorRow.NamedCount);
        foreach (string name in Enum.GetNames<Predictor>())
        {
            writer.Write((byte)name.Length);
            writer.Write(Encoding.UTF8.GetBytes(name));
        }
        writer.Write((byte)Networks.Count);
        foreach (Network network in Networks)
        {
            writer.Write((ushort)network.FirstUnits);
            writer.Write((ushort)network.SecondUnits);
            foreach (int position in StoredWeights(network, Enumerable.Range(0, PredictorRow.NamedCount)))
                writer.Write((Half)network.Weights[position]);
        }
    }

    private static Network ReadNetwork(BinaryReader reader, int[] columns)
    {
        int[] units = [reader.ReadUInt16(), reader.ReadUInt16()];
        bool areValid = units.All(count => count is > 0 and <= MaxUnits && count % Kernels.Stride == 0);
        Require(areValid, "the size of a layer is out of range");
        var network = new Network(units[0], units[1]);
        foreach (int position in StoredWeights(network, columns))
            network.Weights[position] = (float)reader.ReadHalf();
        Require(network.Weights.All(float.IsFinite), "a weight is not a number");
        return network;
    }

    /// <summary>The rows of the given columns, then all weights from the first layer's bias on.</summary>
    private static IEnumerable<int> StoredWeights(Network network, IEnumerable<int> columns)
    {
        int rest = PredictorRow.Width * network.FirstUnits;
        return columns
            .SelectMany(column => Enumerable.Range(column * network.FirstUnits, network.FirstUnits))
            .Concat(Enumerable.Range(rest, network.Weights.Length - rest));
    }

    private static void Require(bool condition, string problem)
    {
        if (!condition)
            throw new InvalidDataException(problem);
    }
}
