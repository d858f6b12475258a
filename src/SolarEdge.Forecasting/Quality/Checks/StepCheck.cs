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
        if (IsCode(row.Value) && RestsAfterLeap(row))
        {
            channel.Flag(1, FailedChecks.MissingCode);
            return FailedChecks.MissingCode;
        }
        // A failed row is no yardstick, so a lasting change of level costs one row.
        bool isStep = change > _limit && channel.Unbroken > 1 && channel[1].Passed
            && change > _limit * Math.Pow((double)row.Period.Seconds / Period.Minute, 0.25) && row.Period.Seconds <= Period.Hour;
        return isStep ? FailedChecks.Step : FailedChecks.None;
    }

    /// <summary>A true reading can equal a code. Power leaps anyway, so it must top the clear sky too.</summary>
    private bool IsOutOfPlace(in Row row, double change) =>
        IsLeap(row, change)
        && (row.Value < 0 || !channel.FollowsSun || (channel.IsPower ? row.Value > 1.05 * row.Clear : !SkyAllows(row)));

    private static bool IsLeap(in Row row, double change) => change > 0.02 * Math.Abs(row.Value);

    /// <summary>Whether the last hour was nearly as bright, or the row is long enough for the sky to have cleared.</summary>
    private bool SkyAllows(in Row row)
    {
        for (int age = 1; age < channel.Count && row.Period.Start - channel[age].Period.End < Period.Hour; age++)
        {
            if (channel[age].Passed && channel[age].Value >= 0.9 * row.Value)
                return true;
        }
        // Bright clouds lift even an hour's GHI past the clear sky. A plane that faces the sun needs less height of it.
        double mostOverClearGhi = channel.Variable switch { Variables.Ghi => 1.25, Variables.Dhi => 0.7, _ => 3 };
        return row.Period.Seconds > 5 * Period.Minute && row.Value <= mostOverClearGhi * row.Clear;
    }

    /// <summary>A sky that leaps to a value does not rest on it. Power may, at a limit of 999 kW.</summary>
    private bool RestsAfterLeap(in Row row) =>
        channel.IsIrradiance && channel.Count > 2 && row.Value == channel[1].Value
        && IsLeap(row, Math.Abs(row.Value - channel[2].Value));

    /// <summary>Codes that passed through single precision are no longer exact.</summary>
    private bool IsCode(double value) => (float)Math.Abs(value) switch
    {
        999 or 999.9f or 999.99f or 9999 or 9999.9f or 6999 or 7999 or 32767 or 32768 or 65535 => true,
        99 or 99.9f or 99.99f => value < 0 || channel.Variable is Variables.WindSpeed or Variables.TempModule,
        _ => false,
    };
}
