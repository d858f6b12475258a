using System.Globalization;
using SolarEdge.Forecasting.Model;

namespace SolarEdge.Views.Terminal;

/// <summary>One of a forecast's quantile levels, named as in P10: the value that is not exceeded 10 % of the time.</summary>
internal readonly record struct Level(int Index, string Name)
{
    public static Level Near(Forecast forecast, double wanted)
    {
        var (index, level) = forecast.Levels.Index().MinBy(candidate => Math.Abs(candidate.Item - wanted));
        return new Level(index, string.Create(CultureInfo.InvariantCulture, $"P{level * 100:0.#}"));
    }
}
