using SolarEdge.Physics.Plants;

namespace SolarEdge.Forecasting.Plants;

/// <summary>
/// The share of the plant that is known to work: by the site file's dates, and by what each inverter reports. It also splits
/// the plant's power among its inverters and arrays.
/// </summary>
internal sealed class PlantParts : IPersistent
{
    /// <summary>In hours of full sun: a few days.</summary>
    private const double MemoryHours = 15;

    /// <summary>Under less light, inverters sleep.</summary>
    private const double WakingWm2 = 100;

    private const long PatienceSeconds = 30 * Period.Minute;

    private readonly SiteSky _sky;
    private readonly Plant _plant;
    private readonly PlantModel[] _arrayModels;
    private readonly int[] _inverterOf;
    private readonly bool[] _isArrayOfLargest;
    private readonly Reports[] _reports;
    private readonly bool _hasDates;

    /// <summary>The period of the inverters' rows that have not been summed yet.</summary>
    private Period? _open;

    public PlantParts(Plant plant, SiteSky sky)
    {
        (_sky, _plant) = (sky, plant);
        _arrayModels = [.. plant.Arrays.Select(array => new PlantModel(
            plant with { Inverters = [new(array.InverterId, 1.2 * array.DcKw)], Arrays = [array] }, sky.Sun.Location))];
        _inverterOf = [.. plant.Arrays.Select(array => IndexOf(array.InverterId))];
        _isArrayOfLargest = [.. plant.Arrays.Select(plant.AtItsLargest().Arrays.Contains)];
        _reports = new Reports[plant.Inverters.Count];
        _hasDates = plant.Arrays.Any(array => (array.From ?? array.Until) is not null)
            || plant.Inverters.Any(inverter => (inverter.From ?? inverter.Until) is not null);
    }

    public bool HasFaultyInverter => Array.Exists(_reports, report => report.FaultSince is not null);

    private bool IsWhole => !_hasDates && Array.TrueForAll(_reports, report => (report.FaultSince ?? report.LostSince) is null);

    public void Observe(string inverterId, string variable, Period period, double value)
    {
        if (IndexOf(inverterId) is not (>= 0 and var i))
            return;
        if (variable == Variables.InverterOutage)
        {
            _reports[i].FaultUntil = value > 0.5 ? period.End : 0;
            return;
        }
        (_reports[i].Period, _reports[i].Kw, _open) = (period, value, period);
    }

    /// <summary>Closes the rows that have come, and returns their sum with the share of the plant that it is of.</summary>
    /// <param name="metered">The period of the plant's own latest row, which speaks for an inverter that is silent.</param>
    public (Period Period, double Kw, double Share)? TakeSum(Period metered)
    {
        if (_open is not { } period)
            return null;
        _open = null;
        bool isLit = _sky.ClearGhi.Mean(period) > WakingWm2;
        for (int i = 0; i < _reports.Length; i++)
        {
            ref Reports report = ref _reports[i];
            bool isHeard = report.Period == period, exists = _plant.Inverters[i].ExistsAt(period.Start);
            bool isWorking = isHeard && report.Kw > 0.02 * _plant.Inverters[i].AcKw;
            if (isWorking || !exists || (isHeard && isLit && report.FaultUntil < period.End))
                report.FaultSince = null;
            else if (report.FaultUntil >= period.End)
                report.FaultSince ??= period.Start;
            report.LostSince = isHeard || !exists || metered == period || report.FaultSince is not null ? null
                : report.LostSince ?? (isLit ? period.Start : null);
        }
        bool Counts(int i) => _reports[i].Period == period && _reports[i].FaultSince is null;
        double sumKw = Enumerable.Range(0, _reports.Length).Where(Counts).Sum(i => _reports[i].Kw);
        float index = (float)Math.Clamp(sumKw / Math.Max(_sky.Plant!.ClearPower.Mean(period), 1e-9), 0.1, 1);
        LearnGains(period, index, sumKw, Counts);
        return (period, sumKw, Share(period, index, Counts));
    }

    /// <summary>The share of the plant's power that the parts give which are there and not in fault.</summary>
    /// <param name="index">Roughly, the sky's clear-sky index: arrays that face apart differ less under cloud.</param>
    public double Share(Period period, float index) =>
        IsWhole ? 1 : Share(period, index, i => _reports[i].FaultSince is null);

    /// <summary>
    /// For a step of a forecast: the share if all parts work, if those in doubt do not, and the chance of the latter.
    /// </summary>
    public (double Whole, double Reduced, float Chance) Outlook(Period step, long now, float index) =>
        IsWhole ? (1, 1, 0) : (
            Share(step, index, _ => true), Share(step, index, i => ChanceOut(i, step, now) == 0),
            Enumerable.Range(0, _reports.Length).Max(i => ChanceOut(i, step, now)));

    public double AcLimitKw(long time) => _hasDates ? _plant.At(time).AcLimitKw : _plant.AcLimitKw;

    /// <param name="meanKw">The plant's, by step.</param>
    public PowerSplit Split(Period first, long now, float[] meanKw)
    {
        var inverters = _plant.Inverters.ToDictionary(inverter => inverter.Id, _ => new float[meanKw.Length]);
        var arrays = _plant.Arrays.ToDictionary(array => array.Id, _ => new float[meanKw.Length]);
        for (int s = 0; s < meanKw.Length; s++)
        {
            if (meanKw[s] <= 0)
                continue;
            Period step = first.Shifted(s * first.Seconds);
            float index = (float)Math.Clamp(meanKw[s] / _sky.Plant!.ClearPower.Mean(step), 0.1, 1);
            double[] arrayKw = arrays.Count == 1 ? [1] : ArrayKw(step, index, Exists(step), i => 1 - ChanceOut(i, step, now));
            for (int a = 0; a < arrayKw.Length && arrayKw.Sum() is > 0 and var total; a++)
            {
                float kw = arrays[_plant.Arrays[a].Id][s] = (float)(meanKw[s] * arrayKw[a] / total);
                inverters[_plant.Arrays[a].InverterId][s] += kw;
            }
        }
        return new(inverters, arrays);
    }

    public IEnumerable<Alert> Alerts(long now) =>
        from part in _plant.Inverters.Zip(_reports)
        let since = (part.Second.FaultSince ?? part.Second.LostSince) + PatienceSeconds
        where since <= now
        select PlantAlerts.Inverter(part.First.Id, since.Value, isInFault: part.Second.FaultSince is not null);

    public void Persist(StateStream state) => state.Values(_reports).Value(ref _open);

    private int IndexOf(string inverterId) =>
        _plant.Inverters.Index().FirstOrDefault(inverter => inverter.Item.Id == inverterId, (-1, null!)).Index;

    /// <summary>An inverter that cannot be reached is as likely to have lost its link as its power.</summary>
    private float ChanceOut(int inverter, Period step, long now) => _reports[inverter] switch
    {
        { FaultSince: { } since } => OutageSurvival.Chance(since, now, step),
        { LostSince: { } since } when now - since >= PatienceSeconds => OutageSurvival.Chance(since, now, step) / 2,
        _ => 0,
    };

    private Func<int, bool> Exists(Period period) =>
        a => _plant.Arrays[a].ExistsAt(period.Centre) && _plant.Inverters[_inverterOf[a]].ExistsAt(period.Centre);

    private double Share(Period period, float index, Func<int, bool> counts) =>
        ArrayKw(period, index, Exists(period), i => counts(i) ? 1 : 0).Sum()
        / ArrayKw(period, index, a => _isArrayOfLargest[a], _ => 1).Sum();

    /// <summary>What each array gives through its inverter, by the model and by the inverter's record.</summary>
    private double[] ArrayKw(Period period, float index, Func<int, bool> isThere, Func<int, double> inverterWeight)
    {
        double[] arrayKw = new double[_arrayModels.Length], inverterKw = new double[_reports.Length];
        double ghiWm2 = index * _sky.ClearGhi.Mean(period);
        for (int a = 0; a < arrayKw.Length; a++)
        {
            if (!isThere(a))
                continue;
            double kw = _arrayModels[a].AcPowerKw(
                _arrayModels[a].GeometryAt(_sky.Sun.At(period.Centre)), ghiWm2, PlantResponse.TypicalTempAirC,
                PlantResponse.TypicalWindSpeedMs);
            // In twilight the model gives nothing, and the arrays' sizes decide.
            inverterKw[_inverterOf[a]] += arrayKw[a] = kw + (0.002 * _plant.Arrays[a].DcKw);
        }
        for (int a = 0; a < arrayKw.Length; a++)
        {
            int i = _inverterOf[a];
            arrayKw[a] *= inverterWeight(i) * Math.Min(_reports[i].Gain, _plant.Inverters[i].AcKw / inverterKw[i]);
        }
        return arrayKw;
    }

    private void LearnGains(Period period, float index, double sumKw, Func<int, bool> counts)
    {
        double hours = sumKw / _sky.Plant!.RatedKw * period.Seconds / Period.Hour;
        if (hours <= 0)
            return;
        double[] arrayKw = ArrayKw(period, index, Exists(period), i => counts(i) ? 1 : 0);
        foreach (var arrays in arrayKw.Index().GroupBy(array => _inverterOf[array.Index], array => array.Item))
        {
            if (arrays.Sum() is not (> 0 and var modelledKw))
                continue;
            double excess = (_reports[arrays.Key].Kw / sumKw * arrayKw.Sum() / modelledKw) - 1;
            _reports[arrays.Key].LogGain += Math.Min(hours / MemoryHours, 0.5) * Math.Clamp(excess, -1, 1);
            _reports[arrays.Key].LogGain = Math.Clamp(_reports[arrays.Key].LogGain, -3, 1);
        }
    }

    /// <summary>What one inverter has lately said.</summary>
    private struct Reports
    {
        public Period Period;
        public double Kw;
        public long FaultUntil;
        public long? FaultSince;
        public long? LostSince;

        /// <summary>How far its share of the plant's power differs from the model's.</summary>
        public double LogGain;

        public readonly double Gain => Math.Exp(LogGain);
    }
}
