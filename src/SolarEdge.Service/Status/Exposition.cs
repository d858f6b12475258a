using System.Buffers;
using System.Globalization;
using System.Text;

namespace SolarEdge.Service.Status;

/// <summary>
/// Prometheus's text format. A client library keeps live counters, which a snapshot has no need of, and would add to an
/// executable that has no room.
/// </summary>
internal sealed class Exposition
{
    public const string ContentType = "text/plain; version=0.0.4; charset=utf-8";

    /// <summary>A usual page fits, so that a scrape makes one buffer and no copy.</summary>
    private readonly ArrayBufferWriter<byte> _bytes = new(20 * 1024);
    private string _name = "";

    public ReadOnlyMemory<byte> Utf8 => _bytes.WrittenMemory;

    /// <summary>Begins a family, to which the samples that follow belong.</summary>
    public Exposition Gauge(string name, string help) => Family(name, "gauge", help);

    public Exposition Counter(string name, string help) => Family(name, "counter", help);

    public void Summary(string name, string help, double sum, long count)
    {
        Family(name, "summary", help);
        Append(name, "_sum");
        EndSample(sum);
        Append(name, "_count");
        EndSample(count);
    }

    public Exposition Add(bool value, params ReadOnlySpan<(string Name, string Value)> labels) => Add(value ? 1 : 0, labels);

    /// <summary>A value that is not known is left out.</summary>
    public Exposition Add(double? value, params ReadOnlySpan<(string Name, string Value)> labels)
    {
        if (value is not { } known || !double.IsFinite(known))
            return this;
        Append(_name);
        for (int i = 0; i < labels.Length; i++)
        {
            string escaped = labels[i].Value.Replace("\\", @"\\").Replace("\"", "\\\"").Replace("\n", @"\n");
            Append(i == 0 ? "{" : ",", labels[i].Name, "=\"", escaped, i == labels.Length - 1 ? "\"}" : "\"");
        }
        EndSample(known);
        return this;
    }

    public override string ToString() => Encoding.UTF8.GetString(Utf8.Span);

    private Exposition Family(string name, string type, string help)
    {
        _name = name;
        Append("# HELP ", name, " ", help, "\n# TYPE ", name, " ", type, "\n");
        return this;
    }

    private void EndSample(double value)
    {
        const int LongestNumber = 32;
        Append(" ");
        value.TryFormat(_bytes.GetSpan(LongestNumber), out int length, provider: CultureInfo.InvariantCulture);
        _bytes.Advance(length);
        Append("\n");
    }

    private void Append(params ReadOnlySpan<string> texts)
    {
        foreach (string text in texts)
            Encoding.UTF8.GetBytes(text, _bytes);
    }
}
