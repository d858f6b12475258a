namespace SolarEdge.Formats.Measurements;

/// <summary>One sensor's values of one variable in a table.</summary>
/// <param name="Columns">Several are added up, as the inverters of a plant are.</param>
internal sealed record Channel(string Sensor, string Variable, (int Index, Unit Unit)[] Columns, bool IsCounter = false)
{
    private const int MaxWarnings = 5;

    public bool IsEnergy { get; } = Columns.Any(column => column.Unit.IsEnergy);

    /// <summary>The columns that options name, and those whose titles are variables.</summary>
    public static List<Channel> Find(Table table, int[] timeColumns, Action<string> warn)
    {
        var (header, given) = (table.Header, table.Conventions);
        var chosen = given.Columns
            .Select(column => (column.Variable, Index: header.Named(column.Title, "--column"))).Distinct().ToList();
        List<Title> unknown = [];
        foreach (var (index, title) in header.Titles.Index().Where(pair => pair.Item.Text.Length > 0))
        {
            string? variable = title.Variable ?? table.Format.Aliases.GetValueOrDefault(title.Key);
            if (timeColumns.Contains(index) || chosen.Exists(column => column.Index == index)
                || given.Columns.Any(column => column.Variable == variable))
                continue;
            if (variable is null || (title.Bracketed.Length > 0 && Unit.Find(variable, title.Bracketed) is null))
                unknown.Add(title);
            else if (chosen.Exists(column => column.Variable == variable))
            {
                throw new InputException(
                    $"The column \"{variable}\" appears twice.", $"Keep one, or give --column {variable}=#{index + 1}.");
            }
            else
                chosen.Add((variable, index));
        }
        if (chosen.Count == 0)
        {
            throw new InputException(
                "No column is a known variable.",
                $"Say which holds what, as in --column ghi=TITLE or --column power_kw=#3. {header.Listing()}");
        }
        if (given.Units.Select(unit => unit.Variable).Concat(given.Counters).Except(chosen.Select(column => column.Variable))
            .FirstOrDefault() is { } absent)
        {
            throw new InputException(
                $"--unit or --counter names {absent}, which has no column.", $"Give --column {absent}=TITLE.");
        }
        if (given.Columns.Count == 0 && table.Format == LoggerFormat.Plain)
            WarnOf(unknown, table.Name, warn);
        return [.. chosen.GroupBy(column => column.Variable, column => column.Index).SelectMany(group => Of(table, group))];
    }

    public string Describe(Header header) =>
        string.Join(" + ", Columns.Select(column => $"{UserText.Quote(header.Titles[column.Index].Text)} in {column.Unit.Name}"))
        + (IsCounter ? ", a counter" : IsEnergy ? ", a sum over each row" : "");

    private static void WarnOf(List<Title> unknown, string name, Action<string> warn)
    {
        if (unknown.Count > MaxWarnings)
        {
            warn($"{name}: {unknown.Count} columns are left out, from {UserText.Quote(unknown[0].Text)} on. --column reads one.");
            return;
        }
        foreach (var title in unknown)
        {
            string? meant = UserText.Closest(title.Key, MeasuredVariables.All);
            string hint = meant is null ? "" : $"Did you mean \"{meant}\"? ";
            warn($"{name}: The column {UserText.Quote(title.Text)} is left out. {hint}--column reads it as a variable.");
        }
    }

    private static IEnumerable<Channel> Of(Table table, IGrouping<string, int> indices)
    {
        var (variable, sensor) = (indices.Key, table.Conventions.Sensor);
        (int Index, Unit Unit)[] columns = [.. indices.Select(index => (index, UnitOf(table, variable, index)))];
        bool isCounter = table.Conventions.Counters.Contains(variable);
        if (isCounter && variable != Variables.Precipitation && !columns.All(column => column.Unit.IsEnergy))
        {
            throw new InputException(
                $"The counter of {variable} is not in a unit of energy.", "Give --unit, as in power_kw=kWh.");
        }
        if (MeasuredVariables.IsOfInverter(variable))
        {
            // The title names the inverter, unless it only names the variable.
            return columns.Select(column => new Channel(
                table.Header.Titles[column.Index] is { Variable: null } title ? title.Name : sensor,
                variable, [column], isCounter));
        }
        if (variable != Variables.PowerKw)
        {
            return columns.Select(
                (column, i) => new Channel(i == 0 ? sensor : $"{sensor}-{i + 1}", variable, [column], isCounter));
        }
        return columns.DistinctBy(column => column.Unit.IsEnergy).Count() == 1
            ? [new(sensor, variable, columns, isCounter)]
            : throw new InputException("Columns of power and of energy cannot be added up.", "Give --column those of one kind.");
    }

    private static Unit UnitOf(Table table, string variable, int index)
    {
        var title = table.Header.Titles[index];
        var units = Unit.Of(variable);
        string remedy = $"Give --unit {variable}=UNIT, with one of {string.Join(", ", units.Select(unit => unit.Name))}.";
        if (table.Conventions.Units.LastOrDefault(unit => unit.Variable == variable).Unit is { } given)
        {
            return Unit.Find(variable, given)
                ?? throw new InputException($"{UserText.Quote(given)} is no unit of {variable}.", remedy);
        }

        // Below its units, a TOA5 file says how each value was made.
        var remarks = table.Format.Name == "Campbell TOA5" ? table.Header.Remarks.Take(1) : table.Header.Remarks;
        string[] stated =
            [.. remarks.Select(row => row.ElementAtOrDefault(index) ?? "").Append(title.Bracketed).Except(["", "-"])];
        if (stated.Select(text => Unit.Find(variable, text)).Append(Unit.Find(variable, table.Format.IrradianceUnit ?? ""))
            .FirstOrDefault(unit => unit is not null) is { } found)
            return found;
        if (stated is [var strange, ..])
        {
            throw new InputException(
                $"The column {UserText.Quote(title.Text)} is marked {UserText.Quote(strange)}, which is no unit of {variable}.",
                remedy + (strange.Contains('\ufffd') ? " Or give --encoding, as in windows-1252: the file is not UTF-8." : ""));
        }
        // Such a title may be a sum, a mean or a running total, so its unit is a reason to ask and no answer.
        if (title.Text.Split([' ', '_', ',', ':', '[', ']', '(', ')']).Select(word => Unit.Find(variable, word))
            .FirstOrDefault(unit => unit?.Name.EndsWith("m2", StringComparison.Ordinal) == true) is { Converts: true } hint)
            throw new InputException($"The column {UserText.Quote(title.Text)} seems to be in {hint.Name}.", remedy);
        return title.Variable == variable || table.Format.Aliases.ContainsKey(title.Key) || Unit.IsCustomary(variable)
            ? units[0]
            : throw new InputException($"The column {UserText.Quote(title.Text)} states no unit.", remedy);
    }
}
