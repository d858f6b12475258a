namespace SolarEdge.Feeds.Runs;

/// <summary>The fields of one run that have arrived so far.</summary>
internal sealed class ModelRun(DateTimeOffset time, string firstPath)
{
    private const int FieldOverheadBytes = 200;

    private readonly Dictionary<(int Member, Quantity, long Start, long End), Field> _fields = [];
    private int _control = int.MaxValue;

    public DateTimeOffset Time => time;

    public string FirstPath => firstPath;

    public IEnumerable<Field> Fields => _fields.Values;

    public long Bytes { get; private set; }

    public bool HasRadiation { get; private set; }

    public bool SharesFileWithRadiation { get; set; }

    /// <summary>When the newest file that changed it was written.</summary>
    public DateTimeOffset LastWritten { get; private set; }

    /// <summary>The serial number of the last file that had a field of it.</summary>
    public long LastFile { get; set; }

    /// <summary>When it first differed from what was sent; null if it does not.</summary>
    public DateTimeOffset? UnsentSince { get; set; }

    /// <summary>A field that is already held changes nothing, so a copied or touched file is not sent again.</summary>
    public void Add(Field field, DateTimeOffset written, DateTimeOffset now)
    {
        var key = (field.Member, field.Quantity, field.Start, field.End);
        if (field.Quantity.IsRadiation())
            (HasRadiation, _control) = (true, Math.Min(_control, field.Member));
        if (field.Member > _control)
            field = field with { AtCells = null };
        if (_fields.TryGetValue(key, out var held))
        {
            field = Merge(held, field);
            if (field.AtSites.AsSpan().SequenceEqual(held.AtSites))
                return;
        }
        else
        {
            Bytes += FieldOverheadBytes + (sizeof(float) * (field.AtSites.Length + (field.AtCells?.Length ?? 0)));
        }
        _fields[key] = field;
        LastWritten = written > LastWritten ? written : LastWritten;
        UnsentSince ??= now;
    }

    /// <summary>Files may be cut to different regions, so a newer field replaces only the values that it has.</summary>
    private static Field Merge(Field held, Field newer)
    {
        return newer with
        {
            AtSites = Fill(newer.AtSites, held.AtSites),
            AtCells = newer.AtCells is null || held.AtCells is null ? newer.AtCells : Fill(newer.AtCells, held.AtCells),
        };

        static float[] Fill(float[] values, float[] older) => [.. values.Zip(older, (a, b) => float.IsFinite(a) ? a : b)];
    }
}
