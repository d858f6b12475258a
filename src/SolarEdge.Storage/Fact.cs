using SolarEdge.Forecasting.Model;

namespace SolarEdge.Storage;

/// <summary>Something that the gateway came to know, as a replay gives it back.</summary>
public abstract record Fact(DateTimeOffset Known);

public sealed record MeasurementFact(Measurement Measurement, FailedChecks Failed) : Fact(Measurement.Interval.End);

public sealed record ProductFact(Product Product) : Fact(Product.Available);

/// <summary>A stored product that can no longer be decoded. It is left in place, and the replay goes on.</summary>
public sealed record UnreadableFact(DateTimeOffset Known, string Source, string Reason) : Fact(Known);
