using SolarEdge.Forecasting.Blending;
using SolarEdge.Forecasting.Experts;
using SolarEdge.Forecasting.Experts.Baselines;
using SolarEdge.Forecasting.Experts.Networks;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Predictors;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Learning;

/// <summary>The panel's quantiles for one situation, with what it needs to learn from the outcome.</summary>
/// <param name="Opinions">One for each expert; null where it abstained.</param>
/// <param name="Blended">The weighted opinions, before their coverage is corrected.</param>
/// <param name="Abstained">The one chosen method, or the whole blend, had no answer, and climatology stood in.</param>
internal sealed record Answer(Situation Situation, Opinion?[] Opinions, float[] Blended, bool Abstained);

/// <summary>A practice forecast that awaits its outcome. A blend answers only those that it is graded on.</summary>
internal readonly record struct Lesson(Situation Situation, Answer? Graded);

/// <summary>The experts of one variable: all those of the blend, or one chosen method with climatology to stand in.</summary>
internal sealed class Panel
{
    private readonly ExpertContext _context;
    private readonly GuardedExpert[] _experts;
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
        string variable = context.Target.IsPower ? Variables.PowerKw : Variables.Ghi;
        var create = context.Options.CreateExpert ?? ((entry, given) => entry.Create(given));
        _experts = [.. entries.Select(entry => new GuardedExpert(create(entry, context), entry.Name, variable))];
        Names = [.. entries.Select(entry => entry.Name)];
        if (entries.Any(entry => entry.ReadsRows) || context.Options.Collector is not null)
            _rows = new(context);
        if (blended)
        {
            _blend = new([.. entries.Select(entry => entry.PriorWeight!)]);
            _coverage = new();
        }
    }

    public IReadOnlyList<string> Names { get; }

    public IEnumerable<ExpertFault> Faults => _experts.Select(expert => expert.Fault).OfType<ExpertFault>();

    public bool IsBlend => _blend is not null;

    public bool HasWeatherSources => _context.Weather.Sources.Count > 0;

    public Moment MomentAt(long issued, Drill drill = Drill.None) => Moment.At(issued, _context, drill);

    public bool HasWeatherFor(Period step) => _context.Weather.HasValue(step, _context.Target.SeriesOf);

    /// <summary>Asks about a step with daylight in it.</summary>
    public Answer Ask(Moment moment, Period step) => Ask(Describe(moment, step, Practice.None));

    public Lesson Practise(Moment moment, Exercise exercise)
    {
        Situation situation = Describe(moment, exercise.Step, exercise.Practice);
        return new(situation, !IsBlend || Syllabus.IsGraded(exercise.Step, moment.Issued) ? Ask(situation) : null);
    }

    public float[] Calibrated(Answer answer) => _coverage?.Apply(answer.Situation, answer.Blended) ?? answer.Blended;

    public void AddWeights(Answer answer, Span<float> sums) => _blend?.AddWeights(answer.Situation, answer.Opinions, sums);

    public void Learn(Lesson lesson, float outcome)
    {
        (Situation situation, Answer? graded) = lesson;
        if (situation.Weather?.Sources.Any(source => source.Run.IsReleased) == true)
            return;
        if (_rows is not null)
        {
            _rows.Learn(situation, outcome);
            if (_context.Options.Collector is { } collector)
                PriorFitter.Collect(collector, situation.Row, outcome);
            else
                _context.Experience.Add(situation, outcome);
        }
        foreach (GuardedExpert expert in _experts)
            expert.Learn(situation, outcome);
        if (graded is null)
            return;
        _blend?.Learn(situation, graded.Opinions, graded.Blended, outcome);
        _coverage?.Learn(situation, graded.Blended, outcome);
    }

    public void Refit(long now)
    {
        _context.Experience.Unpack();
        _context.Target.Level.Refit(now);
        foreach (GuardedExpert expert in _experts)
            expert.Refit(now);
        _blend?.Refit();
        _coverage?.Refit();
    }

    private Answer Ask(Situation situation)
    {
        var opinions = new Opinion?[_experts.Length];
        for (int i = 0; i < _experts.Length; i++)
            opinions[i] = _experts[i].OpinionOn(situation);
        if (_blend is null)
        {
            float[] chosen = (opinions[0] ?? opinions[^1])?.Quantiles ?? Climatology.StartingQuantiles();
            return new(situation, opinions, chosen, Abstained: opinions[0] is null);
        }
        return Array.Exists(opinions, opinion => opinion?.Presence > 0)
            ? new(situation, opinions, _blend.Combine(situation, opinions), Abstained: false)
            : new(situation, opinions, Climatology.StartingQuantiles(), Abstained: true);
    }

    private Situation Describe(Moment moment, Period step, Practice practice)
    {
        Target target = _context.Target;
        WeatherOutlook? weather = _context.WeatherAt(moment, step);
        float level = target.Level.Over(step), clear = level * (float)target.Modelled.Mean(step);
        var situation = new Situation(moment, step, clear, weather, practice)
        {
            ClearLevel = level,
            ClearShare = clear / (float)target.Nominal,
            DayPhase = target.Sky.Sun.DayPhase(step.Centre),
        };
        return _rows is null ? situation : situation with { Row = _rows.Describe(situation) };
    }
}
