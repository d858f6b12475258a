namespace SolarEdge.Forecasting.Model;

/// <summary>Each expert's say in the median of one forecast, as a mean over the daylight steps of each group of leads.</summary>
/// <param name="LeadMinutes">The upper edge of each group that has daylight in it.</param>
/// <param name="Experts">The weights are by lead, and sum to 1 over the experts.</param>
public sealed record ExpertWeights(IReadOnlyList<int> LeadMinutes, IReadOnlyList<(string Name, float[] Weights)> Experts);
