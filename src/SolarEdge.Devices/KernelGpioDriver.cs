using System.Device.Gpio;
using Microsoft.Win32.SafeHandles;
using static SolarEdge.Devices.GpioChip;

namespace SolarEdge.Devices;

/// <summary>
/// Takes a line only once its mode and level are known. System.Device.Gpio's driver for libgpiod 2 makes it an output first,
/// which is low, and so pulses an active-low relay.
/// </summary>
internal sealed class KernelGpioDriver(GpioChip chip) : GpioDriver
{
    private readonly Dictionary<int, (SafeFileHandle Handle, PinMode Mode)> _lines = [];

    protected override int PinCount => chip.CountLines();

    protected override void OpenPin(int pinNumber)
    {
    }

    protected override void ClosePin(int pinNumber)
    {
        if (_lines.Remove(pinNumber, out var line))
            line.Handle.Dispose();
    }

    protected override void SetPinMode(int pinNumber, PinMode mode) => SetPinMode(pinNumber, mode, PinValue.Low);

    protected override void SetPinMode(int pinNumber, PinMode mode, PinValue initialValue)
    {
        var flags = mode switch
        {
            PinMode.Output => LineFlags.Output,
            PinMode.InputPullUp => LineFlags.Input | LineFlags.PullUp,
            PinMode.InputPullDown => LineFlags.Input | LineFlags.PullDown,
            _ => LineFlags.Input,
        };
        ClosePin(pinNumber);
        _lines[pinNumber] = (chip.Request(pinNumber, flags, initialValue == PinValue.High), mode);
    }

    protected override PinMode GetPinMode(int pinNumber) => _lines.GetValueOrDefault(pinNumber).Mode;

    protected override bool IsPinModeSupported(int pinNumber, PinMode mode) => true;

    protected override PinValue Read(int pinNumber) => chip.IsHigh(Held(pinNumber));

    protected override void Write(int pinNumber, PinValue value) => chip.Drive(Held(pinNumber), value == PinValue.High);

    protected override WaitForEventResult WaitForEvent(
        int pinNumber, PinEventTypes eventTypes, CancellationToken cancellationToken) => throw new NotSupportedException();

    protected override void AddCallbackForPinValueChangedEvent(
        int pinNumber, PinEventTypes eventTypes, PinChangeEventHandler callback) => throw new NotSupportedException();

    protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) =>
        throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            foreach (var line in _lines.Values)
                line.Handle.Dispose();
            chip.Dispose();
        }
        base.Dispose(disposing);
    }

    private SafeFileHandle Held(int pinNumber) => _lines.TryGetValue(pinNumber, out var line)
        ? line.Handle
        : throw new InvalidOperationException($"Pin {pinNumber} has no mode yet.");
}
