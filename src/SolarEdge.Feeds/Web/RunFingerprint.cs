using SolarEdge.Forecasting.Model;

namespace SolarEdge.Feeds.Web;

/// <summary>
/// A hash of each step of a product. Web services name no run, so a run is known again by its values, also after its
/// first steps have passed.
/// </summary>
internal sealed class RunFingerprint
{
    private readonly DateTimeOffset _end;
    private readonly TimeSpan _step;
    private readonly int[] _steps;

    public RunFingerprint(WeatherProduct product)
    {
        float[][] series = [.. product.Variables.Values.SelectMany(members => members)];
        _steps = new int[series[0].Length];
        for (int step = 0; step < _steps.Length; step++)
        {
            var hash = new HashCode();
            foreach (float[] values in series)
                hash.Add(values[step]);
            _steps[step] = hash.ToHashCode();
        }
        (_step, _end) = (product.Step, product.Start + (_steps.Length * product.Step));
    }

    public bool Repeats(RunFingerprint? earlier) =>
        earlier is not null && (_end, _step) == (earlier._end, earlier._step) && earlier._steps.AsSpan().EndsWith(_steps);
}
