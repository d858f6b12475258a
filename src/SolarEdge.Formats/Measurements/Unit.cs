namespace SolarEdge.Formats.Measurements;

/// <summary>A unit that a file may use, and the way from it to the variable's own.</summary>
/// <param name="IsEnergy">A sum over the interval. It is converted to the variable's unit times hours.</param>
internal sealed record Unit(string Name, double Factor = 1, double Offset = 0, bool IsEnergy = false, string Aliases = "")
{
    private static readonly Unit[] Irradiance =
    [
        new("W/m2", Aliases: "wm2 watts/m2 watts/meter2"), new("kW/m2", 1000, Aliases: "kwm2"),
        Energy("Wh/m2", 1, "whr/m2 whm2"), Energy("kWh/m2", 1000, "kwhr/m2 kwhm2"), Energy("J/m2", 1 / 3600.0),
        Energy("kJ/m2", 1 / 3.6, "kjm2"), Energy("MJ/m2", 1000 / 3.6, "mjm2"), Energy("J/cm2", 10 / 3.6),
    ];

    private static readonly Unit[] Power =
    [
        new("kW"), new("W", 0.001, Aliases: "watts"), new("MW", 1000), Energy("Wh", 0.001), Energy("kWh", 1), Energy("MWh", 1000),
    ];

    private static readonly Unit[] Temperature =
    [
        new("C", Aliases: "degc celsius"), new("F", 5 / 9.0, -32 * 5 / 9.0, Aliases: "degf fahrenheit"),
        new("K", 1, -273.15, Aliases: "kelvin"),
    ];

    private static readonly Unit[] Speed =
    [
        new("m/s", Aliases: "ms-1 meters/second"), new("km/h", 1 / 3.6, Aliases: "kph"), new("mph", 0.44704),
        new("kn", 1852 / 3600.0, Aliases: "kt knots"),
    ];

    private static readonly Unit[] Pressure =
        [new("hPa", Aliases: "mbar mb"), new("Pa", 0.01), new("kPa", 10), new("inHg", 33.8639), new("mmHg", 1.33322)];

    private static readonly Unit[] Depth = [new("mm"), new("cm", 10), new("in", 25.4, Aliases: "inch")];
    private static readonly Unit[] Percent = [new("%", Aliases: "percent pct"), new("fraction", 100)];
    private static readonly Unit[] Share = [new("fraction", Aliases: "1"), new("%", 0.01, Aliases: "percent pct")];

    public bool Converts => Factor != 1 || Offset != 0 || IsEnergy;

    /// <summary>The variable's own unit comes first.</summary>
    public static Unit[] Of(string variable) => variable switch
    {
        Variables.Ghi or Variables.Dni or Variables.Dhi or Variables.Poa => Irradiance,
        Variables.PowerKw or Variables.InverterKw => Power,
        Variables.TempAir or Variables.TempDew or Variables.TempModule => Temperature,
        Variables.WindSpeed => Speed,
        Variables.Pressure => Pressure,
        Variables.Precipitation => Depth,
        Variables.RelativeHumidity or Variables.CloudCover or Variables.BatterySoc => Percent,
        _ => Share,
    };

    /// <summary>Whether loggers all but always use the variable's own unit, so that it need not be stated.</summary>
    public static bool IsCustomary(string variable) =>
        Of(variable) is var units && (units == Irradiance || units == Percent || units == Share);

    public static Unit? Find(string variable, string text)
    {
        string key = string.Concat(text.Replace('²', '2').Replace('⁻', '-')
            .Where(letter => !" ^°º*·[]()".Contains(letter)));
        key = key.Replace("m-2", "/m2", StringComparison.Ordinal);
        // Milli is not mega.
        if (key.StartsWith("mW", StringComparison.Ordinal))
            return null;
        return Array.Find(Of(variable), unit => unit.Aliases.Split(' ', StringSplitOptions.RemoveEmptyEntries).Append(unit.Name)
            .Contains(key, StringComparer.OrdinalIgnoreCase));
    }

    public double Convert(double value) => Converts ? (value * Factor) + Offset : value;

    private static Unit Energy(string name, double factor, string aliases = "") => new(name, factor, 0, true, aliases);
}
