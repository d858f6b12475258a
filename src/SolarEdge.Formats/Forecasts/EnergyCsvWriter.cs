using System.Globalization;
using SolarEdge.Forecasting.Scenarios;

namespace SolarEdge.Formats;

/// <summary>Writes forecasts of a day's energy, each beside what was measured.</summary>
public sealed class EnergyCsvWriter(TextWriter output)
{
    private bool _hasHeader;

    public void Write(DateTimeOffset issued, DayEnergy day, IReadOnlyList<double> levels, double? measured)
    {
        if (!_hasHeader)
            output.Write($"issued,date,start,end,measured,mean,{string.Join(',', levels.Select(ForecastCsvWriter.ColumnOf))}\n");
        _hasHeader = true;
        var energy = day.Energy;
        string[] cells =
        [
            Timestamp.Format(issued), day.Date.ToString("O", CultureInfo.InvariantCulture),
            Timestamp.Format(energy.Window.Start), Timestamp.Format(energy.Window.End),
            measured is { } value ? Number(value) : "", Number(energy.Mean), .. energy.Quantiles.Select(Number),
        ];
        output.Write(string.Join(',', cells) + "\n");
    }

    private static string Number(double value) => value.ToString("0.###", CultureInfo.InvariantCulture);
}
