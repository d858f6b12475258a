using SolarEdge.Feeds.Grids;

namespace SolarEdge.Feeds.NetCdf;

/// <summary>The geometry of a variable's last two dimensions, by the CF conventions.</summary>
internal static class CfGrids
{
    private static readonly string[] LatitudeNames = ["lat", "latitude"], LongitudeNames = ["lon", "longitude"];

    /// <returns>The fingerprint is equal for equal grids.</returns>
    public static (Grid Grid, int Fingerprint, double? SatelliteLongitudeDeg) Of(NetCdfFile file, Variable variable)
    {
        int rows = variable.Shape[^2], columns = variable.Shape[^1];
        string[] horizontal = variable.Dimensions[^2..];
        var mapping = file[file.Text(variable, "grid_mapping")];
        var latitudes = Coordinate("north", LatitudeNames);
        var longitudes = Coordinate("east", LongitudeNames);
        if (latitudes is { Rank: 1 } && longitudes is { Rank: 1 } && latitudes.Dimensions[0] != longitudes.Dimensions[0])
        {
            double[] x = Tidy(file.Read(longitudes)), y = Tidy(file.Read(latitudes));
            bool transposed = latitudes.Dimensions[0] == horizontal[1];
            var grid = new PlaneGrid(
                Ordered(x, isLongitude: true), Ordered(y), (i, j) => transposed ? (i * columns) + j : (j * columns) + i);
            return (grid, NetCdfReader.Fingerprint(x, y, [transposed ? 1 : 0]), null);
        }
        if (mapping is not null && file.Text(mapping, "grid_mapping_name") == "geostationary"
            && Along(horizontal[1]) is { } across && Along(horizontal[0]) is { } down)
            return Geostationary(file, mapping, across, down);
        if (latitudes is { Rank: 2 } && longitudes is { Rank: 2 } && rows > 1 && columns > 1)
        {
            double[] y = file.Read(latitudes), x = file.Read(longitudes);
            return (new CurvilinearGrid(columns, rows, y, x), NetCdfReader.Fingerprint(x, y, [columns]), null);
        }
        throw new InputException(
            $"{UserText.Quote(variable.Name)} has no latitudes and longitudes, nor a geostationary projection.",
            "Keep the coordinates when you cut the file down, or regrid it with cdo.");

        Variable? Along(string dimension) =>
            file[dimension] is { Dimensions: [var only] } axis && only == dimension ? axis : null;

        Variable? Coordinate(string direction, string[] names) => file.Variables.FirstOrDefault(other =>
            (other.Dimensions.SequenceEqual(horizontal) || (other.Rank == 1 && horizontal.Contains(other.Dimensions[0])))
            && (names.Contains(other.Name.ToLowerInvariant())
                || file.Text(other, "units") == $"degrees_{direction}" || file.Text(other, "units") == $"degree_{direction}"));
    }

    /// <summary>Takes off the noise of single precision, which would show in a map's corner and step.</summary>
    private static double[] Tidy(double[] degrees) => Array.ConvertAll(degrees, value => Math.Round(value, 5));

    private static Axis Ordered(double[] coordinates, bool isLongitude = false) =>
        coordinates.Length > 0 && new Axis(coordinates, isLongitude) is { IsOrdered: true } axis
            ? axis
            : throw new InputException("Its coordinates are missing or out of order.", "Fetch the file again.");

    private static (Grid, int, double?) Geostationary(NetCdfFile file, Variable mapping, Variable across, Variable down)
    {
        var earth = new Earth(
            file.Number(mapping, "semi_major_axis") ?? 6_378_137, file.Number(mapping, "semi_minor_axis") ?? 6_356_752.3);
        if (file.Number(mapping, "perspective_point_height") is not (> 0 and var heightM)
            || file.Number(mapping, "longitude_of_projection_origin") is not (>= -360 and <= 360 and var longitudeDeg))
            throw new InputException("Its projection lacks the satellite's height or longitude.", "Fetch the file again.");
        bool sweepsX = file.Text(mapping, "sweep_angle_axis") == "x" || file.Text(mapping, "fixed_angle_axis") == "y";
        double[] x = Radians(across), y = Radians(down);
        var grid = new PlaneGrid(
            Ordered(x), Ordered(y), (column, row) => (row * x.Length) + column,
            Projections.Geostationary(earth, heightM, longitudeDeg, sweepsX), heightM / Grid.MetresPerDegree);
        return (grid, NetCdfReader.Fingerprint(x, y, [longitudeDeg]), Math.IEEERemainder(longitudeDeg, 360));

        double[] Radians(Variable axis)
        {
            double perRadian =
                file.Text(axis, "units") switch { "m" or "metre" or "meter" => heightM, "km" => heightM / 1000, _ => 1 };
            return Array.ConvertAll(file.Read(axis), value => value / perRadian);
        }
    }
}
