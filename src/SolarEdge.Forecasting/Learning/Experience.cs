using SolarEdge.Forecasting.Experts;

namespace SolarEdge.Forecasting.Learning;

/// <summary>The rows that one variable's learned experts share.</summary>
internal sealed class Experience
{
    private const int WeatherRows = 16_000;
    private const int LiveRows = 34_000;

    /// <summary>The rows of <see cref="Practice.Weather"/>.</summary>
    public RowStore Weather { get; } = new(WeatherRows);

    /// <summary>All other practice: mostly short leads, with and without each input.</summary>
    public RowStore Live { get; } = new(LiveRows);

    public void Add(Situation situation, float outcome) =>
        (situation.Practice == Practice.Weather ? Weather : Live).Add(situation.Row.Codes, outcome);

    /// <summary>Only the nightly refit reads the rows, so they can lie compressed until then.</summary>
    public void Pack()
    {
        Weather.Pack();
        Live.Pack();
    }

    public void Unpack()
    {
        Weather.Unpack();
        Live.Unpack();
    }
}
