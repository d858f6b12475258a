using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Verification;
using SolarEdge.Forecasting.Verification.Samples;
using SolarEdge.Views.Terminal;
using static SolarEdge.Views.Terminal.Presentation;
using static SolarEdge.Views.Terminal.VerificationText;

namespace SolarEdge.Views.Reports;

/// <summary>A forecast as the charts show it.</summary>
/// <param name="Position">In the report's list.</param>
internal sealed record Shown(string Name, string Colour, int Position, ForecastReport Report, Scores Scores);

/// <summary>The report of `backtest` and `verify`.</summary>
internal sealed class ForecastPage
{
    /// <summary>As many as there are colours.</summary>
    private const int MaxShown = 6;
    private const int MaxLeadRows = 24;

    private readonly VerificationReport _report;
    private readonly Page _page;
    private readonly VerificationText _text;
    private readonly TimeZoneInfo _zone;

    private ForecastPage(VerificationReport report, TimeZoneInfo zone, string origin)
    {
        (_report, _zone) = (report, zone);
        _text = new(report.Forecasts.Max(forecast => forecast.Overall?.ObservedMean) ?? 0);
        _page = new(
            $"{Quantity} forecasts at {report.Site}",
            $"{origin} {(report.IncludesNight ? "Day and night are" : "Only daylight is")} scored. Times are in {zone.Id}.");
    }

    private string Quantity => _report.Variable == Variables.Ghi ? "GHI" : "Power";

    /// <param name="origin">Sentences on what was verified.</param>
    /// <param name="warnings">Those of the command, since the page travels without its terminal.</param>
    public static Page Of(
        VerificationReport report, IReadOnlyList<SampleDay> days, TimeZoneInfo zone, string origin, List<string> warnings)
    {
        var writer = new ForecastPage(report, zone, origin);
        if (warnings.Count > 0)
            writer._page.Note($"Warnings about the inputs, at the end of the page: {Count(warnings.Count)}.");
        writer.Write(days);
        foreach (string warning in warnings)
            writer._page.Warning(warning);
        return writer._page;
    }

    private void Write(IReadOnlyList<SampleDay> days)
    {
        var scored = Scored();
        if (scored.Count == 0)
        {
            _page.Warning("No forecast could be scored, since none is of a daylight step that was measured.");
            WriteRows();
            return;
        }
        if (scored is [var only])
            WriteSummary(only);
        else
            WriteComparison(scored);
        if (scored.TrueForAll(forecast => double.IsNaN(forecast.Scores.Mae.Low)))
            _page.Warning("These are too few days for intervals, or to judge a forecast by.");

        var shown = scored.GetRange(0, Math.Min(scored.Count, MaxShown));
        new DayCharts(_page, _text, _zone, Quantity, _report.Unit).Write(days, shown);
        new LeadCharts(_page, _report).Write(shown);
        if (shown is [{ Report.ByLead.Count: > 1 and <= MaxLeadRows } single])
            WriteTable("Lead", [.. single.Report.ByLead.Select(lead => new GroupScores(Lead(lead), lead.Scores))]);
        new CalibrationCharts(_page, _text, _report.Unit).Write(shown);
        WriteRows();
    }

    /// <summary>In the order of the ranking, if there is one.</summary>
    private List<Shown> Scored()
    {
        List<Shown> scored = [];
        for (int i = 0; i < _report.Forecasts.Count; i++)
        {
            if (_report.Forecasts[i] is { Overall: { } scores } forecast)
                scored.Add(new(NameOf(forecast), "", i, forecast, scores));
        }
        return
        [
            .. scored.OrderBy(forecast => Ranked(forecast)?.Rank ?? int.MaxValue)
                .Select((forecast, i) => forecast with { Colour = "c" + Count(i) }),
        ];
    }

    private RankedForecast? Ranked(Shown forecast) =>
        _report.Ranking?.Sources.FirstOrDefault(source => source.Source == forecast.Report.Name);

    private string NameOf(ForecastReport forecast) =>
        _report.Forecasts.Count(other => other.Name == forecast.Name) == 1 ? forecast.Name
        : $"{forecast.Name} ({(forecast.Levels.Count == 0 ? "one value" : $"{Count(forecast.Levels.Count)} quantiles")})";

    private void WriteSummary(Shown forecast)
    {
        var scores = forecast.Scores;
        string unit = _report.Unit, name = ComparesQuantiles(scores) ? "CRPS" : "RMSE";
        var skill = ComparesQuantiles(scores) ? scores.Skill!.Crps : scores.Skill?.Rmse;
        var band = MainBand(scores);
        _page.Tile("Mean absolute error", $"{_text.Value(scores.Mae.Value)} {unit}", OfMean(scores.RelativeMae));
        _page.Tile("Bias", $"{_text.Signed(scores.Bias.Value)} {unit}", OfMean(scores.RelativeBias));
        if (skill is not null)
            _page.Tile($"{name} skill", Percent(skill.Skill.Value), $"against {_report.Reference}");
        if (band is not null)
        {
            _page.Tile(
                $"Within {Band(band)}", Percent(band.Coverage), $"should be {WholePercent(band.HighLevel - band.LowLevel)}");
        }

        _page.Paragraph(
            $"Over {Count(scores.Days)} {(scores.Days == 1 ? "day" : "days")}, {forecast.Name} missed by "
            + $"{_text.Value(scores.Mae.Value)} {unit} on average, where the measurements averaged "
            + $"{_text.Value(scores.ObservedMean)} {unit}. "
            + (scores.Bias.Low > 0 ? "It ran high. " : scores.Bias.High < 0 ? "It ran low. "
                : double.IsNaN(scores.Bias.Low) ? "" : "It had no clear bias. ")
            + (skill is null ? $"No skill is given, since {_report.Reference} has no forecast of these steps. "
                : $"Its {name} was {_text.Value(skill.Forecast)} {unit}, against {_text.Value(skill.Reference)} for "
                    + $"{_report.Reference}{(scores.Skill!.Rows < scores.Rows ? " on the rows they share" : "")}: "
                    + $"{Verdict(skill)}. ")
            + (band is null ? "" : (band.Coverage - (band.HighLevel - band.LowLevel)) switch
            {
                < -0.05 => $"Its {Band(band)} range was missed more often than it should be.",
                > 0.05 => $"Its {Band(band)} range held more often than it claims.",
                _ => $"Its {Band(band)} range held about as often as it claims.",
            }));

        static string OfMean(double share) => double.IsFinite(share) ? $"{Percent(share)} of the measured mean" : "";
    }

    private void WriteComparison(List<Shown> scored)
    {
        if (_report.Ranking is { Sources.Count: > 1 } ranking)
        {
            var (best, last) = (ranking.Sources[0], ranking.Sources[^1]);
            _page.Paragraph($"On the {Count(ranking.Steps)} steps that the ranked sources share, {best.Source} has the lowest "
                + $"RMSE, {_text.Value(best.Rmse)} {_report.Unit}, and {last.Source} the highest, {_text.Value(last.Rmse)}. "
                + $"Their plain average has {_text.Value(ranking.EqualWeightsRmse)}.");
        }
        WriteTable("Forecast", scored.ConvertAll(forecast => new GroupScores(forecast.Name, forecast.Scores)));
        _page.Note("The table and the charts score each forecast on its own rows, which may differ."
            + (scored.Count > MaxShown ? $" The charts show the first {Count(MaxShown)}." : ""));
    }

    private void WriteTable(string title, List<GroupScores> groups)
    {
        bool hasQuantiles = groups.Exists(group => group.Scores.Probabilistic is not null);
        bool byCrps = groups.TrueForAll(group => group.Scores.Skill is null || ComparesQuantiles(group.Scores)) && hasQuantiles;
        string unit = _report.Unit;
        string[] titles =
        [
            title, "Rows", $"Bias, {unit}", $"MAE, {unit}", $"RMSE, {unit}", $"CRPS, {unit}", "Coverage",
            byCrps ? "CRPS skill" : "RMSE skill",
        ];
        _page.Table(Trim(titles), groups.Select(group => Trim(Cells(group.Name, group.Scores))));

        string[] Trim(string[] cells) => hasQuantiles ? cells : [.. cells[..^3], cells[^1]];

        string[] Cells(string name, Scores scores) =>
        [
            name, Count(scores.Rows), _text.Signed(scores.Bias.Value), _text.Value(scores.Mae.Value),
            _text.Value(scores.Rmse.Value), _text.Value(scores.Probabilistic?.Crps.Value ?? double.NaN),
            MainBand(scores) is { } band ? $"{WholePercent(band.Coverage)} in {Band(band)}" : "-",
            Percent((byCrps ? scores.Skill?.Crps : scores.Skill?.Rmse)?.Skill.Value ?? double.NaN),
        ];
    }

    private void WriteRows()
    {
        _page.Heading("What was scored");
        foreach (var forecast in _report.Forecasts)
        {
            var rows = forecast.Rows;
            _page.Paragraph($"{NameOf(forecast)}: {Count(rows.Scored)} of {Count(rows.Read)} rows, which cover "
                + $"{LocalTime.Dates(forecast.From, forecast.To, _zone)}. {LeftOut(rows)}"
                + (rows.Interpolated == 0 ? "" : $" {Count(rows.Interpolated)} scored rows are shorter than their measurements, "
                    + "which hides errors within those."));
        }
        _page.Paragraph(_report.Measurements is { From: { } from, To: { } to } measured
            ? $"Measurements: {Count(measured.Used)} from {LocalTime.Dates(from, to, _zone)}. "
                + $"Left out for failing a check: {Count(measured.FailedChecks)}."
            : $"There is no usable measurement of {_report.Variable}.");
    }
}
