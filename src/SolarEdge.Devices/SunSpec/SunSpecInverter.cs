namespace SolarEdge.Devices.SunSpec;

/// <summary>Where an inverter's power is read.</summary>
internal enum PowerSide
{
    /// <summary>On the strings where there is a battery, and else on the AC side.</summary>
    Automatic,
    Ac,
    Dc,
}

/// <summary>Reads the sun's power from an inverter. The AC side of a hybrid also carries its battery's.</summary>
/// <param name="chosen">The modules of model 160 that the user names as strings, if any.</param>
internal sealed class SunSpecInverter(PowerSide side, int[]? chosen)
{
    /// <summary>A doubt is looked into after this many samples, then after twice as many each time, up to an hour's.</summary>
    private const int FirstReview = 4, RarestReview = 720;

    private readonly LostParts _lost = new();
    private SunSpecChain? _surveyed;
    private int _reviewEvery = FirstReview;
    private int? _samplesToReview;

    /// <summary>Once seen, a battery is not forgotten because its model is blank for a while or out of reach.</summary>
    private bool _hasBattery;

    /// <summary>Null while the AC side is read.</summary>
    public SunSpecStrings? Strings { get; private set; }

    public async Task<SensorReading?> ReadAsync(
        SunSpecChain chain, SunSpecModel model, SunSpecPoint point, CancellationToken cancel)
    {
        if (side != PowerSide.Ac && (chain != _surveyed || --_samplesToReview <= 0))
            await SurveyAsync(chain, model, cancel);
        ushort[] registers = await chain.ReadAsync(model, point.Span, cancel);
        if (Strings is null)
            return point.Decode(registers);
        InverterState? state = point.StateIn(registers);
        var (kw, isPartial) = await Strings.ReadKwAsync(chain, _lost, cancel);
        if (kw is not { } dcKw)
            return SensorReading.OfUnmeasured(state);
        return isPartial
            ? SensorReading.OfUnmeasured(state) ?? SensorReading.Faulty(LostParts.Fault)
            : new SensorReading(dcKw, null, state) { DcKw = dcKw };
    }

    private async Task SurveyAsync(SunSpecChain chain, SunSpecModel model, CancellationToken cancel)
    {
        if (chain == _surveyed && chain.Interruption is not null)
            await chain.ExtendAsync(cancel);
        List<SunSpecModel> device = chain.DeviceOf(model);
        var own = await SunSpecStorage.SignAsync(chain, device, cancel);
        // A battery may be listed as a device of its own. The strings give the sun's power wherever it is connected.
        var other = await SunSpecStorage.SignAsync(chain, chain.Models.Except(device), cancel);
        bool mayHaveBattery = own >= BatterySign.Zeros || other >= BatterySign.Zeros;
        _hasBattery |= own == BatterySign.Present;

        SunSpecStrings? strings = null;
        if (device.Where(SunSpecStrings.Fits).OrderBy(inputs => inputs.Address < model.Address).ToList() is [var inputs, ..])
        {
            string? name = _hasBattery ? await chain.NameAsync(device, cancel) : null;
            strings = await SunSpecStrings.FindAsync(chain, inputs, chosen, name, cancel);
            _hasBattery |= strings.NamesBattery;
        }
        bool needsStrings = _hasBattery || side == PowerSide.Dc;
        if (needsStrings && strings is null)
        {
            throw chain.Interruption ?? new DeviceException(side == PowerSide.Dc
                ? "it has no SunSpec model 160 for its strings; remove side and strings"
                : "it has a battery, whose power would be taken for the sun's, and no model 160 for its strings; use its "
                    + "maker's profile, or set side = \"ac\" if the battery is not behind this inverter");
        }

        (_surveyed, Strings) = (chain, needsStrings || mayHaveBattery ? strings : null);
        bool isInDoubt = chain.Interruption is not null || own is BatterySign.Blank or BatterySign.Zeros;
        _samplesToReview = isInDoubt ? _reviewEvery : null;
        _reviewEvery = Math.Min(2 * _reviewEvery, RarestReview);
    }
}
