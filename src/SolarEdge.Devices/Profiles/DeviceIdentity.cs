using SolarEdge.Devices.Modbus;

namespace SolarEdge.Devices;

/// <summary>Registers by which a kind of device is told from others that would answer the same requests.</summary>
internal abstract record DeviceIdentity(RegisterRange Request)
{
    /// <summary>False if a match only fails to rule the device out.</summary>
    public virtual bool IsProof => true;

    public abstract bool Matches(ushort[] reply);

    /// <summary>What the device said. It may hold any character.</summary>
    public abstract string Describe(ushort[] reply);
}

/// <summary>A model name, by its beginning.</summary>
internal sealed record NameIdentity(RegisterRange Request, string Prefix) : DeviceIdentity(Request)
{
    public override bool Matches(ushort[] reply) => Describe(reply).StartsWith(Prefix, StringComparison.Ordinal);

    public override string Describe(ushort[] reply) => RegisterText.Decode(reply);
}

/// <summary>A type code.</summary>
/// <param name="Codes">Ranges, with both ends included.</param>
/// <param name="AreOthers">Whether these are the codes of the devices that the profile is not for.</param>
internal sealed record CodeIdentity(RegisterTable Table, RegisterValue Code, (long Min, long Max)[] Codes, bool AreOthers = false)
    : DeviceIdentity(new RegisterRange(Table, Code.Address, Code.Count))
{
    public override bool IsProof => !AreOthers;

    public override bool Matches(ushort[] reply)
    {
        double code = Code.Decode(reply);
        return Array.Exists(Codes, range => code >= range.Min && code <= range.Max) != AreOthers;
    }

    public override string Describe(ushort[] reply) => $"code {Code.Decode(reply)} in register {Code.Address}";
}
