namespace SolarEdge.Devices.Modbus;

/// <summary>A Modbus read failed.</summary>
public sealed class ModbusException(string message, ExceptionCode? code = null, Exception? cause = null)
    : DeviceException(message, cause)
{
    /// <summary>The device's refusal; null if it did not answer properly at all.</summary>
    public ExceptionCode? Code { get; } = code;

    /// <summary>Whether the unit itself gave no answer. A gateway's own refusal leaves the unit's reply to come.</summary>
    internal bool IsSilence => Code is null or ExceptionCode.GatewayPathUnavailable or ExceptionCode.GatewayTargetSilent;

    /// <summary>Whether the connection or the port could not be opened, so that no other request would fare better.</summary>
    internal bool IsUnreachable { get; init; }

    internal static ModbusException Refusal(ExceptionCode code) => new($"Modbus exception {(int)code}: " + code switch
    {
        ExceptionCode.IllegalFunction => "the device does not support this function; check the profile",
        ExceptionCode.IllegalDataAddress => "the device has no such registers; check the profile and the unit id",
        ExceptionCode.IllegalDataValue => "the device does not accept a request of this size; check the profile",
        ExceptionCode.DeviceFailure => "the device reports an internal failure",
        ExceptionCode.Acknowledge or ExceptionCode.DeviceBusy => "the device is busy",
        ExceptionCode.GatewayPathUnavailable => "the gateway has no path to this unit; check the gateway's settings",
        ExceptionCode.GatewayTargetSilent => "the gateway got no reply from this unit; check the unit id and the wiring",
        _ => "see the device's manual",
    }, code);
}

/// <summary>Why a device refused a request.</summary>
public enum ExceptionCode
{
    IllegalFunction = 1,
    IllegalDataAddress = 2,
    IllegalDataValue = 3,
    DeviceFailure = 4,
    Acknowledge = 5,
    DeviceBusy = 6,
    GatewayPathUnavailable = 10,
    GatewayTargetSilent = 11,
}
