namespace SolarEdge.Service.Sensors;

/// <summary>One sensor's place in the order of its bus.</summary>
internal sealed class PollTurn(SensorSettings sensor)
{
    public SensorSettings Sensor => sensor;

    public DateTimeOffset Due { get; set; }

    /// <summary>When its last poll was given up; null if that was answered.</summary>
    public DateTimeOffset? GivenUp { get; set; }

    /// <summary>The health that the log last told of.</summary>
    public Health Logged { get; set; } = Health.Waiting;

    /// <summary>
    /// The one that has been due longest. But sensors that answer get a turn between any two timeouts, or a line full of
    /// sleeping inverters would cost its pyranometer whole minutes.
    /// </summary>
    public static PollTurn Next(PollTurn[] turns, DateTimeOffset now)
    {
        var heldUpUntil = turns.Max(turn => turn.GivenUp);
        return Array.Find(turns, turn => turn.WaitAt(now) <= TimeSpan.Zero && turn.GivenUp is null && turn.Due <= heldUpUntil)
            ?? turns.MinBy(turn => turn.WaitAt(now))!;
    }

    /// <summary>A wait of over a minute means that the clock was set back, and is not sat out.</summary>
    public TimeSpan WaitAt(DateTimeOffset now) => Due - now > MinuteAverager.Period ? TimeSpan.Zero : Due - now;
}
