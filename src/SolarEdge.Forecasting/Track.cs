using SolarEdge.Forecasting.Experts;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Learning;

namespace SolarEdge.Forecasting;

/// <summary>One variable's measurements, its experts, and the practice that trains them.</summary>
internal sealed class Track
{
    public Track(ExpertContext context, Func<long, bool> practisesAt)
    {
        (Target, Experience) = (context.Target, context.Experience);
        Panel = new(context);
        Trainer = new(Target, Panel, context.Options, practisesAt);
    }

    public Target Target { get; }

    public Experience Experience { get; }

    public Panel Panel { get; }

    public Trainer Trainer { get; }
}
