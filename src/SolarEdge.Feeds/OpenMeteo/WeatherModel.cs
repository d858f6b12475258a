using SolarEdge.Feeds.Web;
using SolarEdge.Forecasting.Model;

namespace SolarEdge.Feeds.OpenMeteo;

/// <summary>One model of the forecast or the ensemble service.</summary>
internal sealed class WeatherModel(Api api, string model, OpenMeteoSettings settings, Account account)
    : ModelSource(api, model, api == Api.Ensemble ? settings.EnsembleEvery : settings.ForecastEvery, account)
{
    /// <summary>Keeps a reply to about half a megabyte, and its weight within a minute's calls.</summary>
    private const int ValuesPerRequest = 100_000;

    private const int LargestEnsemble = 51;

    // Each member of each variable is paid for, so an ensemble gives only what no forecast model does.
    private readonly Field[] _fields =
        api == Api.Forecast ? Field.All : settings.ForecastModels.Count > 0 ? [Field.Ghi] : [Field.Ghi, Field.TempAir];

    private readonly int _neighbours = api == Api.Forecast && settings.Cells.Side > 1 ? settings.Cells.Count : 0;
    private readonly Dictionary<string, RunFingerprint> _sent = [];

    /// <summary>Sites with a cell outside the model's area. They are asked for alone, to spare the others' cells.</summary>
    private readonly HashSet<FeedSite> _atEdge = [];

    /// <summary>The most that a reply has had; 0 before the first.</summary>
    private int _members;

    protected override int SitesPerRequest =>
        Math.Clamp(ValuesPerRequest / (Series * 24 * settings.Days), 1, Account.MaxPlacesPerRequest);

    protected override double CallsPerSite => Account.Weight(Series, settings.Days) + _neighbours;

    private int Series => _fields.Length * (Api == Api.Forecast ? 1 : _members > 0 ? _members : LargestEnsemble);

    protected override async Task<List<FeedResult>> FetchAsync(FeedSite[] sites, CancellationToken cancellation)
    {
        var tables = await Account.FetchAsync(
            Api, Query(_fields), sites.Select(site => site.Location), Account.Weight(Series, settings.Days), cancellation);
        var now = Now();
        List<FeedResult> results = [];
        List<(FeedSite Site, WeatherProduct Run)> news = [];
        foreach (var (site, table) in sites.Zip(tables))
        {
            _members = Math.Max(_members, table.Members(Field.Ghi).Length);
            if (ToProduct(site, table, now, results) is { } run
                && new RunFingerprint(run) is var fresh && !fresh.Repeats(_sent.GetValueOrDefault(site.Id)))
            {
                _sent[site.Id] = fresh;
                news.Add((site, run));
            }
        }

        // Cells cost a call each, so they are fetched only for a new run.
        var cells = await FetchCellsAsync(_neighbours > 0 ? news.Select(item => item.Site) : [], results, cancellation);
        results.AddRange(news.Select(item => new FeedProduct(item.Site, item.Run with
        {
            Available = Now(),
            Cells = cells.TryGetValue(item.Site, out var around) ? CellsOf(item.Run, around) : null,
        })));
        return results;
    }

    private async Task<Dictionary<FeedSite, HourlyTable[]>> FetchCellsAsync(
        IEnumerable<FeedSite> sites, List<FeedResult> problems, CancellationToken cancellation)
    {
        Dictionary<FeedSite, HourlyTable[]> cells = [];
        var byEdge = sites.ToLookup(_atEdge.Contains);
        Queue<FeedSite[]> batches = new(byEdge[false].Chunk(SitesPerRequest).Concat(byEdge[true].Chunk(1)));
        while (batches.TryDequeue(out var batch))
        {
            try
            {
                var tables = await Account.FetchAsync(
                    Api, Query([Field.Ghi]) + "&cell_selection=nearest",
                    batch.SelectMany(site => settings.Cells.PointsAround(site.Location)), 1, cancellation);
                foreach (var (site, around) in batch.Zip(tables.Chunk(_neighbours)))
                    cells[site] = around;
            }
            catch (WebFailure failure) when (failure.BlamesPlace && batch.Length > 1)
            {
                batches.Enqueue(batch[..(batch.Length / 2)]);
                batches.Enqueue(batch[(batch.Length / 2)..]);
            }
            catch (WebFailure failure) when (failure.BlamesPlace)
            {
                _atEdge.Add(batch[0]);
                problems.Add(new FeedProblem(Name, batch[0],
                    "A run goes without its neighbouring cells, as some are outside the model. Lower cells or cell_step_deg."));
            }
            catch (WebFailure failure)
            {
                problems.Add(new FeedProblem(Name, null, $"A run goes without its neighbouring cells. {failure.Message}"));
                break;
            }
        }
        return cells;
    }

    private string Query(Field[] fields) =>
        $"{ModelQuery}&hourly={string.Join(',', fields.Select(field => field.Name))}"
        + $"&forecast_days={settings.Days}&wind_speed_unit=ms";

    /// <summary>
    /// From the step under way to the last with irradiance; null after a problem. Steps that are over come from later runs
    /// than any forecast of them could, so they are left out. A reply names no run, and the time of arrival stands for it.
    /// </summary>
    private WeatherProduct? ToProduct(FeedSite site, HourlyTable table, DateTimeOffset now, List<FeedResult> problems)
    {
        float[][] ghi = table.Members(Field.Ghi);
        int first = 0, end = table.Count;
        while (first < end && table.Stamp(first) <= now)
            first++;
        while (end > first && Array.TrueForAll(ghi, member => float.IsNaN(member[end - 1])))
            end--;
        if (first == end)
        {
            problems.Add(new FeedProblem(Name, site,
                "Open-Meteo gives no irradiance for the time ahead. Check that the model covers the site, and the clock."));
            return null;
        }

        Dictionary<string, float[][]> variables = [];
        foreach (var field in _fields)
        {
            var members = StepMeans(table, field, first, end);
            if (members is null && field == Field.Ghi)
            {
                problems.Add(ImpossibleGhi(site));
                return null;
            }
            if (members is null)
                problems.Add(new FeedProblem(Name, site, $"Open-Meteo gives an impossible {field.Name}. Runs go without it."));
            // Of other variables than GHI the engine reads only the members' mean, which is far fewer bytes.
            else if (members.Length > 0)
                variables[field.Variable] = field == Field.Ghi ? members : [MeanOfMembers(members)];
        }
        return new WeatherProduct(Name, now, now, table.Stamp(first) - table.Step, table.Step, variables);
    }

    /// <returns>Null if too many of the values are impossible.</returns>
    private static float[][]? StepMeans(HourlyTable table, Field field, int first, int end)
    {
        // An instant's mean also needs the stamp at which the first step starts.
        int lead = field.IsInstant && first > 0 ? 1 : 0;
        return field.WithoutStrays([.. table.Members(field).Select(member => member[(first - lead)..end])]) is { } members
            ? Array.ConvertAll(members, stamped => Enumerable.Range(lead, end - first).Select(i => Mean(stamped, i)).ToArray())
            : null;

        float Mean(float[] stamped, int i) => MathF.Round(
            field.IsInstant && i > 0 && !float.IsNaN(stamped[i - 1]) ? (stamped[i - 1] + stamped[i]) / 2 : stamped[i], 2);
    }

    private static float[] MeanOfMembers(float[][] members) =>
    [
        .. Enumerable.Range(0, members[0].Length).Select(step =>
            MathF.Round(members.Select(member => member[step]).Where(float.IsFinite).DefaultIfEmpty(float.NaN).Average(), 2)),
    ];

    private WeatherCells? CellsOf(WeatherProduct run, HourlyTable[] tables)
    {
        float[] OverRun(HourlyTable table)
        {
            float[] stamped = table.Step == run.Step && table.Members(Field.Ghi) is [var only, ..] ? only : [];
            int first = (int)((run.Start + run.Step - table.Stamp(0)) / run.Step);
            return
            [
                .. Enumerable.Range(first, run.Variables[Variables.Ghi][0].Length)
                    .Select(i => i >= 0 && i < stamped.Length ? stamped[i] : float.NaN),
            ];
        }

        return Field.Ghi.WithoutStrays([.. tables.Select(OverRun)]) is { } ghi
            ? new WeatherCells(settings.Cells.Side, settings.Cells.Side, settings.Cells.StepDeg, ghi)
            : null;
    }
}
