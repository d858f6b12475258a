using System.Numerics;
using SolarEdge.Forecasting.Verification;
using Spectre.Console;
using static SolarEdge.Views.Terminal.Presentation;

namespace SolarEdge.Views.Terminal;

/// <summary>The ranking of sources and members, and what fixed weights could have made of them.</summary>
internal sealed class RankingTables(IAnsiConsole console, VerificationText text, bool details)
{
    private const int ShortList = 5;

    public void Write(RankingReport ranking)
    {
        console.WriteLine($"\nRanking on {Count(ranking.Steps)} shared steps, each from the newest run. By sky: RMSE (rank).");
        console.Write(Ranked("Source", ranking.Sources));
        if (ranking.LeftOut.Count > 0)
            console.MarkupLine($"Too few steps to be ranked: {Escape(string.Join(", ", ranking.LeftOut))}.");
        if (ranking.Members.Count > 0)
        {
            bool isCut = !details && ranking.Members.Count > ShortList;
            console.WriteLine(isCut ? $"\nThe best {ShortList} of {ranking.Members.Count} members; #0 is the control." : "");
            console.Write(Ranked("Member", [.. isCut ? ranking.Members.Take(ShortList) : ranking.Members]));
        }

        console.WriteLine("\nFixed weights. The best are found with hindsight, so they are a yardstick and not a forecast.");
        var blends = TableOf("Weights", "RMSE");
        if (ranking.Sources.Count > 1)
            blends.AddRow("Equal, of the sources", text.Value(ranking.EqualWeightsRmse));
        blends.AddRow(
            ranking.Sources.Count > 1 ? "Best, of the sources" : "Best, of the source's mean",
            text.Value(ranking.BestWeightsRmse));
        var modes = ranking.Modes.Where(mode => BitOperations.IsPow2(mode.Modes) || mode.Modes == ranking.Modes.Count);
        foreach (var mode in ranking.Members.Count > 0 ? modes : [])
        {
            string components = $"{mode.Modes} of {ranking.Modes.Count} principal components";
            blends.AddRow($"Best, of the sorted members: {components}", text.Value(mode.Rmse));
        }
        console.Write(blends);
        var weights = ranking.BestWeights.Select(source => $"{Escape(source.Source)} {Number(source.Weight, "0.00")}");
        console.MarkupLine($"Best weights of the sources: {string.Join(", ", weights)}.");
    }

    private Table Ranked(string title, IReadOnlyList<RankedForecast> entries)
    {
        var skies = entries[0].BySky.Select(sky => char.ToUpperInvariant(sky.Name[0]) + sky.Name[1..]);
        var table = TableOf([title, "Rank", "Bias", "MAE", "RMSE", .. skies]);
        foreach (var entry in entries)
        {
            table.AddRow(
            [
                Escape(entry.Source) + (entry.Member is { } member ? $" #{member}" : ""), Count(entry.Rank),
                text.Signed(entry.Bias), text.Value(entry.Mae), text.Value(entry.Rmse),
                .. entry.BySky.Select(sky => $"{text.Value(sky.Rmse)} ({sky.Rank})"),
            ]);
        }
        return table;
    }
}
