using SolarEdge.Forecasting.Blending;
using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Experts;
using SolarEdge.Forecasting.Experts.Networks;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Predictors;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Learning;

/// <summary>The panel's quantiles for one situation, with what it needs to learn from the outcome.</summary>
/// <param name="Opinions">Each expert's quantiles; null where it abstained.</param>
/// <param name="Blended">The weighted opinions, before their coverage is corrected.</param>
/// <param name="Abstained">The one chosen method had no answer, and climatology stood in.</param>
internal sealed record Answer(Situation Situation, float[]?[] Opinions, float[] Blended, bool Abstained);

/// <summary>The experts of one variable: all those of the blend, or one chosen method with climatology to stand in.</summary>
internal sealed class Panel
{
    private readonly ExpertContext _context;
    private readonly IExpert[] _experts;
    private readonly OnlineBlend? _blend;
    private readonly CoverageCorrection? _coverage;
    private readonly RowBuilder? _rows;

    public Panel(ExpertContext context)
    {
        _context = context;
        string method = context.Options.Method;
        bool blended = method == EngineOptions.AutoMethod;
        ExpertEntry[] entries = blended
            ? [.. ExpertCatalog.All.Where(entry => entry.PriorWeight is not null)]
            : [.. new[] { ExpertCatalog.All.Single(entry => entry.Name == method), ExpertCatalog.Fallback }.Distinct()];
        _experts = [.. entries.Select(entry => entry.Create(context))];
        if (entries.Any(entry => entry.ReadsRows) || context.Options.Collector is not null)
            _rows = new(context);
        if (blended)
        {
            _blend = new([.. entries.Select(entry => entry.PriorWeight!)]);
            _coverage = new();
        }
    }

    public Moment MomentAt(long issued, Drill drill = Drill.None) => Moment.At(issued, _context, drill);

    public bool HasWeatherFor(Period step) =>
        _context.Weather.Sources.Any(source => source.Runs.Any(run => _context.Target.SeriesOf(run)?.Mean(step) >= 0));

    /// <summary>Asks about a step with daylight in it.</summary>
    public Answer Ask(Moment moment, Period step, Practice practice = Practice.None)
    {
        Situation situation = Describe(moment, step, practice);
        var opinions = new float[]?[_experts.Length];
        for (int i = 0; i < _experts.Length; i++)
            opinions[i] = Opinion(_experts[i], situation);
        return new(situation, opinions, _blend?.Combine(situation, opinions) ?? opinions[0] ?? opinions[^1]!, _blend is null && opinions[0] is null);
    }

    /// <summary>The quantiles to publish, as indices against the modelled clear sky.</summary>
    public float[] Final(Answer answer) =>
        Array.ConvertAll(_coverage?.Apply(answer.Situation, answer.Blended) ?? answer.Blended, index => index * answer.Situation.ClearLevel);

    public void Learn(Answer answer, float outcome)
    {
        if (_rows is not null)
        {
            _rows.Learn(answer.Situation, outcome);
            if (_context.Options.Collector is { } collector)
                PriorFitter.Collect(collector, answer.Situation.Row, outcome);
            else
                _context.Experience.Add(answer.Situation, answer.Situation.Row, outcome);
        }
        foreach (IExpert expert in _experts)
            expert.Learn(answer.Situation, outcome);
        _blend?.Learn(answer.Situation, answer.Opinions, answer.Blended, outcome);
        _coverage?.Learn(answer.Situation, answer.Blended, outcome);
    }

    public void Refit(long now)
    {
        _context.Target.Level.Refit(now);
        foreach (IExpert expert in _experts)
            expert.Refit(now);
        _blend?.Refit();
        _coverage?.Refit();
    }

    private Situation Describe(Moment moment, Period step, Practice practice)
    {
        Target target = _context.Target;
        WeatherOutlook? weather = moment.UsesProducts ? WeatherOutlook.Of(_context.Weather, target, step) : null;
        float level = target.Level.Over(step), clear = level * (float)target.Modelled.Mean(step);
        var situation = new Situation(moment, step, clear, weather, practice)
        {
            ClearLevel = level,
            ClearShare = clear / (float)target.Nominal,
            DayPhase = target.Sky.Sun.DayPhase(step.Centre),
        };
        return _rows is null ? situation : situation with { Row = _rows.Describe(situation) };
    }

    /// <summary>An expert's quantiles, rearranged if they cross. One that returns no number has abstained.</summary>
    private static float[]? Opinion(IExpert expert, Situation situation)
    {
        Span<float> quantiles = stackalloc float[Levels.Count];
        if (!expert.TryPredict(situation, quantiles))
            return null;
        foreach (ref float quantile in quantiles)
        {
            if (!float.IsFinite(quantile))
                return null;
            quantile = Math.Clamp(quantile, 0, IndexHistogram.MaxIndex);
        }
        Levels.Rearrange(quantiles);
        return quantiles.ToArray();
    }
}
