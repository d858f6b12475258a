namespace SolarEdge.Devices.Modbus.Lines;

/// <summary>
/// An open serial port or socket. Its calls block, so that a poll wakes only its own thread: handing each step to a timer and
/// the thread pool costs several times the CPU.
/// </summary>
internal interface ILine : IDisposable
{
    void Write(ReadOnlySpan<byte> bytes);

    /// <returns>How many bytes were read; 0 if none came within the wait.</returns>
    /// <exception cref="IOException">The other end has gone.</exception>
    int Read(Span<byte> buffer, TimeSpan wait);
}
