using System.Text;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;

namespace SolarEdge.EndToEnd.Tests;

internal static class SimulatedProducts
{
    /// <summary>A weather message whose run lies as many seconds before noon as its number, which also seeds its noise.</summary>
    public static string Weather(string source, DateTimeOffset noon, int number, int members = 1)
    {
        var random = new Random(number);
        float[][] ghi = [.. new int[members].Select(_ => new int[24].Select(_ => random.Next(1000, 4000) / 10f).ToArray())];
        return Encoding.UTF8.GetString(ProductJson.Write(new WeatherProduct(
            source, noon.AddSeconds(-number), noon, noon.AddHours(21), TimeSpan.FromMinutes(15),
            new Dictionary<string, float[][]> { [Variables.Ghi] = ghi })));
    }
}
