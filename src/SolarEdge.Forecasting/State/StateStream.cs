using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace SolarEdge.Forecasting.State;

/// <summary>A part of the engine that learns, and so must be saved.</summary>
internal interface IPersistent
{
    /// <summary>Lists all that it has learned. The one list both saves it, and restores it into a part that is new.</summary>
    void Persist(StateStream state);
}

/// <summary>
/// Writes values to a stream, or reads them back in the same order. They lie as they do in memory, without names, so only
/// the build that wrote them can read them.
/// </summary>
internal sealed class StateStream(Stream stream, bool isReading)
{
    /// <summary>Far more than any one array, and little enough that a damaged length cannot exhaust the memory.</summary>
    private const int MaxBytes = 8 << 20;

    public bool IsReading => isReading;

    /// <summary>A number, or a struct that holds no reference.</summary>
    public StateStream Value<T>(ref T value) => Values(new Span<T>(ref value));

    /// <summary>The same for a property: returns the value that was read, or else the one given.</summary>
    public T Pass<T>(T value)
    {
        Value(ref value);
        return value;
    }

    /// <summary>An array whose length is fixed.</summary>
    public StateStream Values<T>(Span<T> values)
    {
        if (RuntimeHelpers.IsReferenceOrContainsReferences<T>())
            throw new ArgumentException($"A {typeof(T).Name} is not a plain value.", nameof(values));
        Span<byte> bytes = MemoryMarshal.CreateSpan(
            ref Unsafe.As<T, byte>(ref MemoryMarshal.GetReference(values)), values.Length * Unsafe.SizeOf<T>());
        if (isReading)
            stream.ReadExactly(bytes);
        else
            stream.Write(bytes);
        return this;
    }

    /// <summary>An array of any length, or null.</summary>
    [return: System.Diagnostics.CodeAnalysis.NotNullIfNotNull(nameof(values))]
    public T[]? Array<T>(T[]? values)
    {
        if (!Pass(values is not null))
            return null;
        int length = Count<T>(values?.Length ?? 0);
        values = isReading ? new T[length] : values;
        Values<T>(values);
        return values;
    }

    /// <summary>Each of a fixed number of such arrays.</summary>
    public StateStream Arrays<T>(T[]?[] arrays)
    {
        for (int i = 0; i < arrays.Length; i++)
            arrays[i] = Array(arrays[i]);
        return this;
    }

    public string Text(string? text) => Encoding.Unicode.GetString(Array(Encoding.Unicode.GetBytes(text ?? "")));

    public StateStream List<T>(List<T> values)
    {
        CollectionsMarshal.SetCount(values, Count<T>(values.Count));
        return Values(CollectionsMarshal.AsSpan(values));
    }

    public StateStream Queue<T>(Queue<T> queue) => Items(queue, queue.Enqueue, item => Pass(item!));

    /// <summary>A collection of anything.</summary>
    /// <param name="add">Takes each item that was read.</param>
    /// <param name="persist">Passes an item through this stream. When reading, it is given the type's default.</param>
    public StateStream Items<T>(IReadOnlyCollection<T> items, Action<T> add, Func<T?, T> persist)
    {
        int count = Count<T>(items.Count);
        for (int i = 0; isReading && i < count; i++)
            add(persist(default));
        foreach (T item in isReading ? [] : items)
            persist(item);
        return this;
    }

    /// <summary>Parts that a new engine has too. A null one is null there as well.</summary>
    public StateStream Parts(params ReadOnlySpan<IPersistent?> parts)
    {
        foreach (IPersistent? part in parts)
            part?.Persist(this);
        return this;
    }

    public T Part<T>(T part) where T : IPersistent
    {
        part.Persist(this);
        return part;
    }

    private int Count<T>(int count) => Pass(count) is >= 0 and var stated && (long)stated * Unsafe.SizeOf<T>() <= MaxBytes
        ? stated
        : throw new InvalidDataException("it is damaged");
}
