using Microsoft.Win32.SafeHandles;
using static System.Buffers.Binary.BinaryPrimitives;

namespace SolarEdge.Devices.Tests.Fakes;

/// <summary>The kernel's side of a chip with eight lines, after linux/gpio.h. An output given no level is low.</summary>
internal sealed class FakeGpioChip() : GpioChip(new SafeFileHandle())
{
    private const int FirstDescriptor = 1000, Busy = 16, InvalidArgument = 22;

    private readonly Dictionary<int, SafeFileHandle> _holders = [];

    /// <summary>Every state that a line has been in.</summary>
    public List<string> States { get; } = [];

    public HashSet<int> HighInputs { get; } = [];

    public HashSet<int> HeldByOthers { get; } = [];

    public bool IsBeforeLinux510 { get; init; }

    public bool IsHeld(int pin) => HeldByOthers.Contains(pin) || _holders.GetValueOrDefault(pin) is { IsClosed: false };

    protected override SafeFileHandle Own(int descriptor) =>
        _holders[descriptor - FirstDescriptor] = new(descriptor, ownsHandle: false);

    protected override int Control(SafeFileHandle file, uint request, Span<byte> data)
    {
        var (bytes, family, number) = (request >> 16 & 0x3FFF, request >> 8 & 0xFF, request & 0xFF);
        Assert.Equal((0xB4u, (uint)data.Length), (family, bytes));
        int pin = (int)file.DangerousGetHandle() - FirstDescriptor;
        switch (number)
        {
            case 0x01:
                WriteInt32LittleEndian(data[64..], 8);
                return 0;
            case 0x05 when !IsBeforeLinux510:
                return 0;
            case 0x07:
                return Take(data);
            case 0x0E:
                data[0] = (byte)(HighInputs.Contains(pin) ? data[8] & 1 : 0);
                return 0;
            case 0x0F when data[8] == 1:
                States.Add(Output(pin, data[0] == 1));
                return 0;
            default:
                return InvalidArgument;
        }
    }

    private static string Output(int pin, bool high) => $"{pin} {(high ? "high" : "low")}";

    private int Take(Span<byte> request)
    {
        int pin = ReadInt32LittleEndian(request);
        if (pin >= 8 || ReadInt32LittleEndian(request[560..]) != 1)
            return InvalidArgument;
        if (IsHeld(pin))
            return Busy;
        Span<byte> config = request[288..560], attribute = config[32..56];
        bool hasLevel = config[8] == 1 && attribute[0] == 2 && attribute[16] == 1;
        States.Add(ReadUInt64LittleEndian(config) switch
        {
            0x008 => Output(pin, hasLevel && attribute[8] == 1),
            0x004 => $"{pin} input",
            0x104 => $"{pin} pulled up",
            0x204 => $"{pin} pulled down",
            var flags => $"{pin} with flags {flags:x}",
        });
        WriteInt32LittleEndian(request[588..], FirstDescriptor + pin);
        return 0;
    }
}
