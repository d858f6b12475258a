using System.Buffers;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace SolarEdge.Formats;

/// <summary>Makes one line of JSON.</summary>
internal static class JsonText
{
    public static byte[] Write(Action<Utf8JsonWriter> write)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes))
            write(json);
        return bytes.WrittenSpan.ToArray();
    }

    /// <summary>An object that opens with the version of its schema.</summary>
    public static byte[] Message(int schema, Action<Utf8JsonWriter> writeMembers) => Write(json =>
    {
        json.WriteStartObject();
        json.WriteNumber("schema", schema);
        writeMembers(json);
        json.WriteEndObject();
    });

    /// <summary>The same, with the properties of a report as its members.</summary>
    public static string Report<T>(int schema, T report, JsonTypeInfo<T> type)
    {
        var json = JsonSerializer.SerializeToNode(report, type)!.AsObject();
        json.Insert(0, "schema", schema);
        return json.ToJsonString();
    }
}
