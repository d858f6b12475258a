using SolarEdge.Forecasting.Verification;
using SolarEdge.Views.Reports.Charts;
using static SolarEdge.Views.Terminal.Presentation;
using static SolarEdge.Views.Terminal.VerificationText;

namespace SolarEdge.Views.Reports;

/// <summary>Error, skill, bias and coverage by lead time.</summary>
internal sealed class LeadCharts(Page page, VerificationReport report)
{
    private readonly List<int> _edgesMinutes = [];

    public void Write(List<Shown> shown)
    {
        foreach (var lead in shown.SelectMany(forecast => forecast.Report.ByLead))
        {
            if (_edgesMinutes.BinarySearch(lead.UpToMinutes) is < 0 and int missing)
                _edgesMinutes.Insert(~missing, lead.UpToMinutes);
        }
        page.Heading("Scores by lead time");
        page.Note("The lead runs from the issue to the end of the step. Where forecasts are issued at few times of the day, "
            + "the errors also follow the sun's height, which the skill allows for.");
        bool isSingle = shown.Count == 1;
        List<Curve> errors = [.. shown.Select(forecast => Of(forecast, isSingle ? "RMSE" : null, scores => scores.Rmse.Value))];
        if (isSingle)
        {
            errors.Add(Of(shown[0], "MAE", scores => scores.Mae.Value) with { Colour = "c1" });
            errors.Add(Of(shown[0], "CRPS", scores => scores.Probabilistic?.Crps.Value) with { Colour = "c2" });
        }
        Draw("Error by lead", $"{(isSingle ? "Error" : "RMSE")}, {report.Unit}", errors, !isSingle ? "Lower is better."
            : "Lower is better: RMSE weighs large misses more than MAE does"
                + (shown[0].Scores.Probabilistic is null ? "." : ", and CRPS scores the whole range."));

        bool byCrps = shown.TrueForAll(forecast => ComparesQuantiles(forecast.Scores));
        Draw("Skill by lead", $"{(byCrps ? "CRPS" : "RMSE")} skill, %",
            Estimates(shown, 100, scores => (byCrps ? scores.Skill?.Crps : scores.Skill?.Rmse)?.Skill),
            $"The share of the error of {report.Reference} that is avoided: above zero, the forecast is the better.",
            [Level("dash soft", report.Reference, 0)]);
        Draw("Bias by lead", $"Forecast - measured, {report.Unit}", Estimates(shown, 1, scores => scores.Bias),
            "Above zero, the forecast promised more than came.", [Level("dash soft", "No bias", 0)]);

        List<Curve> coverage = [], aims = [];
        foreach (var forecast in shown)
        {
            if (MainBand(forecast.Scores) is not { } band)
                continue;
            string name = isSingle ? Band(band) : $"{forecast.Name}, {Band(band)}";
            coverage.Add(Of(forecast, name, scores => 100 * MainBand(scores)?.Coverage));
            double aim = band.HighLevel - band.LowLevel;
            aims.Add(Level($"dash {(isSingle ? "soft" : forecast.Colour)}", $"Aim, {WholePercent(aim)}", 100 * aim));
        }
        Draw("Coverage by lead", "Measurements in the range, %", coverage,
            "Under the dashed line the range is missed too often, and over it the range is needlessly wide.", aims, 100);
    }

    private static Curve Level(string style, string name, double value) => new(name, style, [], [value, value]);

    private Curve Of(Shown forecast, string? name, Func<Scores, double?> score) => new(
        name ?? forecast.Name, forecast.Colour,
        [.. forecast.Report.ByLead.Select(lead => (double)_edgesMinutes.BinarySearch(lead.UpToMinutes))],
        [.. forecast.Report.ByLead.Select(lead => score(lead.Scores) ?? double.NaN)]);

    /// <summary>With intervals for one forecast only, since several would hide each other.</summary>
    private List<Curve> Estimates(List<Shown> shown, double scale, Func<Scores, Estimate?> estimate) =>
        shown.ConvertAll(forecast => Of(forecast, null, scores => scale * estimate(scores)?.Value) with
        {
            Lows = shown.Count > 1 ? [] : Of(forecast, null, scores => scale * estimate(scores)?.Low).Values,
            Highs = shown.Count > 1 ? [] : Of(forecast, null, scores => scale * estimate(scores)?.High).Values,
        });

    private void Draw(
        string title, string quantity, List<Curve> curves, string howToRead, List<Curve>? levels = null, double top = 0)
    {
        double[] all = [.. curves.SelectMany(curve => (double[])[.. curve.Values, .. curve.Lows, .. curve.Highs])];
        all = Array.FindAll(all, double.IsFinite);
        if (all.Length == 0)
            return;
        var names = _edgesMinutes.ConvertAll(minutes =>
            minutes < 60 ? $"{Count(minutes)}m" : $"{Number(minutes / 60.0, "0.##")}h");
        var leads = Axis.Named("Lead, up to", names);
        var plot = new Plot(leads, Axis.Linear(quantity, Math.Min(0, all.Min()), Math.Max(top, all.Max())));
        foreach (var curve in curves)
        {
            if (curve is { Lows: [double low], Highs: [double high], Positions: [double at] })
                plot.Band($"band {curve.Colour}", "95 % interval", [at - 0.03, at + 0.03], [low, low], [high, high]);
            else if (curve.Lows.Length > 0)
                plot.Band($"band {curve.Colour}", "95 % interval", curve.Positions, curve.Lows, curve.Highs);
            plot.Series(curve.Colour, curve.Name, curve.Positions, curve.Values);
        }
        foreach (var level in levels ?? [])
            plot.Line(level.Colour, level.Name, [leads.Min, leads.Max], level.Values);
        page.Figure(title, plot, howToRead);
    }

    private sealed record Curve(string Name, string Colour, double[] Positions, double[] Values)
    {
        public double[] Lows { get; init; } = [];

        public double[] Highs { get; init; } = [];
    }
}
