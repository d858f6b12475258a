using SolarEdge.Physics;
using SolarEdge.Simulation;
using SolarEdge.Testing;

namespace SolarEdge.Benchmarks.Studies.Fleet;

/// <summary>A simulated Open-Meteo in which each place has weather of its own, with the members of the default models.</summary>
internal sealed class FleetWeather : IDisposable
{
    public const string LargestSource = "open-meteo-ensemble.ecmwf_ifs025_ensemble";
    public const int Sources = 3;

    private const int EcmwfMembers = 51, GefsMembers = 31;

    private readonly SimulatedOpenMeteo _service = new(TimeProvider.System);
    private readonly LoopbackWeb _web;

    /// <summary>Its first hour is the one that a reply stamps at midnight.</summary>
    private readonly DateTimeOffset _run = new DateTimeOffset(TimeProvider.System.GetUtcNow().Date, TimeSpan.Zero).AddHours(-1);

    /// <summary>A repeated poll is answered from here, so that the simulation's time is not taken for the feed's.</summary>
    private readonly Dictionary<Uri, LoopbackWeb.Reply> _replies = [];

    private (Location? Place, float[][] Members) _latest;

    public FleetWeather()
    {
        _service.Ghi = cell =>
        {
            var place = new Location(cell.Latitude, cell.Longitude);
            if (_latest.Place != place || _latest.Members.Length != _service.Members)
                _latest = (place, GhiOf(place, _service.Members));
            return HourEnding(cell.Stamp, _latest.Members[cell.Member]);
        };
        _web = new(Answer);
    }

    public string Url => _web.Url;

    public int Requests => _web.Requests.Count;

    /// <summary>What <see cref="LargestSource"/> says of a place, as [member][step].</summary>
    public IEnumerable<float[]> Expected(Location place, DateTimeOffset start, int steps) => GhiOf(place, EcmwfMembers)
        .Select(member => Enumerable.Range(1, steps).Select(step => HourEnding(start.AddHours(step), member)).ToArray());

    public void Dispose() => _web.Dispose();

    private LoopbackWeb.Reply Answer(Uri request)
    {
        _service.Members = request.Query.Contains("ecmwf") ? EcmwfMembers : request.Query.Contains("gefs") ? GefsMembers : 1;
        return _replies.TryGetValue(request, out var reply) ? reply : _replies[request] = _service.Answer(request);
    }

    private float[][] GhiOf(Location place, int members)
    {
        var sky = new SimulatedSky(place, seed: (int)((place.LatitudeDeg * 1000 + place.LongitudeDeg) * 100));
        return new SimulatedEnsemble(sky, members).Run(_run, _run).Variables["ghi"];
    }

    /// <summary>In whole W/m², as Open-Meteo gives it. After a midnight, the run repeats.</summary>
    private float HourEnding(DateTimeOffset stamp, float[] member) =>
        MathF.Round(member[((int)(stamp - _run).TotalHours - 1) % member.Length]);
}
