using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Satellite;

/// <summary>
/// Finds a source whose maps cannot be the sky: black, frozen, or dull for hours while the pyranometer is in the sun.
/// </summary>
internal sealed class MapCheck(string source, SiteSky sky, MeasuredSeries pyranometer) : IPersistent
{
    private const double HighSunWm2 = 200;

    /// <summary>A gap in the clouds can light the sensor under a dull pixel, but not for this much sunshine in a row.</summary>
    private const long ContradictedSeconds = 6 * Period.Hour;

    private readonly Queue<(Period Period, float Index)> _unchecked = new();
    private long _dullSeconds;
    private long _hash;

    public Alert? Alert { get; private set; }

    /// <summary>Whether a map may be used.</summary>
    public bool Admit(SatelliteProduct product, IndexMap map)
    {
        long hash = 0;
        bool isUniform = true;
        foreach (float value in product.Values)
        {
            hash = (31 * hash) + BitConverter.SingleToInt32Bits(value);
            isUniform &= float.IsNaN(value) || float.IsNaN(product.Values[0]) || value == product.Values[0];
        }
        (bool isFrozen, _hash) = (hash == _hash && !isUniform, hash);
        var period = Period.Around(map.Time, 30 * Period.Minute);
        if (sky.ClearGhi.Mean(period) < HighSunWm2)
            return Alert is null;
        Compare(period, MapSample.Around(map, 0, 0, 6).Mean);

        (AlertKind Kind, string Message)? fault =
            !Array.Exists(map.Indices, index => index > 0.01)
                ? (AlertKind.Dark, "Its maps are black by day. Check the provider, and their quantity and unit.")
            : isFrozen ? (AlertKind.Stuck, "It sends the same map under new times. Check the provider, and any cache.")
            : _dullSeconds >= ContradictedSeconds
                ? (AlertKind.Scale, "Its maps have been dull for hours while the pyranometer was in the sun. It may take snow "
                    + "on the ground for cloud; otherwise check their quantity, their unit and their place.")
            : null;
        Alert = fault is not var (kind, message) ? null
            : Alert ?? new(kind, source, Variables.Ghi, product.Available, message)
            {
                Subject = AlertSubject.SatelliteSource,
                IsSetAside = true,
            };
        return Alert is null;
    }

    public void Persist(StateStream state)
    {
        state.Queue(_unchecked).Value(ref _dullSeconds).Value(ref _hash);
        Alert = Alert.PersistedIfAny(Alert, state);
    }

    private void Compare(Period period, float index)
    {
        if (_unchecked.Count == 0 || _unchecked.Last().Period.End <= period.Start)
            _unchecked.Enqueue((period, index));
        // The pyranometer's rows may be an hour long, and come after the map.
        while (_unchecked.Peek().Period.End + Period.Hour <= period.Start)
        {
            (Period past, float seen) = _unchecked.Dequeue();
            float measured = Math.Min(pyranometer.Outcome(past), 1);
            if (measured > 0.7 || seen > 0.7)
                _dullSeconds = seen < 0.6 * measured ? _dullSeconds + past.Seconds : 0;
        }
    }
}
