using System.Text.Json;

namespace SolarEdge.Service.Status;

/// <summary>The reply of api/schemas/satellite.json.</summary>
internal static class SatelliteJson
{
    public static byte[] Write(Site site, SatelliteScene? scene) =>
        JsonParts.About(site.Id, json => json.Object("map", scene, map => WriteMap(json, site, map)));

    private static void WriteMap(Utf8JsonWriter json, Site site, SatelliteScene map)
    {
        json.WriteString("source", map.Source);
        json.Time("time", map.Time);
        WriteGeometry(json, site, map);
        json.Numbers("clear_sky_index", map.Indices, decimals: 2);
        WriteMotion(json, map);
        json.Object("mask", map.Mask, mask =>
        {
            json.WriteNumber("maps", mask.Maps);
            json.Numbers("pixels", mask.Pixels.Select(pixel => (float)pixel));
        });
    }

    private static void WriteGeometry(Utf8JsonWriter json, Site site, SatelliteScene map)
    {
        json.Object("grid", map.Grid, grid =>
        {
            json.Number("south", grid.SouthDeg, decimals: 6);
            json.Number("west", grid.WestDeg, decimals: 6);
            json.Number("step_deg", grid.StepDeg, decimals: 6);
            json.WriteNumber("rows", grid.Rows);
            json.WriteNumber("columns", grid.Columns);
        });
        json.WriteStartObject("pixel_km");
        json.Number("north", map.PixelKm.North);
        json.Number("east", map.PixelKm.East);
        json.WriteEndObject();
        json.Object("site", site.Location, location =>
        {
            json.WriteNumber("latitude", location.LatitudeDeg);
            json.WriteNumber("longitude", location.LongitudeDeg);
            json.Number("row", map.SitePixel.Row);
            json.Number("column", map.SitePixel.Column);
        });
    }

    private static void WriteMotion(Utf8JsonWriter json, SatelliteScene map)
    {
        if (map.Motion is not var (northKmh, eastKmh, confidence))
        {
            json.WriteNull("motion");
            return;
        }
        json.WriteStartObject("motion");
        json.Number("north_kmh", northKmh, decimals: 1);
        json.Number("east_kmh", eastKmh, decimals: 1);
        json.Number("confidence", confidence, decimals: 2);
        json.WriteEndObject();
    }
}
