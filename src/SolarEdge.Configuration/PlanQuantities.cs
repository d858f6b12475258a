namespace SolarEdge.Configuration;

/// <summary>What sensors may give for the battery plan alone. The engine is not told of them, and they are not stored.</summary>
internal static class PlanQuantities
{
    /// <summary>What the site consumes, without the battery.</summary>
    public const string LoadKw = "load_kw";

    public const string ImportPrice = "import_price";
    public const string ExportPrice = "export_price";

    public static readonly string[] Prices = [ImportPrice, ExportPrice];
    public static readonly string[] All = [LoadKw, .. Prices];
}
