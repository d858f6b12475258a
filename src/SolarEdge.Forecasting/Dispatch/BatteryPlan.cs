namespace SolarEdge.Forecasting.Dispatch;

/// <summary>Advice for a battery. Battery power is positive when it discharges, and grid power when the site imports.</summary>
/// <param name="SetPoint">What to do until the first step ends, or the next plan comes.</param>
/// <param name="Steps">The first begins now, and may be shorter than the others.</param>
/// <param name="Night">Null if the forecast does not reach through a night.</param>
public sealed record BatteryPlan(double SocPercent, SetPoint SetPoint, IReadOnlyList<PlannedStep> Steps, NightCharge? Night)
{
    /// <summary>The one number for a controller that cannot follow the meter: the set-point's mean over the scenarios.</summary>
    public double PowerKw => Steps[0].PowerKw.Mean;

    /// <summary>Imports less exports, plus wear, over all steps.</summary>
    public double ExpectedCost => Steps.Sum(step => step.Cost);
}

/// <summary>One step of a plan. Single numbers are means over the scenarios.</summary>
/// <param name="SocPercent">At the step's end.</param>
public readonly record struct PlannedStep(
    Interval Interval, StepTerms Terms, Spread PowerKw, Spread SocPercent,
    double SolarKw, double ImportKw, double ExportKw, double CurtailedKw, double Cost)
{
    public double GridKw => ImportKw - ExportKw;
}

/// <summary>How a quantity varies over the scenarios.</summary>
public readonly record struct Spread(float Mean, float P10, float P90);

/// <summary>The charge at the start of the night that covers the load until the sun has taken over again.</summary>
/// <param name="Interval">From when the sun falls short of the load, or now, until the next midday.</param>
/// <param name="EnergyKwh">Stored energy above the reserve. It may be more than the battery holds.</param>
/// <param name="SocPercent">The state of charge that holds that energy, or the highest allowed if none does.</param>
/// <param name="Fits">Whether the battery can hold it.</param>
public sealed record NightCharge(Interval Interval, double Confidence, double EnergyKwh, double SocPercent, bool Fits);
