namespace SolarEdge.Forecasting.Quality.Checks;

/// <summary>
/// The BSRN's comparisons of global, direct and diffuse irradiance (Long and Dutton 2002). They do not say which is wrong.
/// Trackers and shade rings fail far more often than a fixed pyranometer, so GHI is blamed only if it made the jump.
/// </summary>
internal sealed class ComponentCheck
{
    private Channel? _ghi, _dni, _dhi;
    private (long End, double GhiWm2, double SumWm2) _previous;
    private bool _wasFailing, _blamesGhi;

    /// <summary>Call it with each channel's newest row. The last of a period's three components sets it off.</summary>
    public void Check(Channel channel, RowSky sky)
    {
        if (channel.IsGhi)
            _ghi = _ghi is null || channel.Sensor == _dhi?.Sensor || IsBehind(_ghi, sky) ? channel : _ghi;
        else if (channel.Variable == Variables.Dni)
            _dni = channel;
        else if (channel.Variable == Variables.Dhi)
            _dhi = channel;
        if (_ghi is null || _dni is null || _dhi is null || (channel != _ghi && channel != _dni && channel != _dhi)
            || !IsReady(_ghi, sky) || !IsReady(_dni, sky) || !IsReady(_dhi, sky))
            return;

        double ghi = _ghi[0].Value, dhi = _dhi[0].Value, sum = dhi + (_dni[0].Value * sky.CosZenith);
        bool isHighSun = sky.CosZenith > 0.259;
        // The sun's table moves in steps of five minutes, which is up to 0.01 in the cosine.
        double tolerance = ((isHighSun ? 0.08 : 0.15) * sum) + (0.01 * _dni[0].Value);
        bool fails = (Math.Max(sum, ghi) > 50 && Math.Abs(ghi - sum) > Math.Max(tolerance, 10))
            || (ghi > 50 && dhi > (isHighSun ? 1.05 : 1.10) * ghi);
        if (fails && !_wasFailing)
        {
            _blamesGhi = _previous.End == sky.Period.Start
                && Math.Abs(ghi - _previous.GhiWm2) > 2 * Math.Abs(sum - _previous.SumWm2) && Math.Abs(ghi - sum) > 2 * tolerance;
        }
        (_previous, _wasFailing) = ((sky.Period.End, ghi, sum), fails);
        if (!fails)
            return;
        foreach (Channel suspect in _blamesGhi ? (ReadOnlySpan<Channel>)[_ghi] : [_dni, _dhi])
        {
            if (suspect == channel)
                suspect.Flag(0, FailedChecks.Consistency);
            else
                suspect.Revise(0, FailedChecks.Consistency);
        }
    }

    public void Persist(StateStream state, List<Channel> channels)
    {
        Channel? Pass(Channel? channel) => channels.ElementAtOrDefault(state.Pass(channels.IndexOf(channel!)));
        (_ghi, _dni, _dhi) = (Pass(_ghi), Pass(_dni), Pass(_dhi));
        state.Value(ref _previous).Value(ref _wasFailing).Value(ref _blamesGhi);
    }

    private static bool IsBehind(Channel channel, RowSky sky) => channel[0].Period.End < sky.Period.Start;

    private static bool IsReady(Channel channel, RowSky sky) => channel[0].Period == sky.Period && channel[0].Passed;
}
