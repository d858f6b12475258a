using System.Text.Json;
using SolarEdge.Forecasting.Model;
using static SolarEdge.Formats.JsonValues;
using static SolarEdge.Formats.ProductJson;

namespace SolarEdge.Formats;

/// <summary>The keys of one product, gathered in any order. Unknown keys are skipped, so that senders may add their own.</summary>
internal sealed class ProductFields
{
    private const int MaxKeys = 64;
    private const int MaxDepth = 16;

    private readonly List<float> buffer = [];
    private string? kind, source;
    private int? schema, stepMinutes;
    private DateTimeOffset? run, available, start, time;
    private Dictionary<string, float[][]>? variables;
    private WeatherCells? cells;
    private SatelliteQuantity? quantity;
    private MapGrid? grid;
    private float[]? values;
    private double? satelliteLongitudeDeg;

    public static ProductFields Read(ReadOnlySpan<byte> message)
    {
        var json = new Utf8JsonReader(message, new JsonReaderOptions { MaxDepth = MaxDepth });
        if (!json.Read() || json.TokenType != JsonTokenType.StartObject)
            throw new InputException("The product is not a JSON object.", "Give one object, in { and }, for each product.");
        var fields = new ProductFields();
        for (HashSet<string> seen = []; json.NextKey(seen, MaxKeys, out string key);)
        {
            if (json.TokenType != JsonTokenType.Null)
                fields.ReadValue(ref json, key);
        }
        json.Read(); // Throws if anything follows the object.
        return fields;
    }

    public Product ToProduct(DateTimeOffset? arrival)
    {
        if (schema is null)
            throw Missing("schema");
        if (!Identifier.IsValid(source ?? throw Missing("source")))
            throw new InputException($"The source {UserText.Quote(source)} is not a valid name.", $"Use {Identifier.Rule}.");
        var known = arrival ?? available ?? throw Missing("available");
        return kind switch
        {
            "weather" => ToWeather(source, known),
            "satellite" => ToSatellite(source, known),
            null => throw Missing("kind"),
            _ => throw new InputException(
                $"The kind {UserText.Quote(kind)} is unknown.", UserText.Suggest(kind, ["weather", "satellite"])),
        };
    }

    private void ReadValue(ref Utf8JsonReader json, string key)
    {
        switch (key)
        {
            case "schema": schema = ReadSchema(ref json); break;
            case "kind": kind = json.Text(key); break;
            case "source": source = json.Text(key); break;
            case "run": run = json.Time(key); break;
            case "available": available = json.Time(key); break;
            case "start": start = json.Time(key); break;
            case "time": time = json.Time(key); break;
            case "step_minutes": stepMinutes = json.Integer(key, 1, 24 * 60); break;
            case "variables": variables = ReadVariables(ref json); break;
            case "cells": cells = ReadCells(ref json); break;
            case "quantity": quantity = ReadQuantity(json.Text(key)); break;
            case "grid": grid = ReadGrid(ref json); break;
            case "values": values = json.Series(key, MaxPixelsPerSide * MaxPixelsPerSide, buffer); break;
            case "satellite_longitude": satelliteLongitudeDeg = json.Number(key, -180, 360); break;
            default: json.Skip(); break;
        }
    }

    private WeatherProduct ToWeather(string name, DateTimeOffset known)
    {
        if (variables is null)
            throw Missing("variables");
        string main = variables.ContainsKey(Variables.Ghi) ? Variables.Ghi : Variables.PowerKw;
        if (!variables.TryGetValue(main, out float[][]? members))
            throw new InputException("The weather product has neither \"ghi\" nor \"power_kw\".", "Add one to \"variables\".");
        foreach (var (variable, table) in variables)
            CheckSteps(variable, table);
        if (cells is not null)
            CheckSteps("cells.ghi", cells.Ghi);
        var step = TimeSpan.FromMinutes(stepMinutes ?? throw Missing("step_minutes"));
        return new WeatherProduct(name, run ?? throw Missing("run"), known, start ?? throw Missing("start"), step, variables, cells);

        void CheckSteps(string key, float[][] table)
        {
            if (table[0].Length != members[0].Length)
            {
                throw new InputException(
                    $"\"{key}\" has {table[0].Length} steps but \"{main}\" has {members[0].Length}.",
                    "Give every series the same length, with null for a missing value.");
            }
        }
    }

    private SatelliteProduct ToSatellite(string name, DateTimeOffset known)
    {
        if (grid is null || values is null)
            throw Missing(grid is null ? "grid" : "values");
        if (values.Length != grid.Rows * grid.Columns)
        {
            throw new InputException(
                $"\"values\" has {values.Length} pixels but the grid is {grid.Rows} by {grid.Columns}.",
                "Give one value for each pixel, with null for a missing one.");
        }
        if (quantity == SatelliteQuantity.Reflectance && satelliteLongitudeDeg is null)
            throw Missing("satellite_longitude");
        return new SatelliteProduct(
            name, time ?? throw Missing("time"), known, quantity ?? throw Missing("quantity"), grid, values, satelliteLongitudeDeg);
    }

    private static int ReadSchema(ref Utf8JsonReader json) =>
        json.TokenType == JsonTokenType.Number && json.TryGetDouble(out double number) && number == Schema
            ? Schema
            : throw json.Wrong("schema", $"{Schema}, the only schema that this version reads");

    private static SatelliteQuantity ReadQuantity(string text) => Array.IndexOf(Quantities, text) is >= 0 and var index
        ? (SatelliteQuantity)index
        : throw new InputException($"The quantity {UserText.Quote(text)} is unknown.", UserText.Suggest(text, Quantities));

    private Dictionary<string, float[][]> ReadVariables(ref Utf8JsonReader json)
    {
        json.Expect(JsonTokenType.StartObject, "variables", "an object such as {\"ghi\":[[310,420]]}");
        var tables = new Dictionary<string, float[][]>();
        for (HashSet<string> seen = []; json.NextKey(seen, MaxVariables, out string name);)
        {
            if (name.Length is 0 or > Identifier.MaxLength || UserText.Printable(name) != name)
            {
                throw new InputException(
                    $"The variable {UserText.Quote(name)} has no valid name.", $"Use 1 to {Identifier.MaxLength} visible characters.");
            }
            if (json.TokenType != JsonTokenType.Null)
                tables[name] = json.Table(name, "member", MaxMembers, MaxSteps, buffer);
        }
        return tables;
    }

    private WeatherCells ReadCells(ref Utf8JsonReader json)
    {
        json.Expect(JsonTokenType.StartObject, "cells", "an object with rows, columns, step_deg and ghi");
        int? rows = null, columns = null;
        double? stepDeg = null;
        float[][]? ghi = null;
        for (HashSet<string> seen = []; json.NextKey(seen, MaxKeys, out string key);)
        {
            switch (key)
            {
                case "rows": rows = json.Integer("cells.rows", 1, MaxCellsPerSide); break;
                case "columns": columns = json.Integer("cells.columns", 1, MaxCellsPerSide); break;
                case "step_deg": stepDeg = json.Number("cells.step_deg", 0.0001, 10); break;
                case "ghi": ghi = json.Table("cells.ghi", "cell", MaxCellsPerSide * MaxCellsPerSide, MaxSteps, buffer); break;
                default: json.Skip(); break;
            }
        }
        var read = new WeatherCells(
            rows ?? throw Missing("cells.rows"), columns ?? throw Missing("cells.columns"),
            stepDeg ?? throw Missing("cells.step_deg"), ghi ?? throw Missing("cells.ghi"));
        return ghi.Length == rows * columns
            ? read
            : throw new InputException($"\"cells.ghi\" has {ghi.Length} series for {rows} by {columns} cells.", "Give one for each cell.");
    }

    private static MapGrid ReadGrid(ref Utf8JsonReader json)
    {
        json.Expect(JsonTokenType.StartObject, "grid", "an object with south, west, step_deg, rows and columns");
        int? rows = null, columns = null;
        double? southDeg = null, westDeg = null, stepDeg = null;
        for (HashSet<string> seen = []; json.NextKey(seen, MaxKeys, out string key);)
        {
            switch (key)
            {
                case "south": southDeg = json.Number("grid.south", -90, 90); break;
                case "west": westDeg = json.Number("grid.west", -360, 360); break;
                case "step_deg": stepDeg = json.Number("grid.step_deg", 0.0001, 10); break;
                case "rows": rows = json.Integer("grid.rows", 1, MaxPixelsPerSide); break;
                case "columns": columns = json.Integer("grid.columns", 1, MaxPixelsPerSide); break;
                default: json.Skip(); break;
            }
        }
        return new MapGrid(
            southDeg ?? throw Missing("grid.south"), westDeg ?? throw Missing("grid.west"), stepDeg ?? throw Missing("grid.step_deg"),
            rows ?? throw Missing("grid.rows"), columns ?? throw Missing("grid.columns"));
    }
}
