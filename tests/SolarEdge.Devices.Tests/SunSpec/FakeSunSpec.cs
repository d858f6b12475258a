using SolarEdge.Devices.Modbus;

namespace SolarEdge.Devices.Tests.SunSpec;

/// <summary>A device's registers without a wire, so that a silence takes no time. It refuses those that it lacks.</summary>
internal sealed class FakeSunSpec(ushort[] image)
{
    public int Start { get; set; } = 40000;

    public Predicate<int> IsSilent { get; set; } = _ => false;

    public int Requests { get; set; }

    public Task<ushort[]> ReadAsync(RegisterRange range, CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        Requests++;
        Assert.InRange(range.Count, 1, RegisterRange.MaxCount);
        if (IsSilent(range.Start))
            throw new ModbusException("no reply");
        return range.Start >= Start && range.Start + range.Count <= Start + image.Length
            ? Task.FromResult(image.AsSpan(range.Start - Start, range.Count).ToArray())
            : throw ModbusException.Refusal(ExceptionCode.IllegalDataAddress);
    }
}
