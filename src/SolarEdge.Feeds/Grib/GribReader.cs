using System.Globalization;
using SolarEdge.Feeds.Grids;
using SolarEdge.Feeds.Runs;

namespace SolarEdge.Feeds.Grib;

/// <summary>Decodes each useful field of a GRIB file once, and cuts it to all sites.</summary>
internal sealed class GribReader(string source, IReadOnlyList<FeedSite> sites, RunSettings settings) : IGridReader
{
    private const int MaxGrids = 16;
    private const int MaxProblemsPerFile = 3;

    private readonly Dictionary<string, SiteCutter> _cutters = [];
    private readonly List<FeedProblem> _outside = [];

    public string RadiationFields => "ssrd, DSWRF, ASWDIR_S with ASWDIFD_S, or net short-wave radiation at the surface";

    public IEnumerable<Finding> Read(PlainFile file)
    {
        using var stream = file.OpenRead();
        var messages = new GribFile(stream);
        HashSet<string> causes = [];
        double[] values = [];
        bool useful = false;
        while (true)
        {
            Field? field = null;
            FeedProblem? failure = null;
            try
            {
                if (messages.Next() is not { } bytes)
                    break;
                field = Decode(bytes, ref values, ref useful);
            }
            catch (InputException problem)
            {
                if (causes.Add(problem.Cause) && causes.Count <= MaxProblemsPerFile)
                    failure = new FeedProblem(source, null, problem.At($"byte {messages.Offset}").Message);
            }
            foreach (var problem in failure is null ? _outside : _outside.Append(failure))
                yield return problem;
            _outside.Clear();
            if (field is not null)
                yield return field;
        }
        if (messages.Offset < 0)
            throw new InputException("This is not a GRIB file.", "Check that the download did not save an error page.");
        if (!useful && causes.Count == 0)
            throw new InputException("It has no radiation, nor any other field that is used.", $"Add {RadiationFields}.");
    }

    private static GribParameter? ParameterOf(GribMessage message)
    {
        long centre = message.Integer("centre");
        if (message.Integer("edition") == 1)
        {
            long table = message.Integer("table2Version");
            var old = GribParameters.OfEdition1(centre, table, message.Integer("indicatorOfParameter"));
            return message.Integer("indicatorOfTypeOfLevel") switch
            {
                // ECMWF's tables have the height in the parameter, and call every such level the surface.
                1 or 200 when old?.HeightM == 0 || table > 3 => old,
                105 when message.Integer("level") == old?.HeightM => old,
                _ => null,
            };
        }
        var parameter = GribParameters.OfEdition2(
            centre, message.Integer("discipline"), message.Integer("parameterCategory"), message.Integer("parameterNumber"));
        return message.Integer("typeOfFirstFixedSurface") switch
        {
            // At the ground itself, temperature is that of the skin.
            1 when parameter?.HeightM == 0 || message.Integer("discipline") == 192 => parameter,
            10 or 200 when parameter?.Quantity == Quantity.CloudCover => parameter,
            103 when message.Integer("level") == parameter?.HeightM => parameter,
            _ => null,
        };
    }

    /// <summary>Null for a spread or another statistic of the members.</summary>
    private static int? MemberOf(GribMessage message)
    {
        const int EcmwfMean = 17, EcmwfSpread = 18;
        if (message.Optional("derivedForecast") is { } statistic)
            return statistic is 0 or 1 ? Field.EnsembleMean : null;
        return message.Optional("marsType") switch
        {
            EcmwfMean => Field.EnsembleMean,
            EcmwfSpread => null,
            _ => (int?)message.Optional("perturbationNumber") ?? Field.Deterministic,
        };
    }

    private static DateTimeOffset RunOf(GribMessage message)
    {
        string text = FormattableString.Invariant($"{message.Integer("dataDate"):D8}{message.Integer("dataTime"):D4}");
        return DateTimeOffset.TryParseExact(
            text, "yyyyMMddHHmm", CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var run)
            && run.Year is >= 1970 and < 2199
            ? run
            : throw GribMessage.Damaged($"its run time, {text}, is not a time from 1970 to 2198");
    }

    private Field? Decode(byte[] bytes, ref double[] buffer, ref bool useful)
    {
        using var message = new GribMessage(bytes);
        if (ParameterOf(message) is not { } parameter || MemberOf(message) is not { } member)
            return null;
        string stepType = message.Text("stepType");
        if (stepType is not ("instant" or "avg" or "accum"))
            return null;
        useful = true;
        var (start, end) = message.StepSeconds();
        if (start < 0 || end < start)
            throw GribMessage.Damaged("its step ends before it starts");
        bool isSum = stepType == "accum" || parameter.IsSum;
        if (isSum && start == end)
            start = 0;
        if (end > settings.Horizon.TotalSeconds || (start == end && (isSum || stepType == "avg")))
            return null;

        var run = RunOf(message);
        var cutter = CutterOf(message);
        int count = message.Size("values");
        double[] values = buffer = buffer.Length == count ? buffer : new double[count];
        message.ReadValues(values);
        double scale = parameter.Scale / (isSum ? end - start : 1);
        double step = Math.Pow(2, message.Optional("binaryScaleFactor") ?? 0)
            / Math.Pow(10, message.Optional("decimalScaleFactor") ?? 0);
        return new Field(run, member, parameter.Quantity, start, end, cutter.AtSites(ValueAt))
        {
            Resolution = step * scale,
            AtCells = parameter.Quantity.IsRadiation() ? cutter.AtCells(ValueAt) : null,
            CellStepDeg = cutter.CellStepDeg,
        };

        double ValueAt(int point) => (values[point] * scale) + parameter.Offset;
    }

    private SiteCutter CutterOf(GribMessage message)
    {
        string key = $"{message.Text("md5GridSection")} {message.Size("values")}";
        if (_cutters.TryGetValue(key, out var cutter))
            return cutter;
        if (_cutters.Count == MaxGrids)
            _cutters.Clear();
        _cutters[key] = cutter = new SiteCutter(GribGrids.Of(message), sites, settings.CellsPerSide);
        _outside.AddRange(cutter.SitesOutside(source));
        return cutter;
    }
}
