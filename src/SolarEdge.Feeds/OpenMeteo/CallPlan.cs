using SolarEdge.Feeds.Web;

namespace SolarEdge.Feeds.OpenMeteo;

/// <summary>Shares a day's calls among the sources. A map serves for hours and a run for days, so weather comes first.</summary>
internal sealed class CallPlan(int callsPerDay, TimeProvider clock)
{
    /// <summary>The rest is left for restarts and retries.</summary>
    private const double PlannedShare = 0.9;

    private readonly Lock _gate = new();
    private readonly Dictionary<IFeedSource, double> _wantedForWeather = [], _wantedForMaps = [];
    private (DateTimeOffset DayEnd, double Calls) _spentOnMaps;

    private DateTimeOffset DayEnd => CallBudget.EndOf(TimeSpan.FromDays(1), clock.GetUtcNow());

    private double SpentOnMapsToday => _spentOnMaps.DayEnd == DayEnd ? _spentOnMaps.Calls : 0;

    /// <returns>The factor by which the source must lengthen its interval to stay within a day's calls.</returns>
    public double Stretch(IFeedSource source, Api api, double wantedCallsPerDay)
    {
        lock (_gate)
        {
            bool isMap = api == Api.Satellite;
            (isMap ? _wantedForMaps : _wantedForWeather)[source] = wantedCallsPerDay;
            double planned = PlannedShare * callsPerDay, weather = _wantedForWeather.Values.Sum();
            return Math.Max(1, isMap ? _wantedForMaps.Values.Sum() / Math.Max(planned - weather, 1) : weather / planned);
        }
    }

    /// <summary>Longer intervals do not suffice, since one round of a fleet's maps can cost more than a day allows.</summary>
    /// <exception cref="WebFailure">Weather needs these calls.</exception>
    public void CheckRoomForMaps(double calls)
    {
        lock (_gate)
        {
            if (SpentOnMapsToday + calls <= callsPerDay - (_wantedForWeather.Values.Sum() / PlannedShare))
                return;
        }
        throw new WebFailure(
            $"The rest of today's {callsPerDay} calls is kept for weather. Lower pixels, or raise calls_per_month to the plan's.")
        {
            NotBefore = DayEnd,
        };
    }

    public void SpendOnMaps(double calls)
    {
        lock (_gate)
            _spentOnMaps = (DayEnd, SpentOnMapsToday + calls);
    }
}
