using SolarEdge.Devices;
using SolarEdge.Devices.Gpio;
using SolarEdge.Devices.Modbus;

namespace SolarEdge.Checks;

/// <summary>Says what answers at one Modbus address. It reaches no other, and only reads.</summary>
/// <param name="url">As the user wrote it.</param>
/// <param name="only">The one profile to try; null for SunSpec and all that are built in.</param>
internal sealed class DeviceSearch(string url, ModbusEndpoint endpoint, DeviceProfile? only, Board board, ModbusTiming timing)
{
    /// <summary>Beside the profiles' own: a second device on a line, SMA's SunSpec, and Fronius's meters.</summary>
    private static readonly byte[] CommonUnits = [1, 2, 126, 200, 240];

    private readonly DeviceProfile[] _profiles = only is null ? [.. DeviceProfiles.Names.Select(DeviceProfiles.BuiltIn)] : [only];

    /// <param name="units">Null for the usual ones.</param>
    /// <returns>Whether any profile fits.</returns>
    public async Task<bool> RunAsync(byte[]? units, TextWriter output, TextWriter progress, CancellationToken cancel)
    {
        bool areGuessed = units is null;
        units ??= [.. CommonUnits.Union(_profiles.Select(profile => profile.Unit)).Where(endpoint.CanAsk)
            .OrderBy(unit => unit == 0).ThenBy(unit => unit)];
        try
        {
            foreach (var serial in SerialSettingsToTry())
            {
                progress.WriteLine($"Asking {units.Length} unit ids{(endpoint is ModbusRtuEndpoint ? $" at {serial}" : "")}. "
                    + $"Each silence takes {timing.Timeout.TotalSeconds} s.");
                if (await AskAsync(units, serial, cancel) is not [_, ..] answers)
                    continue;
                // No bus has a device at each of the guessed ids, and lines for each would count one inverter many times over.
                if (areGuessed && answers.Count(answer => answer.Profiles == answers[0].Profiles) == units.Length)
                {
                    answers = answers[..1];
                    output.WriteLine(new Finding(Verdict.Ok, $"{endpoint}", "it answers alike at every unit id"));
                }
                return Show(answers, serial, output);
            }
            string tried = units.Length > 16 ? $"{units.Length} units" : $"the units {string.Join(", ", units)}";
            output.WriteLine(new Finding(Verdict.Failed, $"{endpoint}", $"none of {tried} answers; turn Modbus on in the device, "
                + "check the wiring and the serial settings, or try --units 1-247 or a longer --timeout"));
        }
        catch (DeviceException error)
        {
            output.WriteLine(new Finding(Verdict.Failed, $"{endpoint}", error.Message));
        }
        return false;
    }

    /// <summary>All devices on a line share its settings, so the first that gets an answer is the right one.</summary>
    private IEnumerable<SerialSettings> SerialSettingsToTry() => endpoint is ModbusRtuEndpoint port
        ? _profiles.Select(profile => port.SettingsOver(profile.Serial)).Distinct()
        : [SensorProfiles.StandardSerial];

    private async Task<List<Answer>> AskAsync(byte[] units, SerialSettings serial, CancellationToken cancel)
    {
        var once = timing with { Attempts = 1, ConnectDelay = _profiles.Max(profile => profile.ConnectDelay) };
        using var pins = new GpioPins(board);
        using var buses = new ModbusBuses(once, pins);
        var client = buses.ClientFor(endpoint, serial);
        List<Answer> answers = [];
        foreach (byte unit in units)
        {
            var probe = new UnitProbe((range, stop) => client.ReadAsync(unit, range, stop));
            var likely = _profiles.Where(profile => units.Length == 1 || profile.Unit == unit);
            if (await probe.AnswersAsync(likely, atEveryBase: units.Length == 1 && only is null, cancel))
                answers.Add(new(unit, await probe.FitsAsync(_profiles, withSunSpec: only is null, cancel)));
        }
        return answers;
    }

    private bool Show(List<Answer> answers, SerialSettings serial, TextWriter output)
    {
        foreach (var (unit, fits) in answers)
        {
            if (fits is [])
            {
                output.WriteLine(new Finding(Verdict.Unsure, $"unit {unit}",
                    "it answers, but no profile fits; turn SunSpec on in its settings, or write a profile (docs/inverters.md)"));
            }
            foreach (var fit in fits)
            {
                bool isSure = fit is { IsCertain: true, Doubt: null };
                string doubt = fit.Doubt is null ? "" : $"{fit.Doubt}, so ";
                output.WriteLine(new Finding(
                    isSure ? Verdict.Ok : Verdict.Unsure, $"unit {unit}, {fit.Profile}",
                    isSure ? fit.Text : $"{fit.Text}; {doubt}compare this with the device's display"));
            }
        }
        if (answers.TrueForAll(answer => answer.Fits is []))
            return false;
        output.WriteLine("\n# For the site file. Take one profile for each device, even if it answers at two units.");
        var lines = new SensorLines(url, endpoint, serial);
        foreach (var (unit, fits) in answers)
            fits.ForEach(fit => lines.Write(unit, fit, output));
        return true;
    }

    private sealed record Answer(byte Unit, List<ProfileFit> Fits)
    {
        public string Profiles => string.Join(' ', Fits.Select(fit => fit.Profile));
    }
}
