using System.IO.Ports;

namespace SolarEdge.Devices;

/// <summary>How characters are sent on a serial line. Modbus RTU always has eight data bits.</summary>
public sealed record SerialSettings(int Baud, Parity Parity, StopBits StopBits)
{
    /// <summary>How long one character is on the line, with its start, parity and stop bits.</summary>
    internal TimeSpan CharacterTime =>
        TimeSpan.FromSeconds((9.0 + (Parity == Parity.None ? 0 : 1) + (StopBits == StopBits.Two ? 2 : 1)) / Baud);

    /// <summary>The usual shorthand, such as <c>19200 8E1</c>.</summary>
    public override string ToString() => $"{Baud} 8{Parity.ToString()[0]}{(StopBits == StopBits.Two ? 2 : 1)}";
}
