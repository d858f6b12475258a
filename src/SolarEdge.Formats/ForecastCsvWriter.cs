using System.Globalization;
using SolarEdge.Forecasting.Model;

namespace SolarEdge.Formats;

/// <summary>Writes forecasts of one variable as rows of issued, start, end, mean and quantiles.</summary>
/// <param name="fullScale">The size of the variable's large values, which are written to six digits.</param>
public sealed class ForecastCsvWriter(TextWriter output, double fullScale)
{
    private const int TimesLength = 3 * 21;
    private const int MaxNumberLength = 22;

    private readonly Precision precision = Precision.For(fullScale, digits: 6);
    private char[] row = [];

    /// <summary>Writes one row a step, after the header if this is the first forecast.</summary>
    public void Write(Forecast forecast, ForecastSeries series)
    {
        if (row.Length == 0)
        {
            var levels = forecast.Levels.Select(level => "q" + level.ToString("0.######", CultureInfo.InvariantCulture));
            output.Write($"issued,start,end,mean,{string.Join(',', levels)}\n");
            row = new char[TimesLength + (forecast.Levels.Count + 1) * MaxNumberLength];
        }
        int afterIssued = PutTime(0, forecast.Issued);
        for (int step = 0; step < series.Mean.Length; step++)
        {
            var start = forecast.Start.AddTicks(step * forecast.Step.Ticks);
            int length = PutTime(PutTime(afterIssued, start), start + forecast.Step);
            length = PutNumber(length, series.Mean[step]);
            foreach (float[] level in series.Quantiles)
                length = PutNumber(length, level[step]);
            row[length - 1] = '\n';
            output.Write(row, 0, length);
        }
    }

    private int PutTime(int at, DateTimeOffset time)
    {
        time.UtcDateTime.TryFormat(row.AsSpan(at), out int length, "s", CultureInfo.InvariantCulture);
        "Z,".CopyTo(row.AsSpan(at + length));
        return at + length + 2;
    }

    /// <summary>By integer arithmetic, since a backtest writes millions of numbers.</summary>
    private int PutNumber(int at, float value)
    {
        long units = precision.Units(value);
        if (units < 0)
            row[at++] = '-';
        var (whole, fraction) = Math.DivRem(Math.Abs(units), precision.Scale);
        whole.TryFormat(row.AsSpan(at), out int length, provider: CultureInfo.InvariantCulture);
        at += length;
        if (fraction > 0)
        {
            // The added scale keeps the leading zeros, and its own digit gives way to the point.
            (precision.Scale + fraction).TryFormat(row.AsSpan(at), out length, provider: CultureInfo.InvariantCulture);
            row[at] = '.';
            at += row.AsSpan(at, length).TrimEnd('0').Length;
        }
        row[at] = ',';
        return at + 1;
    }
}
