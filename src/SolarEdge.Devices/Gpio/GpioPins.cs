using System.Device.Gpio;

namespace SolarEdge.Devices.Gpio;

/// <param name="Pin">The line's offset on its chip, as `gpioinfo` lists it, and not its place on the header.</param>
public sealed record GpioLine(int Chip, int Pin)
{
    public const int MaxNumber = 1023;

    public override string ToString() => $"pin {Pin} of /dev/gpiochip{Chip}";
}

/// <summary>The resistor that holds an input while its contact is open.</summary>
public enum Pull
{
    None,
    Up,
    Down,
}

/// <summary>Opens each GPIO line on first use, and holds it. Every failure is a <see cref="DeviceException"/>.</summary>
public sealed class GpioPins(Board board) : IDisposable
{
    private readonly Dictionary<int, IDisposable> _chips = [];
    private readonly Lock _lock = new();

    public bool IsHigh(GpioLine line, Pull pull) => Use(line, chip =>
    {
        var mode = pull switch { Pull.Up => PinMode.InputPullUp, Pull.Down => PinMode.InputPullDown, _ => PinMode.Input };
        if (!chip.IsPinOpen(line.Pin))
            Open(chip, line, mode);
        return chip.Read(line.Pin) == PinValue.High;
    });

    /// <summary>The line becomes an output with this level, so an active-low relay gets no pulse as it is opened.</summary>
    public void Drive(GpioLine line, bool high) => Use(line, chip =>
    {
        if (chip.IsPinOpen(line.Pin))
            chip.Write(line.Pin, high);
        else
            Open(chip, line, PinMode.Output, high);
        return high;
    });

    /// <summary>Finds out whether the chip has the line, and leaves its direction and level alone.</summary>
    public void Probe(GpioLine line) => Use(line, chip =>
        line.Pin < chip.PinCount ? true : throw new ArgumentException($"the chip has {chip.PinCount} lines"));

    public void Dispose()
    {
        foreach (IDisposable chip in _chips.Values)
            chip.Dispose();
    }

    private static void Open(GpioController chip, GpioLine line, PinMode mode, bool? high = null)
    {
        try
        {
            if (high is { } level)
                chip.OpenPin(line.Pin, mode, level);
            else
                chip.OpenPin(line.Pin, mode);
        }
        catch when (chip.IsPinOpen(line.Pin))
        {
            // Left open, it would be used next time without its direction or pull resistor.
            chip.ClosePin(line.Pin);
            throw;
        }
    }

    private bool Use(GpioLine line, Func<GpioController, bool> use)
    {
        lock (_lock)
        {
            try
            {
                if (!_chips.TryGetValue(line.Chip, out IDisposable? chip))
                    _chips[line.Chip] = chip = new GpioController(board.OpenGpio(line.Chip));
                return use((GpioController)chip);
            }
            catch (Exception error) when (Board.IsFailure(error))
            {
                throw new DeviceException(
                    $"cannot use {line} ({error.Message.TrimEnd('.')}); check with `gpioinfo` that it is free, "
                    + "and that this user is in group gpio", error);
            }
        }
    }
}
