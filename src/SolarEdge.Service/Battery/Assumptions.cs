using SolarEdge.Forecasting.Dispatch;

namespace SolarEdge.Service.Battery;

/// <summary>What a plan takes as known, apart from the forecast.</summary>
/// <param name="LoadKw">The present load, if it is live.</param>
/// <param name="Inputs">Always the same ones in the same order, the state of charge first.</param>
internal sealed record Assumptions(double SocPercent, double? LoadKw, LiveValues Values, IReadOnlyList<PlanInput> Inputs)
{
    private const double SocPoints = 2, ShareOfPower = 0.1, ShareOfPrice = 0.01;

    public bool IsSocLive => Inputs[0].Source == PlanSource.Live;

    /// <summary>Whether the change is worth a new plan. Both must be of one forecast.</summary>
    public bool DiffersFrom(Assumptions other, Forecasting.Dispatch.Battery battery) =>
        Inputs.Zip(other.Inputs).Any(pair => pair.First.Source != pair.Second.Source)
        || Math.Abs(SocPercent - other.SocPercent) >= SocPoints
        || Math.Abs(LoadKw - other.LoadKw ?? 0) >= ShareOfPower * battery.DischargeKw
        || Differ(Values.ImportPrice, other.Values.ImportPrice) || Differ(Values.ExportPrice, other.Values.ExportPrice);

    private static bool Differ(IReadOnlyList<double>? prices, IReadOnlyList<double>? others) =>
        prices is not null && others is not null && prices.Zip(others).Any(pair =>
            double.IsNaN(pair.First) != double.IsNaN(pair.Second)
            || Math.Abs(pair.First - pair.Second) > ShareOfPrice * Math.Abs(pair.Second));
}
