namespace SolarEdge.Forecasting.Model;

/// <summary>An expert that has thrown, or given no number, since the midnight before last. It abstains where it fails.</summary>
/// <param name="Problem">What went wrong first, as in "it threw IndexOutOfRangeException while learning".</param>
/// <param name="Error">Null if it threw nothing.</param>
public sealed record ExpertFault(string Expert, string Variable, string Problem, Exception? Error);
