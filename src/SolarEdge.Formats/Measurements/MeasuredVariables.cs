namespace SolarEdge.Formats.Measurements;

/// <summary>The variables that a measurement file or the store can hold.</summary>
internal static class MeasuredVariables
{
    public static IReadOnlyList<string> All { get; } = [.. Variables.All.Union([Variables.InverterKw, Variables.InverterOutage])];

    /// <summary>Whether its rows are told apart by their sensor, which is an inverter's id, and must not be averaged.</summary>
    public static bool IsOfInverter(string variable) => variable is Variables.InverterKw or Variables.InverterOutage;
}
