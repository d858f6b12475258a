namespace SolarEdge.Forecasting.Quality.Checks;

/// <summary>What the others saw in one hour, as clear-sky indices; NaN where there is no such witness.</summary>
internal readonly record struct Witnesses(double LowestPeer, double HighestPeer, int Peers, double Satellite, double Power);

/// <summary>
/// Compares a pyranometer with the other ones, the satellite and the plant. Snow, leaves and bad contacts make a sensor
/// read low, so the brighter witness is believed: low power may be an outage, and a dark satellite index snow on the
/// ground. Only two pyranometers that agree can show that a third reads high.
/// </summary>
internal sealed class WitnessCheck(Channel channel) : IPersistent
{
    private Mismatch _lastHour, _confirmed;

    /// <summary>Applies the last result to a new row, until the sensor recovers or the next hour is judged.</summary>
    public FailedChecks Check(in Row row) => _confirmed.Rejects(row) ? _confirmed.Failed : FailedChecks.None;

    /// <summary>It takes two hours in a row, and their rows are then flagged.</summary>
    public void Judge(long hour, double index, in Witnesses others)
    {
        Mismatch now = Compare(index, others);
        _confirmed = _lastHour.Failed != FailedChecks.None ? now : default;
        _lastHour = now;
        if (_confirmed.Failed == FailedChecks.None)
            return;
        long start = HourlyIndex.PeriodOf(hour - 1).Start;
        for (int age = 0; age < channel.Count && channel[age].Period.Start >= start; age++)
        {
            if (_confirmed.Rejects(channel[age]))
                channel.Revise(age, _confirmed.Failed);
        }
    }

    /// <summary>With the sun low, there is no evidence either way.</summary>
    public void Reset() => _lastHour = _confirmed = default;

    public void Persist(StateStream state) => state.Value(ref _lastHour).Value(ref _confirmed);

    private static Mismatch Compare(double index, in Witnesses others)
    {
        if (others.Peers > 1 && others.HighestPeer < 1.1 * others.LowestPeer && index > (1.3 * others.HighestPeer) + 0.05)
            return new(FailedChecks.Redundancy, 1.3 * others.HighestPeer, double.MaxValue);
        Mismatch mismatch = default;
        void Against(FailedChecks check, double witness, double least, double share)
        {
            double limit = share * Math.Min(witness, 1);
            if (witness > least && index < limit)
                mismatch = new(mismatch.Failed | check, double.MinValue, Math.Max(mismatch.HighIndex, limit));
        }
        Against(FailedChecks.Redundancy, others.LowestPeer, least: 0.2, share: 0.6);
        // A pyranometer that agrees outweighs the indirect witnesses.
        if (others.Peers > 0 && mismatch.Failed == FailedChecks.None)
            return mismatch;
        Against(FailedChecks.AgainstPower, others.Power, least: 0.5, share: 0.35);
        // The satellite misses some fog and low cloud, which the plant does not.
        if (!(others.Power < 0.5))
            Against(FailedChecks.AgainstSatellite, others.Satellite, least: 0.8, share: 0.25);
        return mismatch;
    }

    private readonly record struct Mismatch(FailedChecks Failed, double LowIndex, double HighIndex)
    {
        public bool Rejects(in Row row) =>
            Failed != FailedChecks.None && row.Clear > 0 && row.Index > LowIndex && row.Index < HighIndex;
    }
}
