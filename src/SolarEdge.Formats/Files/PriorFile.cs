using SolarEdge.Forecasting.Experts.Networks;

namespace SolarEdge.Formats;

public static class PriorFile
{
    /// <exception cref="InputException">The file cannot be read, or holds no prior.</exception>
    public static Prior Read(string path)
    {
        var file = InputFile.Open(path);
        try
        {
            using var bytes = file.Decompress();
            return Prior.Read(bytes);
        }
        catch (InvalidDataException problem)
        {
            throw new InputException(
                $"{file.Name} is not a usable prior: {problem.Message}.", "Make one with solaredge fit-prior.");
        }
    }
}
