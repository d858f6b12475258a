namespace SolarEdge.Storage;

/// <summary>The store cannot be opened, read or written. The message is for the operator.</summary>
public sealed class StoreException(string message, Exception? cause = null) : IOException(message, cause)
{
    /// <summary>Another process is the store's writer.</summary>
    public bool IsInUse { get; init; }
}
