using System.Text.Json;
using static SolarEdge.Formats.JsonValues;

namespace SolarEdge.Formats;

/// <summary>The forecast message, as it is published on MQTT and HTTP.</summary>
public static class ForecastJson
{
    private const int Schema = 1;
    private const int MaxKeys = 64;
    private const int MaxLevels = 999;
    private const int MaxSteps = 100_000;
    private const int PowerDigits = 5;

    private static readonly Precision GhiPrecision = new(1);

    /// <summary>The spellings of <see cref="InputState"/>, in its order.</summary>
    private static readonly string[] States = ["fresh", "stale", "missing"];

    public static byte[] Write(Forecast forecast) => JsonText.Message(Schema, json =>
    {
        json.WriteString("site", forecast.Site);
        json.WriteString("issued", Timestamp.Format(forecast.Issued));
        json.WriteString("start", Timestamp.Format(forecast.Start));
        json.WriteNumber("step_minutes", forecast.Step.TotalMinutes);
        json.WriteStartArray("levels");
        foreach (double level in forecast.Levels)
            json.WriteNumberValue(Math.Round(level, 6));
        json.WriteEndArray();
        if (forecast.Ghi is { } ghi)
            WriteSeries(json, Variables.Ghi, ghi, GhiPrecision);
        if (forecast.PowerKw is { } power)
            WriteSeries(json, Variables.PowerKw, power, Precision.For(power.Mean.DefaultIfEmpty().Max(), PowerDigits));
        WriteInputs(json, forecast.Inputs);
        if (forecast.HealthReasons is { } reasons)
        {
            json.WriteStartObject(HealthJson.Key);
            json.WriteHealth(reasons);
            json.WriteEndObject();
        }
    });

    /// <exception cref="InputException">The message is not a forecast.</exception>
    public static Forecast Parse(ReadOnlySpan<byte> message)
    {
        try
        {
            var json = new Utf8JsonReader(message);
            json.Read();
            return ReadForecast(ref json);
        }
        catch (JsonException problem)
        {
            throw Malformed(problem);
        }
    }

    private static void WriteSeries(Utf8JsonWriter json, string name, ForecastSeries series, Precision precision)
    {
        json.WriteStartObject(name);
        json.WritePropertyName("mean");
        WriteSteps(series.Mean);
        json.WriteStartArray("quantiles");
        foreach (float[] level in series.Quantiles)
            WriteSteps(level);
        json.WriteEndArray();
        json.WriteEndObject();

        void WriteSteps(float[] values)
        {
            json.WriteStartArray();
            foreach (float value in values)
                json.WriteNumberValue(precision.Cut(value));
            json.WriteEndArray();
        }
    }

    private static void WriteInputs(Utf8JsonWriter json, IReadOnlyList<InputStatus> inputs)
    {
        json.WriteStartArray("inputs");
        foreach (var input in inputs)
        {
            json.WriteStartObject();
            json.WriteString("source", input.Source);
            if (input.Age is { } age)
                json.WriteNumber("age_minutes", Math.Max(0, (int)age.TotalMinutes));
            else
                json.WriteNull("age_minutes");
            json.WriteString("state", States[(int)input.State]);
            json.WriteEndObject();
        }
        json.WriteEndArray();
    }

    private static Forecast ReadForecast(ref Utf8JsonReader json)
    {
        json.Expect(JsonTokenType.StartObject, "forecast", "a JSON object");
        string? site = null;
        DateTimeOffset? issued = null, start = null;
        int? stepMinutes = null;
        List<double> levels = [];
        List<InputStatus> inputs = [];
        List<string>? healthReasons = null;
        ForecastSeries? ghi = null, power = null;
        for (HashSet<string> seen = []; json.NextKey(seen, MaxKeys, out string key);)
        {
            switch (key)
            {
                case "schema": json.Integer(key, Schema, Schema); break;
                case "site": site = json.Text(key); break;
                case "issued": issued = json.Time(key); break;
                case "start": start = json.Time(key); break;
                case "step_minutes": stepMinutes = json.Integer(key, 1, 24 * 60); break;
                case Variables.Ghi: ghi = ReadSeries(ref json, key); break;
                case Variables.PowerKw: power = ReadSeries(ref json, key); break;
                case HealthJson.Key: healthReasons = json.ReadHealth(); break;
                case "levels":
                    json.Expect(JsonTokenType.StartArray, key, "a list of numbers");
                    while (json.Read() && json.TokenType != JsonTokenType.EndArray)
                        levels.Add(json.Number(key, 0, 1));
                    break;
                case "inputs":
                    json.Expect(JsonTokenType.StartArray, key, "a list of objects");
                    while (json.Read() && json.TokenType != JsonTokenType.EndArray)
                        inputs.Add(ReadInput(ref json));
                    break;
                default: json.Skip(); break;
            }
        }
        int? stepCount = (ghi ?? power)?.Mean.Length;
        if (!Fits(ghi) || !Fits(power))
            throw new InputException("The forecast's series differ in size.", "Give one value for each level and step.");
        return new Forecast(
            site ?? throw Missing("site"), issued ?? throw Missing("issued"), start ?? throw Missing("start"),
            TimeSpan.FromMinutes(stepMinutes ?? throw Missing("step_minutes")), levels, ghi, power, inputs)
        {
            HealthReasons = healthReasons,
        };

        bool Fits(ForecastSeries? series) => series is null
            || (series.Quantiles.Length == levels.Count && series.Mean.Length == stepCount
                && series.Quantiles[0].Length == stepCount);
    }

    private static ForecastSeries ReadSeries(ref Utf8JsonReader json, string name)
    {
        json.Expect(JsonTokenType.StartObject, name, "an object with mean and quantiles");
        List<float> buffer = [];
        float[]? mean = null;
        float[][]? quantiles = null;
        for (HashSet<string> seen = []; json.NextKey(seen, MaxKeys, out string key);)
        {
            switch (key)
            {
                case "mean": mean = json.Series($"{name}.mean", MaxSteps, buffer); break;
                case "quantiles": quantiles = json.Table($"{name}.quantiles", "level", MaxLevels, MaxSteps, buffer); break;
                default: json.Skip(); break;
            }
        }
        return new ForecastSeries(mean ?? throw Missing($"{name}.mean"), quantiles ?? throw Missing($"{name}.quantiles"));
    }

    private static InputStatus ReadInput(ref Utf8JsonReader json)
    {
        json.Expect(JsonTokenType.StartObject, "inputs", "a list of objects");
        string? source = null;
        TimeSpan? age = null;
        InputState? state = null;
        for (HashSet<string> seen = []; json.NextKey(seen, MaxKeys, out string key);)
        {
            switch (key)
            {
                case "source": source = json.Text(key); break;
                case "age_minutes" when json.TokenType != JsonTokenType.Null:
                    age = TimeSpan.FromMinutes(json.Number(key, 0, int.MaxValue));
                    break;
                case "state":
                    int index = Array.IndexOf(States, json.Text(key));
                    state = index >= 0 ? (InputState)index : throw json.Wrong(key, string.Join(" or ", States));
                    break;
                default: json.Skip(); break;
            }
        }
        return new InputStatus(source ?? throw Missing("inputs.source"), age, state ?? throw Missing("inputs.state"));
    }
}
