using Iot.Device.Adc;
using Iot.Device.Ads1115;

namespace SolarEdge.Devices.Analog;

/// <summary>The gateway's converters, each opened on first use and shared by its channels.</summary>
/// <remarks>
/// Only the drivers' raw counts are used. Their voltages are UnitsNet quantities, which would bring megabytes into the
/// native executable and into the memory of every site.
/// </remarks>
public sealed class Converters(Board board) : IDisposable
{
    /// <summary>The MCP3208 allows 1 MHz at its lowest supply.</summary>
    private const int SpiClockHz = 1_000_000;

    private readonly Dictionary<string, IDisposable> _chips = [];
    private readonly Lock _lock = new();

    /// <exception cref="DeviceException">The converter cannot be reached.</exception>
    public SensorReading Read(AnalogInput input, AnalogSignal signal)
    {
        int count = Count(input, signal);
        return Math.Abs(count) >= input.TopCount
            ? SensorReading.Faulty("the converter is at the end of its range; check the wiring, and gain or shunt_ohm")
            : signal.Convert(count * input.VoltsPerCount(signal));
    }

    public void Dispose()
    {
        foreach (IDisposable chip in _chips.Values)
        {
            try
            {
                chip.Dispose();
            }
            catch (Exception error) when (Board.IsFailure(error))
            {
                // The ADS1115's driver resets the chip as it closes, which fails once the chip is gone.
            }
        }
    }

    private int Count(AnalogInput input, AnalogSignal signal)
    {
        lock (_lock)
        {
            try
            {
                return input is Ads1115Input ads ? Count(ads, Ads1115Input.RangeFor(signal)) : Count((Mcp3208Input)input);
            }
            catch (Exception error) when (Board.IsFailure(error))
            {
                string advice = input is Ads1115Input
                    ? "the address with `i2cdetect`, and that this user is in group i2c"
                    : "that this user is in group spi";
                throw new DeviceException(
                    $"the converter does not answer ({error.Message.TrimEnd('.')}); check the wiring, {advice}", error);
            }
        }
    }

    private short Count(Ads1115Input input, int range)
    {
        Ads1115 chip = Chip(
            $"i2c {input.Bus} {input.Address}", () => board.OpenI2c(new(input.Bus, input.Address)),
            bus => new Ads1115(bus, deviceMode: DeviceMode.PowerDown));
        InputMultiplexer pins = !input.Differential ? InputMultiplexer.AIN0 + input.Channel
            : input.Channel == 0 ? InputMultiplexer.AIN0_AIN1
            : InputMultiplexer.AIN2_AIN3;
        // Setting the range apart would cost a conversion of its own, through which the driver polls the chip.
        return chip.ReadRaw(pins, (MeasuringRange)range, chip.DataRate);
    }

    private int Count(Mcp3208Input input) => Chip(
        $"spi {input.Bus} {input.ChipSelect}",
        () => board.OpenSpi(new(input.Bus, input.ChipSelect) { ClockFrequency = SpiClockHz }),
        bus => new Mcp3208(bus)).Read(input.Channel);

    private TChip Chip<TBus, TChip>(string key, Func<TBus> open, Func<TBus, TChip> attach)
        where TBus : IDisposable
        where TChip : IDisposable
    {
        if (_chips.TryGetValue(key, out IDisposable? known))
            return (TChip)known;
        TBus bus = open();
        try
        {
            return (TChip)(_chips[key] = attach(bus));
        }
        catch
        {
            bus.Dispose();
            throw;
        }
    }
}
