using static SolarEdge.Views.Terminal.Presentation;

namespace SolarEdge.Views.Reports.Charts;

internal sealed record Tick(double At, string Label);

/// <param name="Title">The quantity and its unit.</param>
internal sealed record Axis(string Title, double Min, double Max, IReadOnlyList<Tick> Ticks)
{
    private const int MaxNames = 9;

    /// <summary>Covers a range, with ticks at 1, 2 or 5 times a power of ten.</summary>
    /// <param name="widen">Whether to reach out to the next ticks.</param>
    public static Axis Linear(string title, double min, double max, bool widen = true)
    {
        if (!double.IsFinite(max - min))
            (min, max) = (0, 1);
        if (max - min < 1e-6 * Math.Max(1, Math.Abs(min)))
            max = min + Math.Max(1, Math.Abs(min));
        double rough = (max - min) / 7, power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        double step = power * (rough / power) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
        if (widen)
            (min, max) = (Math.Floor((min / step) + 1e-9) * step, Math.Ceiling((max / step) - 1e-9) * step);
        List<Tick> ticks = [];
        for (long i = (long)Math.Ceiling((min / step) - 1e-9); i <= (max / step) + 1e-9; i++)
            ticks.Add(new(i * step, Number(i * step, Math.Max(max, -min) < 1e6 ? "0.#######" : "0.##E0")));
        return new(title, min, max, ticks);
    }

    /// <summary>Names at 0, 1, 2 and so on. Of many, only some are written.</summary>
    public static Axis Named(string title, IReadOnlyList<string> names, int most = MaxNames)
    {
        List<Tick> ticks = [];
        for (int i = 0; i < names.Count; i += (names.Count + most - 1) / most)
            ticks.Add(new(i, names[i]));
        return new(title, -0.5, names.Count - 0.5, ticks);
    }

    /// <summary>From 0 at the start to 1 at the end. What lies beyond is put on the edge.</summary>
    public double Share(double value) => Math.Clamp((value - Min) / (Max - Min), 0, 1);
}
