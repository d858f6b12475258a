using SolarEdge.Devices.Modbus;

namespace SolarEdge.Devices;

/// <summary>What a device allows in one request.</summary>
/// <param name="MaxGap">How many registers that are not wanted may lie between two that are. Many devices refuse any.</param>
internal sealed record RequestPlan(RegisterTable Table, int MaxGap = 0, int MaxCount = RegisterRange.MaxCount)
{
    /// <summary>The fewest requests, by rising address, that hold each value whole. The values must not overlap.</summary>
    public RegisterRange[] Cover(IEnumerable<RegisterValue> values)
    {
        List<RegisterRange> requests = [];
        foreach (var value in values.OrderBy(value => value.Address))
        {
            int end = value.Address + value.Count;
            if (requests is [.., var last] && value.Address - (last.Start + last.Count) <= MaxGap && end - last.Start <= MaxCount)
                requests[^1] = last with { Count = (ushort)(end - last.Start) };
            else
                requests.Add(new(Table, value.Address, value.Count));
        }
        return [.. requests];
    }
}
