using System.Device.Gpio;
using SolarEdge.Devices.Gpio;
using SolarEdge.Devices.Tests.Fakes;

namespace SolarEdge.Devices.Tests.Gpio;

/// <summary>The pins through the real driver, down to the bytes that the kernel is given.</summary>
public sealed class GpioPinsTests : IDisposable
{
    private static readonly GpioLine Line = new(Chip: 0, Pin: 5);

    private readonly FakeGpioChip _chip = new();
    private readonly GpioPins _pins;

    public GpioPinsTests() => _pins = new(new OneChipBoard(_chip));

    public void Dispose()
    {
        _pins.Dispose();
        _chip.Dispose();
    }

    [Theory]
    [InlineData(true, "5 high")]
    [InlineData(false, "5 low")]
    public void An_output_has_its_level_from_its_first_instant(bool high, string onlyState)
    {
        _pins.Drive(Line, high);

        Assert.Equal([onlyState], _chip.States);
    }

    [Fact]
    public void An_output_is_held_until_the_end_and_left_at_its_last_level()
    {
        foreach (bool high in new[] { true, false, true })
            _pins.Drive(Line, high);
        Assert.True(_chip.IsHeld(Line.Pin));
        _pins.Dispose();

        Assert.False(_chip.IsHeld(Line.Pin));
        Assert.Equal(["5 high", "5 low", "5 high"], _chip.States);
    }

    [Theory]
    [InlineData(Pull.None, "5 input")]
    [InlineData(Pull.Up, "5 pulled up")]
    [InlineData(Pull.Down, "5 pulled down")]
    public void An_input_has_its_pull_from_its_first_instant(Pull pull, string onlyState)
    {
        Assert.False(_pins.IsHigh(Line, pull));
        _chip.HighInputs.Add(Line.Pin);

        Assert.True(_pins.IsHigh(Line, pull));
        Assert.Equal([onlyState], _chip.States);
    }

    [Fact]
    public void A_busy_line_is_reported_and_later_taken_without_a_pulse()
    {
        _chip.HeldByOthers.Add(Line.Pin);
        Assert.Contains("busy", Assert.Throws<DeviceException>(() => _pins.Drive(Line, high: true)).Message);

        _chip.HeldByOthers.Clear();
        _pins.Drive(Line, high: true);

        Assert.Equal(["5 high"], _chip.States);
    }

    [Fact]
    public void A_probe_takes_no_line()
    {
        _pins.Probe(Line);

        Assert.Contains("has 8 lines", Assert.Throws<DeviceException>(() => _pins.Probe(Line with { Pin = 8 })).Message);
        Assert.Empty(_chip.States);
    }

    [Fact]
    public void A_kernel_that_needs_libgpiod_is_recognised()
    {
        using var old = new FakeGpioChip { IsBeforeLinux510 = true };

        Assert.False(old.KnowsVersion2);
        Assert.True(_chip.KnowsVersion2);
    }

    private sealed class OneChipBoard(GpioChip only) : Board
    {
        public override GpioDriver OpenGpio(int chip) => new KernelGpioDriver(only);
    }
}
