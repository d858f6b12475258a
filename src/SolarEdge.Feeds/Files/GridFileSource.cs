using System.Runtime.CompilerServices;
using SolarEdge.Feeds.Grib;
using SolarEdge.Feeds.Grids;
using SolarEdge.Feeds.NetCdf;
using SolarEdge.Feeds.Runs;

namespace SolarEdge.Feeds.Files;

/// <summary>Turns gridded files into products. Fields are gathered by run, since a run is often spread over many files.</summary>
public sealed class GridFileSource : IFeedSource
{
    /// <summary>Runs that are kept after they were sent, so that a late file adds to its run.</summary>
    private const int KeptRuns = 4;

    private const long MaxHeldBytes = 512L << 20;

    /// <summary>A run whose files never pause is sent this often all the same.</summary>
    private static readonly TimeSpan MaxHold = TimeSpan.FromHours(1);

    private readonly FileSelection _files;
    private readonly RunSettings _settings;
    private readonly TimeProvider _time;
    private readonly string _library;
    private readonly Func<IReadOnlyList<FeedSite>, IGridReader> _newReader;
    private readonly SortedDictionary<DateTimeOffset, ModelRun> _runs = [];
    private FileScanner _scanner;
    private FeedSite[] _sites = [];
    private IGridReader? _reader;
    private long _filesRead;

    private GridFileSource(
        string name, FileSelection files, RunSettings settings, TimeProvider time, string library,
        Func<IReadOnlyList<FeedSite>, IGridReader> newReader)
    {
        (Name, _files, _settings, _time, _library, _newReader) = (name, files, settings, time, library, newReader);
        _scanner = new FileScanner(files, time);
    }

    public string Name { get; }

    public TimeSpan UntilNextPoll => _files.Poll;

    public static GridFileSource Grib(string name, FileSelection files, RunSettings settings, TimeProvider time) =>
        new(name, files, settings, time, NativeLibraries.EcCodes, sites => new GribReader(name, sites, settings));

    public static GridFileSource NetCdf(
        string name, FileSelection files, RunSettings runs, MapSettings maps, TimeProvider time) =>
        new(name, files, runs, time, NativeLibraries.NetCdf, sites => new NetCdfReader(name, sites, runs, maps));

    public async IAsyncEnumerable<FeedResult> PollAsync(
        IReadOnlyList<FeedSite> sites, [EnumeratorCancellation] CancellationToken cancellation)
    {
        // Decoding blocks, and the caller may have other sources to start.
        await Task.Yield();
        foreach (var result in Poll(sites, cancellation))
        {
            cancellation.ThrowIfCancellationRequested();
            yield return result;
        }
    }

    private IEnumerable<FeedResult> Poll(IReadOnlyList<FeedSite> sites, CancellationToken cancellation)
    {
        if (Prepare(sites) is { } missing)
        {
            yield return missing;
            yield break;
        }
        var (ready, problems) = _scanner.Scan();
        foreach (string problem in problems)
            yield return new FeedProblem(Name, null, problem);
        foreach (var (path, written) in ready)
        {
            foreach (var result in Take(path, written, cancellation))
                yield return result;
            _scanner.MarkRead(path);
        }
        var now = _time.GetUtcNow();
        foreach (var run in _runs.Values)
        {
            if (run.UnsentSince is { } since && (now - run.LastWritten >= _files.Quiet || now - since >= MaxHold))
            {
                foreach (var result in Send(run))
                    yield return result;
            }
        }
        foreach (var run in _runs.Values.Where(run => run.UnsentSince is null).SkipLast(KeptRuns).ToList())
            _runs.Remove(run.Time);
    }

    private FeedProblem? Prepare(IReadOnlyList<FeedSite> sites)
    {
        if (_reader is not null && sites.SequenceEqual(_sites))
            return null;
        try
        {
            NativeLibraries.Require(_library);
        }
        catch (InputException problem)
        {
            return new FeedProblem(Name, null, problem.Message);
        }
        _sites = [.. sites];
        _reader = _newReader(_sites);
        _scanner = new FileScanner(_files, _time);
        _runs.Clear();
        return null;
    }

    private IEnumerable<FeedResult> Take(string path, DateTimeOffset written, CancellationToken cancellation)
    {
        _filesRead++;
        HashSet<ModelRun> touched = [];
        bool radiation = false;
        using var findings = Findings(path).GetEnumerator();
        while (Next(findings) is { } finding)
        {
            cancellation.ThrowIfCancellationRequested();
            if (finding.Field is not { } field)
            {
                yield return finding.Result is FeedProblem problem
                    ? problem with { Message = $"{UserText.Printable(path)}: {problem.Message}" }
                    : finding.Result!;
                continue;
            }
            if (!_runs.TryGetValue(field.Run, out var run))
            {
                foreach (var result in MakeRoom())
                    yield return result;
                _runs[field.Run] = run = new ModelRun(field.Run, path);
            }
            run.Add(field, written, _time.GetUtcNow());
            run.LastFile = _filesRead;
            touched.Add(run);
            radiation |= field.Quantity.IsRadiation();
        }
        foreach (var run in touched)
            run.SharesFileWithRadiation |= radiation;
    }

    /// <summary>A file of an archive that cannot be read spoils no other.</summary>
    private IEnumerable<Finding> Findings(string path)
    {
        foreach (var (member, open) in PlainFile.ContentsOf(path))
        {
            using var findings = Findings(open).GetEnumerator();
            while (Next(findings) is { } finding)
            {
                yield return member is not null && finding.Result is FeedProblem problem
                    ? problem with { Message = $"{UserText.Printable(member)}: {problem.Message}" }
                    : finding;
            }
        }
    }

    private IEnumerable<Finding> Findings(Func<PlainFile> open)
    {
        using var file = open();
        foreach (var finding in _reader!.Read(file))
            yield return finding;
    }

    /// <summary>An iterator that has thrown is finished, so a failure is its last finding.</summary>
    private Finding? Next(IEnumerator<Finding> findings)
    {
        string message;
        try
        {
            return findings.MoveNext() ? findings.Current : default(Finding?);
        }
        catch (InputException problem)
        {
            message = problem.Message;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            message = $"The file cannot be read: {UserText.Printable(problem.Message)} Mend that, then touch the file.";
        }
        findings.Dispose();
        return new Finding(null, new FeedProblem(Name, null, message));
    }

    /// <summary>
    /// An archive may hold more runs than memory does; those that files have not added to for longest go first.
    /// </summary>
    private IEnumerable<FeedResult> MakeRoom()
    {
        while (_runs.Count > 1 && _runs.Values.Sum(run => run.Bytes) > MaxHeldBytes)
        {
            var oldest = _runs.Values.MinBy(run => run.LastFile)!;
            foreach (var result in oldest.UnsentSince is null ? [] : Send(oldest))
                yield return result;
            _runs.Remove(oldest.Time);
        }
    }

    private IEnumerable<FeedResult> Send(ModelRun run)
    {
        if (RunProducts.Plan(Name, run, _settings) is { } products)
        {
            foreach (var result in products.For(_sites))
                yield return result;
        }
        // A reanalysis has its temperatures under run times of their own, beside the runs with radiation.
        else if (run.HasRadiation || !run.SharesFileWithRadiation)
        {
            yield return new FeedProblem(Name, null,
                $"{UserText.Printable(run.FirstPath)}: The run of {Timestamp.Format(run.Time)} has no radiation from which "
                + $"a mean GHI over 6 hours or less follows. Add {_reader!.RadiationFields}, for successive steps.");
        }
        run.UnsentSince = null;
    }
}
