using System.Buffers.Binary;

namespace SolarEdge.Devices.Modbus;

/// <summary>
/// Protocol data units, the part of a frame that TCP and RTU share. There are only reads: nothing here can write.
/// </summary>
internal static class Pdu
{
    public const int MaxLength = 253;
    public const byte ExceptionFlag = 0x80;

    public static byte[] Request(RegisterRange range) =>
        [(byte)range.Table, (byte)(range.Start >> 8), (byte)range.Start, (byte)(range.Count >> 8), (byte)range.Count];

    /// <returns>Why the request must be refused, or null.</returns>
    public static ExceptionCode? ParseRequest(ReadOnlySpan<byte> pdu, out RegisterRange range)
    {
        range = default;
        if ((RegisterTable)pdu[0] is not (RegisterTable.Holding or RegisterTable.Input))
            return ExceptionCode.IllegalFunction;
        if (pdu.Length != 5)
            return ExceptionCode.IllegalDataValue;
        ushort start = BinaryPrimitives.ReadUInt16BigEndian(pdu[1..]), count = BinaryPrimitives.ReadUInt16BigEndian(pdu[3..]);
        range = new((RegisterTable)pdu[0], start, count);
        return range.Count is 0 or > RegisterRange.MaxCount ? ExceptionCode.IllegalDataValue : null;
    }

    public static byte[] Reply(RegisterTable table, ReadOnlySpan<ushort> registers)
    {
        byte[] pdu = new byte[2 + 2 * registers.Length];
        pdu[0] = (byte)table;
        pdu[1] = (byte)(2 * registers.Length);
        for (int i = 0; i < registers.Length; i++)
            BinaryPrimitives.WriteUInt16BigEndian(pdu.AsSpan(2 + 2 * i), registers[i]);
        return pdu;
    }

    public static byte[] Refusal(byte function, ExceptionCode code) => [(byte)(function | ExceptionFlag), (byte)code];

    /// <exception cref="ModbusException">The reply is a refusal.</exception>
    /// <exception cref="InvalidDataException">It does not answer this request.</exception>
    public static ushort[] ParseReply(ReadOnlySpan<byte> pdu, RegisterRange range)
    {
        if (pdu.Length == 2 && pdu[0] == ((byte)range.Table | ExceptionFlag))
            throw ModbusException.Refusal((ExceptionCode)pdu[1]);
        if (pdu.Length != 2 + range.ReplyBytes || pdu[0] != (byte)range.Table || pdu[1] != range.ReplyBytes)
            throw new InvalidDataException("the reply does not fit the request");

        ushort[] registers = new ushort[range.Count];
        for (int i = 0; i < registers.Length; i++)
        {
            registers[i] = range.Table == RegisterTable.DiscreteInput
                ? (ushort)(pdu[2 + i / 8] >> i % 8 & 1)
                : BinaryPrimitives.ReadUInt16BigEndian(pdu[(2 + 2 * i)..]);
        }
        return registers;
    }
}
