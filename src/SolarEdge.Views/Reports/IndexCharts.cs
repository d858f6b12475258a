using System.Globalization;
using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Verification;
using SolarEdge.Views.Reports.Charts;
using static SolarEdge.Views.Terminal.Presentation;

namespace SolarEdge.Views.Reports;

/// <summary>The clear-sky index as a histogram and a map. Power without a plant has none, and is mapped as it is.</summary>
internal sealed class IndexCharts(Page page, CheckedSeries series, MeasurementSky sky, TimeZoneInfo zone)
{
    private const int Bins = 32, MaxColumns = 172, Slots = 48, Night = -1, Flagged = -2, Empty = -3;
    private const double BinWidth = 0.05;

    /// <summary>Shares of full sun under which the index says more about the horizon than about the clouds.</summary>
    private const double HistogramSun = 0.1, MapSun = 0.02;

    private static readonly double[] ColourEdges = [0.2, 0.4, 0.6, 0.8, 1, 1.2];

    private readonly double? _nominal = sky.NominalOf(series.Variable);

    public void Write()
    {
        bool hasHistogram = _nominal is not null && WriteHistogram();
        WriteMap();
        if (_nominal is not null && !hasHistogram)
            page.Note("There is no histogram of the clear-sky index, since no value passed with the sun well above the horizon.");
    }

    private bool WriteHistogram()
    {
        double[] counts = new double[Bins];
        for (int i = 0; i < series.Values.Count; i++)
        {
            double clear = sky.ClearOver(series.Variable, series.Values[i].Interval);
            if (series.Flags[i] == FailedChecks.None && clear >= HistogramSun * _nominal)
                counts[(int)Math.Clamp(series.Values[i].Value / clear / BinWidth, 0, Bins - 1)]++;
        }
        double total = counts.Sum();
        if (total == 0)
            return false;
        var shares = Axis.Linear("Share of sunlit values, %", 0, 100 * counts.Max() / total);
        var plot = new Plot(Axis.Linear("Clear-sky index: measured / clear sky", 0, Bins * BinWidth, widen: false), shares);
        for (int bin = 0; bin < Bins; bin++)
            plot.Bar("c0", (bin + 0.07) * BinWidth, (bin + 0.93) * BinWidth, 0, 100 * counts[bin] / total);
        plot.Line("dash ink", "Clear sky", [1, 1], [0, shares.Max]);
        page.Figure("Clear-sky index", plot, "Clear weather should make a peak near 1; one far from it points "
            + (series.Variable == Variables.Ghi ? "to dirt, a wrong calibration or haze" : "to losses or a wrong site file")
            + ". The last bar holds all that is higher.");
        return true;
    }

    private void WriteMap()
    {
        int firstDay = int.MaxValue, lastDay = 0;
        double peak = 0;
        for (int i = 0; i < series.Values.Count; i++)
        {
            firstDay = Math.Min(firstDay, LocalDay.Of(series.Values[i].Interval.Start, zone).DayNumber);
            lastDay = Math.Max(lastDay, LocalDay.Of(series.Values[i].Interval.End.AddTicks(-1), zone).DayNumber);
            peak = Math.Max(peak, series.Flags[i] == FailedChecks.None ? series.Values[i].Value : 0);
        }
        int daysPerColumn = ((lastDay - firstDay) / MaxColumns) + 1, columns = ((lastDay - firstDay) / daysPerColumn) + 1;
        int[] classes = Array.ConvertAll(Gather(firstDay, daysPerColumn, columns, peak), ClassOf);
        var dates = Dates(firstDay, columns * daysPerColumn);

        Tick[] hours = [new(0, "00:00"), new(6, "06:00"), new(12, "12:00"), new(18, "18:00"), new(24, "24:00")];
        var plot = new Plot(dates, new($"Time, {zone.Id}", 0, 24, hours));
        for (int k = 0; k <= ColourEdges.Length; k++)
        {
            double scale = _nominal is null ? peak : 1;
            string Edge(int edge) => Number(scale * ColourEdges[edge], scale < 100 ? "0.##" : "#,0");
            Fill(k, "k" + Count(k),
                k == 0 ? $"Under {Edge(0)}" : k == ColourEdges.Length ? $"Over {Edge(k - 1)}" : $"{Edge(k - 1)}-{Edge(k)}");
        }
        Fill(Night, "night", "Little or no sun");
        Fill(Flagged, "bad", "Mostly flagged");
        page.Figure(_nominal is null ? "Power in kW by day and hour" : "Clear-sky index by day and hour", plot,
            "Weather makes upright stripes, shade makes level ones, and a wrong clock makes mornings and evenings unlike. "
            + $"Blank is missing.{(daysPerColumn > 1 ? $" A column is {Count(daysPerColumn)} days." : "")}");
        if (series.FlaggedCount > 0)
            WriteFlags(dates, firstDay, daysPerColumn, columns);

        void Fill(int kind, string colour, string name) =>
            plot.Cells(colour, name, columns, Slots, (column, slot) => classes[(column * Slots) + slot] == kind);
    }

    private void WriteFlags(Axis dates, int firstDay, int daysPerColumn, int columns)
    {
        double[] counts = new double[columns];
        for (int i = 0; i < series.Values.Count; i++)
        {
            if (series.Flags[i] != FailedChecks.None)
                counts[(LocalDay.Of(series.Values[i].Interval.Start, zone).DayNumber - firstDay) / daysPerColumn]++;
        }
        string span = daysPerColumn == 1 ? "a day" : $"in {Count(daysPerColumn)} days";
        var plot = new Plot(dates, Axis.Linear($"Flagged values {span}", 0, Math.Max(counts.Max(), 5)));
        for (int column = 0; column < columns; column++)
        {
            if (counts[column] > 0)
                plot.Bar("bad", (column + 0.05) * daysPerColumn, (column + 0.95) * daysPerColumn, 0, counts[column]);
        }
        page.Figure("When values were flagged", plot,
            "A lone tall bar is one event, and a run of bars a lasting fault. The command's CSV names each value and check.");
    }

    private Cell?[] Gather(int firstDay, int daysPerColumn, int columns, double peak)
    {
        var cells = new Cell?[columns * Slots];
        for (int i = 0; i < series.Values.Count; i++)
        {
            var (interval, value) = (series.Values[i].Interval, series.Values[i].Value);
            double clear = _nominal is null ? peak : sky.ClearOver(series.Variable, interval);
            bool isSunlit = _nominal is null ? value > MapSun * peak || sky.ZenithDeg(interval) < 90 : clear >= MapSun * _nominal;
            // A long row colours each half hour that it covers.
            int parts = (int)Math.Clamp(Math.Ceiling(interval.Length.TotalDays * Slots), 1, Slots);
            for (int part = 0; part < parts; part++)
            {
                var local = TimeZoneInfo.ConvertTime(interval.Start + (interval.Length * (part + 0.5) / parts), zone).DateTime;
                int column = Math.Clamp((DateOnly.FromDateTime(local).DayNumber - firstDay) / daysPerColumn, 0, columns - 1);
                var cell = cells[(column * Slots) + (local.Hour * 2) + (local.Minute / 30)] ??= new();
                cell.FlaggedExcess += series.Flags[i] == FailedChecks.None ? -1 : 1;
                if (series.Flags[i] == FailedChecks.None && isSunlit)
                    (cell.Value, cell.Clear) = (cell.Value + value, cell.Clear + clear);
            }
        }
        return cells;
    }

    private static int ClassOf(Cell? cell) => cell is null ? Empty
        : cell.FlaggedExcess >= 0 ? Flagged
        : cell.Clear == 0 ? Night
        : Array.FindLastIndex(ColourEdges, edge => cell.Value > edge * cell.Clear) + 1;

    private static Axis Dates(int firstDay, int days)
    {
        List<Tick> ticks = [];
        int everyDays = (days + 4) / 5, months = (days + 151) / 152;
        int everyMonths = months <= 4 ? months : months <= 6 ? 6 : (months + 11) / 12 * 12;
        for (int day = 0; day < days && firstDay + day <= DateOnly.MaxValue.DayNumber; day++)
        {
            var date = DateOnly.FromDayNumber(firstDay + day);
            bool startsMonths = date.Day == 1 && ((date.Year * 12) + date.Month - 1) % everyMonths == 0;
            if (days < 100 ? day % everyDays == everyDays / 2 : startsMonths)
                ticks.Add(new(day + 0.5, date.ToString(days < 100 ? "d MMM" : "MMM yyyy", CultureInfo.InvariantCulture)));
        }
        return new("Date", 0, days, ticks);
    }

    private sealed class Cell
    {
        public double Value { get; set; }

        public double Clear { get; set; }

        /// <summary>Flagged values less those that passed.</summary>
        public int FlaggedExcess { get; set; }
    }
}
