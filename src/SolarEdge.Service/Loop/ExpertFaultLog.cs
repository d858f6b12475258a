namespace SolarEdge.Service.Loop;

/// <summary>Reports each failing expert once, and once more when it is well again, also across a change of engine.</summary>
internal sealed partial class ExpertFaultLog(ProblemList problems, ILogger log)
{
    private const string Kind = "expert_failing";

    private IReadOnlyList<ExpertFault> _standing = [];

    public void Update(IReadOnlyList<ExpertFault> faults)
    {
        foreach (ExpertFault fault in faults.ExceptBy(_standing.Select(SubjectOf), SubjectOf))
        {
            LogFailing(fault.Error, fault.Expert, fault.Variable, fault.Problem);
            problems.Raise(new(
                Kind, SubjectOf(fault), Severity.Warning,
                $"The expert {fault.Expert} of {fault.Variable} abstains: {fault.Problem}.",
                "Forecasts go on without it. Report it, with the lines from the service's log."));
        }
        foreach (ExpertFault fault in _standing.ExceptBy(faults.Select(SubjectOf), SubjectOf))
        {
            LogRecovered(fault.Expert, fault.Variable);
            problems.Clear(Kind, SubjectOf(fault));
        }
        _standing = faults;
    }

    private static string SubjectOf(ExpertFault fault) => $"{fault.Variable}/{fault.Expert}";

    [LoggerMessage(450, LogLevel.Warning, "The expert {Expert} of {Variable} abstains: {Problem}. Forecasts go on without it.")]
    private partial void LogFailing(Exception? error, string expert, string variable, string problem);

    [LoggerMessage(451, LogLevel.Information, "The expert {Expert} of {Variable} works again.")]
    private partial void LogRecovered(string expert, string variable);
}
