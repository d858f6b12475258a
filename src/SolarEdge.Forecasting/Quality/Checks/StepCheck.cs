namespace SolarEdge.Forecasting.Quality.Checks;

/// <summary>Changes from one row to the next that nature does not make.</summary>
internal sealed class StepCheck(Channel channel)
{
    /// <summary>The largest change in a minute. It grows with the fourth root of a row's length.</summary>
    private readonly double _limit = channel.Variable switch
    {
        Variables.Ghi or Variables.Dhi => 1000,
        Variables.TempAir or Variables.TempDew => 6,
        Variables.TempModule => 20,
        Variables.Pressure => 5,
        Variables.RelativeHumidity => 30,
        Variables.WindSpeed => 20,
        _ => double.PositiveInfinity,
    };

    public FailedChecks Check()
    {
        ref Row row = ref channel[0];
        double change = channel.Count > 1 ? Math.Abs(row.Value - channel[1].Value) : 0;
        if (IsCode(row.Value) && (channel[1].Failed.HasFlag(FailedChecks.MissingCode) || IsOutOfPlace(row, change)))
            return FailedChecks.MissingCode;
        // A failed row is no yardstick, so a lasting change of level costs one row.
        bool isStep = change > _limit && channel.Unbroken > 1 && channel[1].Passed
            && change > _limit * Math.Pow((double)row.Period.Seconds / Period.Minute, 0.25) && row.Period.Seconds <= Period.Hour;
        return isStep ? FailedChecks.Step : FailedChecks.None;
    }

    /// <summary>A true reading can equal a code. Power and long rows leap anyway, so they must top the clear sky too.</summary>
    private bool IsOutOfPlace(in Row row, double change) =>
        change > 0.02 * Math.Abs(row.Value)
        && (row.Value < 0 || row.Value > 1.05 * row.Clear || !channel.FollowsSun
            || (channel.IsIrradiance && row.Period.Seconds <= 5 * Period.Minute));

    /// <summary>Codes that passed through single precision are no longer exact.</summary>
    private bool IsCode(double value) => (float)Math.Abs(value) switch
    {
        999 or 999.9f or 999.99f or 9999 or 9999.9f or 6999 or 7999 or 32767 or 32768 or 65535 => true,
        99 or 99.9f or 99.99f => value < 0 || channel.Variable is Variables.WindSpeed or Variables.TempModule,
        _ => false,
    };
}
