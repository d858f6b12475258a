using System.Globalization;

namespace SolarEdge.Formats;

/// <summary>Writes forecasts of one variable as rows of issued, start, end, mean and quantiles.</summary>
/// <param name="fullScale">The size of the variable's large values, which are written to six digits.</param>
public sealed class ForecastCsvWriter(TextWriter output, double fullScale)
{
    private const int TimesLength = 3 * 21;
    private const int MaxNumberLength = 22;

    private readonly Precision _precision = Precision.For(fullScale, digits: 6);
    private char[] _row = [];

    /// <summary>Writes one row a step, after the header if this is the first forecast.</summary>
    public void Write(Forecast forecast, ForecastSeries series)
    {
        if (_row.Length == 0)
        {
            output.Write($"issued,start,end,mean,{string.Join(',', forecast.Levels.Select(ColumnOf))}\n");
            _row = new char[TimesLength + (forecast.Levels.Count + 1) * MaxNumberLength];
        }
        int afterIssued = PutTime(0, forecast.Issued);
        for (int step = 0; step < series.Mean.Length; step++)
        {
            var start = forecast.Start.AddTicks(step * forecast.Step.Ticks);
            int length = PutTime(PutTime(afterIssued, start), start + forecast.Step);
            length = PutNumber(length, series.Mean[step]);
            foreach (float[] level in series.Quantiles)
                length = PutNumber(length, level[step]);
            _row[length - 1] = '\n';
            output.Write(_row, 0, length);
        }
    }

    /// <summary>The value that a reader of the file gets.</summary>
    public double AsWritten(float value) => _precision.Cut(value);

    internal static string ColumnOf(double level) => "q" + level.ToString("0.######", CultureInfo.InvariantCulture);

    private int PutTime(int at, DateTimeOffset time)
    {
        time.UtcDateTime.TryFormat(_row.AsSpan(at), out int length, "s", CultureInfo.InvariantCulture);
        "Z,".CopyTo(_row.AsSpan(at + length));
        return at + length + 2;
    }

    /// <summary>By integer arithmetic, since a backtest writes millions of numbers.</summary>
    private int PutNumber(int at, float value)
    {
        long units = _precision.Units(value);
        if (units < 0)
            _row[at++] = '-';
        var (whole, fraction) = Math.DivRem(Math.Abs(units), _precision.Scale);
        whole.TryFormat(_row.AsSpan(at), out int length, provider: CultureInfo.InvariantCulture);
        at += length;
        if (fraction > 0)
        {
            // The added scale keeps the leading zeros, and its own digit gives way to the point.
            (_precision.Scale + fraction).TryFormat(_row.AsSpan(at), out length, provider: CultureInfo.InvariantCulture);
            _row[at] = '.';
            at += _row.AsSpan(at, length).TrimEnd('0').Length;
        }
        _row[at] = ',';
        return at + 1;
    }
}
