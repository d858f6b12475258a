using SolarEdge.Feeds.Grids;

namespace SolarEdge.Feeds.Grib;

/// <summary>Reads a message's geometry.</summary>
internal static class GribGrids
{
    public static Grid Of(GribMessage message)
    {
        string type = message.Text("gridType");
        if (type is "reduced_gg" or "reduced_ll")
            return Reduced(message, type == "reduced_gg");
        int columns = (int)message.Integer("Ni"), rows = (int)message.Integer("Nj");
        if (columns < 1 || rows < 1 || (long)columns * rows != message.Size("values"))
            throw GribMessage.Damaged("its values do not fill its grid");
        var indexOf = Layout(message, columns, rows);
        return type switch
        {
            "regular_ll" => new PlaneGrid(Longitudes(message, columns), Latitudes(message, rows), indexOf),
            "regular_gg" => new PlaneGrid(Longitudes(message, columns), GaussianLatitudes(message, rows), indexOf),
            "rotated_ll" when message.Number("angleOfRotationInDegrees") == 0 => new PlaneGrid(
                Longitudes(message, columns), Latitudes(message, rows), indexOf, Projections.Rotated(
                    message.Number("latitudeOfSouthernPoleInDegrees"), message.Number("longitudeOfSouthernPoleInDegrees"))),
            "lambert" or "polar_stereographic" or "mercator" => Projected(message, type, columns, rows, indexOf),
            _ => throw GribChecks.UnreadGrid(type),
        };
    }

    private static Func<int, int, int> Layout(GribMessage message, int columns, int rows)
    {
        bool alternates = message.Flag("alternativeRowScanning");
        return message.Flag("jPointsAreConsecutive")
            ? (column, row) => (column * rows) + (alternates && column % 2 == 1 ? rows - 1 - row : row)
            : (column, row) => (row * columns) + (alternates && row % 2 == 1 ? columns - 1 - column : column);
    }

    /// <summary>From the two ends, since the stored increment is rounded.</summary>
    private static Axis Longitudes(GribMessage message, int columns)
    {
        double firstDeg = message.Number("longitudeOfFirstGridPointInDegrees"), sign = message.Flag("iScansNegatively") ? -1 : 1;
        double spanDeg = ((sign * (message.Number("longitudeOfLastGridPointInDegrees") - firstDeg)) + 720) % 360;
        return Axis.Even(firstDeg, sign * (spanDeg == 0 ? 360 : spanDeg) / Math.Max(columns - 1, 1), columns, isLongitude: true);
    }

    private static Axis Latitudes(GribMessage message, int rows)
    {
        double firstDeg = message.Number("latitudeOfFirstGridPointInDegrees");
        double lastDeg = message.Number("latitudeOfLastGridPointInDegrees");
        return Math.Max(Math.Abs(firstDeg), Math.Abs(lastDeg)) <= 90.01 && (rows == 1 || firstDeg != lastDeg)
            ? Axis.Even(firstDeg, (lastDeg - firstDeg) / Math.Max(rows - 1, 1), rows)
            : throw GribMessage.Damaged("its latitudes are impossible");
    }

    /// <summary>
    /// The zeros of a Legendre polynomial, by their asymptotic form. ecCodes crashes on rows that are not among them.
    /// </summary>
    private static Axis GaussianLatitudes(GribMessage message, int rows)
    {
        var ends = Latitudes(message, rows);
        double order = (2 * message.Integer("N")) + 0.5, spacingDeg = 180 / order;
        double first = Math.Round(((90 - ends[0]) / spacingDeg) - 0.75), sign = ends[rows - 1] > ends[0] ? -1 : 1;
        var axis = new Axis([.. Enumerable.Range(0, rows).Select(row => (first + (sign * row) + 0.75) * Math.PI / order)
            .Select(colatitude => 90 - double.RadiansToDegrees(colatitude + (1 / (8 * order * order * Math.Tan(colatitude)))))]);
        return Math.Abs(axis[0] - ends[0]) + Math.Abs(axis[rows - 1] - ends[rows - 1]) < 0.003 + (0.002 * spacingDeg)
            ? axis
            : throw GribMessage.Damaged("its latitudes are not Gaussian");
    }

    private static RowGrid Reduced(GribMessage message, bool gaussian)
    {
        int rows = (int)message.Integer("Nj");
        _ = gaussian ? GaussianLatitudes(message, rows) : Latitudes(message, rows);
        if (message.Flag("iScansNegatively") || message.Flag("jPointsAreConsecutive") || message.Flag("alternativeRowScanning"))
            throw GribChecks.UnreadGrid("reduced, with rows that do not run eastwards");
        double[] latitudesDeg = message.Numbers("latitudes"), longitudesDeg = message.Numbers("longitudes");
        return latitudesDeg.Length == message.Size("values") && longitudesDeg.Length == latitudesDeg.Length
            ? new RowGrid(latitudesDeg, longitudesDeg)
            : throw GribMessage.Damaged("its values do not fill its grid");
    }

    private static PlaneGrid Projected(GribMessage message, string type, int columns, int rows, Func<int, int, int> indexOf)
    {
        var earth = message.Flag("earthIsOblate")
            ? new Earth(message.Number("earthMajorAxisInMetres"), message.Number("earthMinorAxisInMetres"))
            : new Earth(message.Number("radius"), message.Number("radius"));
        double firstLongitudeDeg = message.Number("longitudeOfFirstGridPointInDegrees");
        double dxM = message.Number(type == "mercator" ? "DiInMetres" : "DxInMetres")
            * (message.Flag("iScansNegatively") ? -1 : 1);
        double dyM = message.Number(type == "mercator" ? "DjInMetres" : "DyInMetres")
            * (message.Flag("jScansPositively") ? 1 : -1);
        var projection = type switch
        {
            "lambert" => Projections.Lambert(
                earth, message.Number("Latin1InDegrees"), message.Number("Latin2InDegrees"), message.Number("LoVInDegrees")),
            "mercator" => Projections.Mercator(
                earth, message.Number("LaDInDegrees"), firstLongitudeDeg + (columns * dxM / 2 / Grid.MetresPerDegree)),
            _ => Projections.PolarStereographic(
                earth, message.Flag("southPoleOnProjectionPlane"), message.Number("LaDInDegrees"),
                message.Number("orientationOfTheGridInDegrees")),
        };
        var (x, y) = projection(message.Number("latitudeOfFirstGridPointInDegrees"), firstLongitudeDeg);
        return double.IsFinite(x + y) && dxM * dyM != 0
            ? new(Axis.Even(x, dxM, columns), Axis.Even(y, dyM, rows), indexOf, projection, 1 / Grid.MetresPerDegree)
            : throw GribMessage.Damaged("its projection is impossible");
    }
}
