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

    private readonly StringBuilder _text = new();
    private string _name = "";

    /// <summary>Begins a family, to which the samples that follow belong.</summary>
    public Exposition Gauge(string name, string help) => Family(name, "gauge", help);

    public Exposition Counter(string name, string help) => Family(name, "counter", help);

    public void Summary(string name, string help, double sum, long count)
    {
        Family(name, "summary", help);
        _text.Append(CultureInfo.InvariantCulture, $"{name}_sum {sum}\n{name}_count {count}\n");
    }

    public Exposition Add(bool value, params ReadOnlySpan<(string Name, string Value)> labels) => Add(value ? 1 : 0, labels);

    /// <summary>A value that is not known is left out.</summary>
    public Exposition Add(double? value, params ReadOnlySpan<(string Name, string Value)> labels)
    {
        if (value is not { } known || !double.IsFinite(known))
            return this;
        _text.Append(_name);
        for (int i = 0; i < labels.Length; i++)
        {
            string escaped = labels[i].Value.Replace("\\", @"\\").Replace("\"", "\\\"").Replace("\n", @"\n");
            _text.Append(i == 0 ? '{' : ',').Append(labels[i].Name).Append("=\"").Append(escaped).Append('"');
        }
        _text.Append(CultureInfo.InvariantCulture, $"{(labels.IsEmpty ? "" : "}")} {known}\n");
        return this;
    }

    public override string ToString() => _text.ToString();

    private Exposition Family(string name, string type, string help)
    {
        _name = name;
        _text.Append(CultureInfo.InvariantCulture, $"# HELP {name} {help}\n# TYPE {name} {type}\n");
        return this;
    }
}
