namespace SolarEdge.Forecasting.Model;

/// <summary>Each expert's mean weight in the median, by group of leads, in the last forecast that had daylight there.</summary>
/// <param name="LeadMinutes">The upper edge of each group that has had daylight in it.</param>
/// <param name="Experts">The weights are by lead, and sum to 1 over the experts.</param>
public sealed record ExpertWeights(IReadOnlyList<int> LeadMinutes, IReadOnlyList<(string Name, float[] Weights)> Experts);
