using System.Diagnostics;
using SolarEdge.Devices.Gpio;
using SolarEdge.Devices.Modbus.Lines;

namespace SolarEdge.Devices.Modbus;

/// <summary>Drives an RS-485 transceiver's DE and /RE inputs: high to send, low to listen.</summary>
internal sealed class DirectionPin(GpioPins pins, GpioLine line, TimeSpan characterTime)
{
    /// <summary>
    /// Blocks until the frame has left. A device may answer 3.5 characters later, which is sooner than a timer or the
    /// kernel's drain can be trusted to return, so the frame's time on the line is counted out here.
    /// </summary>
    public void Send(ILine port, byte[] frame)
    {
        pins.Drive(line, high: true);
        try
        {
            port.Write(frame);
            long written = Stopwatch.GetTimestamp();
            TimeSpan onTheLine = characterTime * (frame.Length + 0.5);
            Thread.Sleep((int)onTheLine.TotalMilliseconds);
            while (Stopwatch.GetElapsedTime(written) < onTheLine)
                Thread.SpinWait(20);
        }
        finally
        {
            pins.Drive(line, high: false);
        }
    }
}
