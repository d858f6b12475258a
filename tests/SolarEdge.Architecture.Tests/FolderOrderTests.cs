namespace SolarEdge.Architecture.Tests;

public sealed class FolderOrderTests
{
    /// <summary>
    /// A file may use the types of its own folder and of those before it. "." holds a project's root files, and a subfolder
    /// counts as its parent unless it is listed itself, as "Parent/Child".
    /// </summary>
    private static readonly Dictionary<string, string[]> Order = new()
    {
        ["SolarEdge"] = ["Replaying", "Checks", "Demo", "Commands", "."],
        ["SolarEdge.Configuration"] = ["."],
        ["SolarEdge.Devices"] = [".", "Gpio", "Modbus", "Profiles", "Analog", "SunSpec"],
        ["SolarEdge.Feeds"] = [".", "Web", "OpenMeteo", "Solcast", "Runs", "Grids", "Grib", "NetCdf", "Files", "Polling"],
        ["SolarEdge.Forecasting"] =
        [
            "State", "Numerics", "Distributions", "Fitting", "Model", "Sky", "Inputs", "Satellite", "Quality", "Plants",
            "Predictors", "Experts", "Blending", "Training", ".", "Scenarios", "Dispatch", "Verification",
            "Satellite/Diagnostics",
        ],
        ["SolarEdge.Formats"] = ["Text", "Files", "Measurements", "Products", "Forecasts", "Controllers", "Results"],
        ["SolarEdge.Physics"] = [".", "Plants"],
        ["SolarEdge.Service"] =
        [
            "Logging", "Sensors", "State", "Hosting", "Access", "Mqtt", "Feeding", "Persistence", "Loop", "Battery", "Status",
            "Dashboard", "Http", "Modbus", "Gpio", ".",
        ],
        ["SolarEdge.Simulation"] = ["."],
        ["SolarEdge.Storage"] = ["Recovery", "."],
        ["SolarEdge.Views"] = ["Terminal", "Reports"],
    };

    public static TheoryData<string> Projects => [.. Order.Keys];

    [Theory]
    [MemberData(nameof(Projects))]
    public void Folders_depend_one_way(string project)
    {
        string[] breaches = [.. FolderOrder.Breaches(ProjectSources.Read(project), Order[project])];
        Assert.True(breaches.Length == 0, string.Join('\n', breaches));
    }

    [Fact]
    public void Every_project_has_an_order() =>
        Assert.Equal(ProjectSources.Names.Order(), Order.Keys.Order());

    [Theory]
    [InlineData("class User { Late? field; }", "Late")]
    [InlineData("class User { Box<int>? field; }", "Box")]
    [InlineData("class User { int Get() => 1.Twice(); }", "Extensions")]
    [InlineData("class User { int Get() => Zero(); }", "Extensions")]
    [InlineData("[Mark] class User;", "MarkAttribute")]
    public void A_use_of_a_later_folder_is_named_whatever_the_namespace(string code, string type) =>
        Assert.Equal([$"Early/Deep/User.cs uses {type}, but Early comes before Later."], BreachesWith(code, "Early", "Later"));

    [Fact]
    public void The_other_direction_and_a_member_of_the_same_name_pass()
    {
        Assert.Empty(BreachesWith("class User { Late? field; }", "Later", "Early"));
        Assert.Empty(BreachesWith("class User { int Late => 1; int Get() => Late; }", "Early", "Later"));
    }

    [Fact]
    public void A_listed_subfolder_has_a_place_of_its_own() =>
        Assert.Empty(BreachesWith("class User { Late? field; }", "Early", "Later", "Early/Deep"));

    [Fact]
    public void The_list_and_the_folders_must_agree() => Assert.Equal(
        ["Later/Late.cs is in no listed folder.", "Gone is listed, but holds no source."],
        BreachesWith("class User;", "Early", "Gone"));

    private static IEnumerable<string> BreachesWith(string code, params string[] order) => FolderOrder.Breaches(
        ProjectSources.Compile("Sample",
        [
            ("Early/First.cs", "class First;"),
            ("Early/Deep/User.cs", code),
            ("Later/Late.cs", """
                global using static Extensions;
                class Late;
                class Box<T>;
                class MarkAttribute : System.Attribute;
                static class Extensions { public static int Twice(this int x) => 2 * x; public static int Zero() => 0; }
                """),
        ]),
        order);
}
