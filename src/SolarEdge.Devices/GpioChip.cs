using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace SolarEdge.Devices;

/// <summary>A /dev/gpiochip, by version 2 of the requests in the kernel's linux/gpio.h. Linux has them since 5.10.</summary>
internal class GpioChip(SafeFileHandle device) : IDisposable
{
    private const uint GetChipInfo = 0x8044B401, GetLineInfo = 0xC100B405, GetLine = 0xC250B407;
    private const uint GetValues = 0xC010B40E, SetValues = 0xC010B40F;

    // The sizes of gpiochip_info, gpio_v2_line_info and gpio_v2_line_request, and the places of their fields.
    private const int ChipInfoBytes = 68, LineInfoBytes = 256, RequestBytes = 592;
    private const int ChipLinesAt = 64;
    private const int OffsetAt = 0, ConsumerAt = 256, FlagsAt = 288, AttributeCountAt = 296;
    private const int AttributeIdAt = 320, AttributeValueAt = 328, AttributeMaskAt = 336, LineCountAt = 560, DescriptorAt = 588;

    private const uint OutputValuesAttribute = 2;
    private const ulong FirstLine = 1;
    private const int InvalidArgument = 22, UnknownRequest = 25;

    [Flags]
    public enum LineFlags : ulong
    {
        Input = 1 << 2,
        Output = 1 << 3,
        PullUp = 1 << 8,
        PullDown = 1 << 9,
    }

    public bool KnowsVersion2 => Control(device, GetLineInfo, new byte[LineInfoBytes]) is not (InvalidArgument or UnknownRequest);

    public int CountLines()
    {
        Span<byte> info = stackalloc byte[ChipInfoBytes];
        Require(device, GetChipInfo, info);
        return MemoryMarshal.Read<int>(info[ChipLinesAt..]);
    }

    /// <summary>Takes a line with its direction, pull and level at once. Closing the handle gives it back.</summary>
    public SafeFileHandle Request(int pin, LineFlags flags, bool high)
    {
        Span<byte> request = stackalloc byte[RequestBytes];
        "solaredge"u8.CopyTo(request[ConsumerAt..]);
        MemoryMarshal.Write(request[OffsetAt..], pin);
        MemoryMarshal.Write(request[LineCountAt..], 1);
        MemoryMarshal.Write(request[FlagsAt..], flags);
        if (flags.HasFlag(LineFlags.Output))
        {
            MemoryMarshal.Write(request[AttributeCountAt..], 1);
            MemoryMarshal.Write(request[AttributeIdAt..], OutputValuesAttribute);
            MemoryMarshal.Write(request[AttributeValueAt..], high ? FirstLine : 0);
            MemoryMarshal.Write(request[AttributeMaskAt..], FirstLine);
        }
        Require(device, GetLine, request);
        return Own(MemoryMarshal.Read<int>(request[DescriptorAt..]));
    }

    public bool IsHigh(SafeFileHandle line)
    {
        Span<ulong> bitsAndMask = [0, FirstLine];
        Require(line, GetValues, MemoryMarshal.AsBytes(bitsAndMask));
        return bitsAndMask[0] == FirstLine;
    }

    public void Drive(SafeFileHandle line, bool high)
    {
        Span<ulong> bitsAndMask = [high ? FirstLine : 0, FirstLine];
        Require(line, SetValues, MemoryMarshal.AsBytes(bitsAndMask));
    }

    public void Dispose() => device.Dispose();

    /// <returns>The error's number, or 0.</returns>
    protected virtual int Control(SafeFileHandle file, uint request, Span<byte> data) =>
        ioctl(file, request, ref MemoryMarshal.GetReference(data)) < 0 ? Marshal.GetLastPInvokeError() : 0;

    protected virtual SafeFileHandle Own(int descriptor) => new(descriptor, ownsHandle: true);

    private void Require(SafeFileHandle file, uint request, Span<byte> data)
    {
        if (Control(file, request, data) is not 0 and int error)
            throw new IOException(Marshal.GetPInvokeErrorMessage(error), error);
    }

    [DllImport("libc", SetLastError = true)]
    private static extern int ioctl(SafeFileHandle file, nuint request, ref byte data);
}
