namespace SolarEdge.Formats;

internal static class LogEvent
{
    /// <summary>The name of an event that ends a fault starts with this, so that the log can hold back one that flaps.</summary>
    public const string Recovery = "Recovery";
}
