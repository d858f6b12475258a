namespace SolarEdge.Forecasting.Quality;

/// <summary>The latest rows of one variable from one sensor.</summary>
internal sealed class Channel(string sensor, string variable, PlantResponse? plant, Action<Revision> revised) : IPersistent
{
    /// <summary>How far hindsight reaches: over eight hours of one-minute rows.</summary>
    private const int Capacity = 512;

    private const double DailyPeakRetention = 0.98;

    private readonly Row[] _rows = new Row[Capacity];
    private int _newest;

    public string Sensor => sensor;

    public string Variable => variable;

    public bool IsGhi { get; } = variable == Variables.Ghi;

    public bool IsPower { get; } = variable == Variables.PowerKw;

    public bool IsIrradiance { get; } = variable is Variables.Ghi or Variables.Dni or Variables.Dhi or Variables.Poa;

    public bool FollowsSun => IsPower || IsIrradiance;

    /// <summary>The value in full sun, of a variable that follows the sun.</summary>
    public double Nominal => !IsPower ? 1000 : plant?.RatedKw ?? Peak;

    /// <summary>The highest value of the last weeks that passed.</summary>
    public double Peak { get; private set; }

    /// <summary>The end of the latest row in which the site reported curtailment, under which power may rest anywhere.</summary>
    public long CurtailedUntil { get; set; }

    public int Count { get; private set; }

    /// <summary>How many of the latest rows follow each other without a gap, and are of one length.</summary>
    public int Unbroken { get; private set; }

    /// <summary>The newest row has the age 0.</summary>
    public ref Row this[int age] => ref _rows[(_newest - age) & (Capacity - 1)];

    public void Add(in Row row)
    {
        Period last = this[0].Period;
        // Some loggers' stamps jitter by a second or two.
        long slack = last.Seconds / 10;
        bool follows = Math.Abs(row.Period.Start - last.End) <= slack && Math.Abs(row.Period.Seconds - last.Seconds) <= slack;
        Unbroken = follows ? Math.Min(Unbroken + 1, Capacity) : 1;
        Count = Math.Min(Count + 1, Capacity);
        // By now, a spike has been recognised.
        if (this[4].Passed)
            Peak = Math.Max(Peak, this[4].Value);
        _newest = (_newest + 1) & (Capacity - 1);
        this[0] = row;
    }

    public void EndDay() => Peak *= DailyPeakRetention;

    /// <summary>Flags a row. The newest one's flags have not been told to anyone yet; an older one's are revised.</summary>
    public void Flag(int age, FailedChecks check)
    {
        ref Row row = ref this[age];
        if (age >= Count || (row.Failed & check) == check)
            return;
        if (age > 0)
            revised(new(row.Serial, variable, row.Period, row.Value, row.Failed, check));
        row.Failed |= check;
    }

    /// <summary>Flags the latest rows, oldest first.</summary>
    public void FlagLatest(int count, FailedChecks check)
    {
        for (int age = Math.Min(count, Count) - 1; age >= 0; age--)
            Flag(age, check);
    }

    /// <summary>Flags a row whose flags have been told, even if it is the newest.</summary>
    public void Revise(int age, FailedChecks check)
    {
        Row row = this[age];
        if (age == 0 && (row.Failed & check) != check)
            revised(new(row.Serial, variable, row.Period, row.Value, row.Failed, check));
        Flag(age, check);
    }

    public void Persist(StateStream state) => (Peak, CurtailedUntil, Count, Unbroken) =
        state.Values(_rows).Value(ref _newest).Pass((Peak, CurtailedUntil, Count, Unbroken));
}
