using System.Globalization;
using System.Text.RegularExpressions;

namespace SolarEdge.Compatibility.Tests;

[Collection(nameof(Services))]
public sealed partial class ModbusTests(Services services)
{
    /// <summary>A request is for at most 125 registers, and a value takes two.</summary>
    private const int MostValues = 62;

    private const string InputRegisters = "3:int", HoldingRegisters = "4:int";

    [Theory, EveryRelease]
    public async Task Registers_keep_their_addresses_units_and_meanings(string version)
    {
        var service = services[version];
        var points = (
            from line in File.ReadAllLines(new Release(version).PathOf("registers.txt"))
            let words = line.Split(' ')
            from place in Enumerable.Range(0, Number(words[2]))
            select (Address: Number(words[0]) + 2 * place, Name: words[1], Place: place)).ToList();

        var (registers, meanings) = await service.OfOneForecastAsync(async () => (
            await PollAsync(service, InputRegisters, points.Select(point => point.Address)),
            await RegisterMeanings.ReadAsync(service)));

        Assert.NotEmpty(points);
        Assert.All(points, point =>
        {
            var (low, high) = meanings.RangeOf(point.Name, point.Place);
            Assert.InRange(registers[point.Address], low, high);
        });
    }

    [Theory, EveryRelease]
    public async Task Holding_registers_are_served_too_and_reserved_ones_are_not_available(string version)
    {
        var registers = await PollAsync(services[version], HoldingRegisters, [0, 9876]);

        Assert.Equal(0x536F6C45, registers[0]);
        Assert.Equal(int.MinValue, registers[9876]);
    }

    private static async Task<Dictionary<int, int>> PollAsync(RunningService service, string table, IEnumerable<int> addresses)
    {
        Dictionary<int, int> values = [];
        foreach (int first in addresses.Where(address => !values.ContainsKey(address)))
        {
            using var mbpoll = ChildProcess.Start(
                "mbpoll", "-1", "-0", "-B", "-o", "10", "-t", table, "-p", $"{service.ModbusPort}", "-r", $"{first}",
                "-c", $"{MostValues}", "127.0.0.1");
            Assert.True(await mbpoll.WaitForExitAsync() == 0, mbpoll.Output);
            foreach (Match line in Reading().Matches(mbpoll.Output))
                values[Number(line.Groups[1].Value)] = Number(line.Groups[2].Value);
        }
        return values;
    }

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^\[(\d+)\]:\s+(-?\d+)", RegexOptions.Multiline)]
    private static partial Regex Reading();
}
