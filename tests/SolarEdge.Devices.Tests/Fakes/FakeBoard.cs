using System.Collections.Concurrent;
using System.Device.Gpio;
using System.Device.I2c;
using System.Device.Spi;

namespace SolarEdge.Devices.Tests.Fakes;

/// <summary>A board with an ADS1115 at 0x48, an MCP3208 with a 3.3 V reference, and pins, after their data sheets.</summary>
internal sealed class FakeBoard : Board
{
    /// <summary>At the inputs of either converter.</summary>
    public double[] Volts { get; } = new double[8];

    public ConcurrentDictionary<int, bool> Levels { get; } = [];

    public ConcurrentDictionary<int, PinMode> Modes { get; } = [];

    public Action<int, bool>? Driven { get; set; }

    public bool IsUnplugged { get; set; }

    public override GpioDriver OpenGpio(int chip) => new Pins(this);

    public override I2cDevice OpenI2c(I2cConnectionSettings settings) => new Ads1115(this, settings);

    public override SpiDevice OpenSpi(SpiConnectionSettings settings) => new Mcp3208(this, settings);

    private sealed class Ads1115(FakeBoard board, I2cConnectionSettings settings) : I2cDevice
    {
        private readonly int[] _registers = [0, 0x8583, 0x8000, 0x7FFF];
        private int _pointer;

        public override I2cConnectionSettings ConnectionSettings => settings;

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            if (board.IsUnplugged || settings.DeviceAddress != 0x48)
                throw new IOException("Error 121 performing I2C data transfer.");
            _pointer = buffer[0];
            if (buffer.Length == 3)
                _registers[_pointer] = buffer[1] << 8 | buffer[2];
            if (buffer.Length < 3 || _pointer != 1 || buffer[1] < 0x80)
                return;
            double[] pin = board.Volts;
            double[] inputs = [pin[0] - pin[1], pin[0] - pin[3], pin[1] - pin[3], pin[2] - pin[3], .. pin[..4]];
            double[] ranges = [6.144, 4.096, 2.048, 1.024, 0.512, 0.256, 0.256, 0.256];
            double count = Math.Round(32768 * inputs[buffer[1] >> 4 & 7] / ranges[buffer[1] >> 1 & 7]);
            _registers[0] = (int)Math.Clamp(count, short.MinValue, short.MaxValue);
        }

        public override void Read(Span<byte> buffer) =>
            (buffer[0], buffer[1]) = ((byte)(_registers[_pointer] >> 8), (byte)_registers[_pointer]);

        public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
        {
            Write(writeBuffer);
            Read(readBuffer);
        }
    }

    private sealed class Mcp3208(FakeBoard board, SpiConnectionSettings settings) : SpiDevice
    {
        public override SpiConnectionSettings ConnectionSettings => settings;

        public override void Read(Span<byte> buffer) => throw new NotSupportedException();

        public override void Write(ReadOnlySpan<byte> buffer) => throw new NotSupportedException();

        /// <summary>A start bit, a single-ended bit and the channel go in; two clocks later, twelve bits come out.</summary>
        public override void TransferFullDuplex(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
        {
            int request = writeBuffer[0] << 16 | writeBuffer[1] << 8 | writeBuffer[2], start = int.Log2(request);
            Assert.Equal(1, request >> (start - 1) & 1);
            int count = (int)Math.Clamp(4096 * board.Volts[request >> (start - 4) & 7] / 3.3, 0, 4095) << (start - 18);
            (readBuffer[0], readBuffer[1], readBuffer[2]) = ((byte)(count >> 16), (byte)(count >> 8), (byte)count);
        }
    }

    private sealed class Pins(FakeBoard board) : GpioDriver
    {
        protected override int PinCount => 32;

        protected override void OpenPin(int pinNumber)
        {
            if (board.IsUnplugged)
                throw new IOException("Device or resource busy.");
        }

        protected override void ClosePin(int pinNumber) => board.Modes.TryRemove(pinNumber, out _);

        protected override void SetPinMode(int pinNumber, PinMode mode) => board.Modes[pinNumber] = mode;

        protected override PinMode GetPinMode(int pinNumber) => board.Modes.GetValueOrDefault(pinNumber);

        protected override bool IsPinModeSupported(int pinNumber, PinMode mode) => true;

        protected override PinValue Read(int pinNumber) =>
            board.Levels.GetValueOrDefault(pinNumber, GetPinMode(pinNumber) == PinMode.InputPullUp);

        protected override void Write(int pinNumber, PinValue value) => board.Driven?.Invoke(pinNumber, value == PinValue.High);

        protected override WaitForEventResult WaitForEvent(
            int pinNumber, PinEventTypes eventTypes, CancellationToken cancellationToken) => throw new NotSupportedException();

        protected override void AddCallbackForPinValueChangedEvent(
            int pinNumber, PinEventTypes eventTypes, PinChangeEventHandler callback) => throw new NotSupportedException();

        protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) =>
            throw new NotSupportedException();
    }
}
