namespace SolarEdge.Storage;

/// <summary>The store cannot be opened, read or written. The message is for the operator.</summary>
public sealed class StoreException(string message, Exception? cause = null) : IOException(message, cause)
{
    /// <summary>Another process is the store's writer.</summary>
    public bool IsInUse { get; init; }

    /// <summary>The disk is full, read-only or failing, or the file is busy: it may work later.</summary>
    public bool MayPass { get; init; }

    /// <summary>The file's structure is broken.</summary>
    public bool IsDamage { get; init; }
}
