using System.Text.Json;
using static SolarEdge.Formats.JsonValues;
using static SolarEdge.Formats.ProductJson;

namespace SolarEdge.Formats;

/// <summary>The keys of one product, gathered in any order. Unknown keys are skipped, so senders may add their own.</summary>
internal sealed class ProductFields
{
    private const int MaxKeys = 64;

    private readonly List<float> _buffer = [];
    private string? _kind, _source;
    private int? _schema, _stepMinutes;
    private DateTimeOffset? _run, _available, _start, _time;
    private Dictionary<string, float[][]>? _variables;
    private WeatherCells? _cells;
    private SatelliteQuantity? _quantity;
    private MapGrid? _grid;
    private float[]? _values;
    private double? _satelliteLongitudeDeg;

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
        if (_schema is null)
            throw Missing("schema");
        if (!Identifier.IsValid(_source ?? throw Missing("source")))
            throw new InputException($"The source {UserText.Quote(_source)} is not a valid name.", $"Use {Identifier.Rule}.");
        var known = arrival ?? _available ?? throw Missing("available");
        return _kind switch
        {
            "weather" => ToWeather(_source, known),
            "satellite" => ToSatellite(_source, known),
            null => throw Missing("kind"),
            _ => throw new InputException(
                $"The kind {UserText.Quote(_kind)} is unknown.", UserText.Suggest(_kind, ["weather", "satellite"])),
        };
    }

    private void ReadValue(ref Utf8JsonReader json, string key)
    {
        switch (key)
        {
            case "schema": _schema = ReadSchema(ref json); break;
            case "kind": _kind = json.Text(key); break;
            case "source": _source = json.Text(key); break;
            case "run": _run = json.Time(key); break;
            case "available": _available = json.Time(key); break;
            case "start": _start = json.Time(key); break;
            case "time": _time = json.Time(key); break;
            case "step_minutes": _stepMinutes = json.Integer(key, 1, 24 * 60); break;
            case "variables": _variables = ReadVariables(ref json); break;
            case "cells": _cells = ReadCells(ref json); break;
            case "quantity": _quantity = ReadQuantity(json.Text(key)); break;
            case "grid": _grid = ReadGrid(ref json); break;
            case "values": _values = json.Series(key, MaxPixelsPerSide * MaxPixelsPerSide, _buffer); break;
            case "satellite_longitude": _satelliteLongitudeDeg = json.Number(key, -180, 360); break;
            default: json.Skip(); break;
        }
    }

    private WeatherProduct ToWeather(string name, DateTimeOffset known)
    {
        if (_variables is null)
            throw Missing("variables");
        string main = _variables.ContainsKey(Variables.Ghi) ? Variables.Ghi : Variables.PowerKw;
        if (!_variables.TryGetValue(main, out float[][]? members))
            throw new InputException("The weather product has neither \"ghi\" nor \"power_kw\".", "Add one to \"variables\".");
        foreach (var (variable, table) in _variables)
            CheckSteps(variable, table);
        if (_cells is not null)
            CheckSteps("cells.ghi", _cells.Ghi);
        var step = TimeSpan.FromMinutes(_stepMinutes ?? throw Missing("step_minutes"));
        return new WeatherProduct(
            name, _run ?? throw Missing("run"), known, _start ?? throw Missing("start"), step, _variables, _cells);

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
        if (_grid is null || _values is null)
            throw Missing(_grid is null ? "grid" : "values");
        if (_values.Length != _grid.Rows * _grid.Columns)
        {
            throw new InputException(
                $"\"values\" has {_values.Length} pixels but the grid is {_grid.Rows} by {_grid.Columns}.",
                "Give one value for each pixel, with null for a missing one.");
        }
        if (_quantity == SatelliteQuantity.Reflectance && _satelliteLongitudeDeg is null)
            throw Missing("satellite_longitude");
        return new SatelliteProduct(
            name, _time ?? throw Missing("time"), known, _quantity ?? throw Missing("quantity"), _grid, _values,
            _satelliteLongitudeDeg);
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
                    $"The variable {UserText.Quote(name)} has no valid name.",
                    $"Use 1 to {Identifier.MaxLength} visible characters.");
            }
            if (json.TokenType != JsonTokenType.Null)
                tables[name] = json.Table(name, "member", MaxMembers, MaxSteps, _buffer);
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
                case "ghi": ghi = json.Table("cells.ghi", "cell", MaxCellsPerSide * MaxCellsPerSide, MaxSteps, _buffer); break;
                default: json.Skip(); break;
            }
        }
        var read = new WeatherCells(
            rows ?? throw Missing("cells.rows"), columns ?? throw Missing("cells.columns"),
            stepDeg ?? throw Missing("cells.step_deg"), ghi ?? throw Missing("cells.ghi"));
        return ghi.Length == rows * columns
            ? read
            : throw new InputException(
                $"\"cells.ghi\" has {ghi.Length} series for {rows} by {columns} cells.", "Give one for each cell.");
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
            southDeg ?? throw Missing("grid.south"), westDeg ?? throw Missing("grid.west"),
            stepDeg ?? throw Missing("grid.step_deg"),
            rows ?? throw Missing("grid.rows"), columns ?? throw Missing("grid.columns"));
    }
}
