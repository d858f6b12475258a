namespace SolarEdge.Forecasting.Verification;

/// <summary>Which rows are scored, and how they are grouped. A row's lead runs from the issue time to its step's end.</summary>
public sealed record VerificationOptions
{
    /// <summary>A step that has begun holds what was already measured. This allows for an issue just past its start.</summary>
    private const long MostSecondsGone = 60;

    /// <summary>Steps that start at or after this.</summary>
    public DateTimeOffset From { get; init; } = DateTimeOffset.MinValue;

    /// <summary>Steps that start before this.</summary>
    public DateTimeOffset To { get; init; } = DateTimeOffset.MaxValue;

    /// <summary>Leads over this.</summary>
    public TimeSpan MinLead { get; init; }

    /// <summary>Leads up to and including this.</summary>
    public TimeSpan MaxLead { get; init; } = TimeSpan.MaxValue;

    /// <summary>The width of each group of leads; null for groups that widen with the lead.</summary>
    public TimeSpan? LeadStep { get; init; }

    public bool IncludeNight { get; init; }

    /// <summary>Keeps one forecast of each daylight step, for <see cref="Verifier.PickDays"/>.</summary>
    public bool KeepDays { get; init; }

    /// <summary>The bootstrap's seed.</summary>
    public ulong Seed { get; init; } = 1;

    internal bool Selects(long issued, Period step) =>
        step.Start >= From.ToUnixTimeSeconds() && step.Start < To.ToUnixTimeSeconds()
        && issued - step.Start <= MostSecondsGone
        && step.End - issued > MinLead.TotalSeconds && step.End - issued <= MaxLead.TotalSeconds;
}
