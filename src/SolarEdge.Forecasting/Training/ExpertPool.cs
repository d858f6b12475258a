using SolarEdge.Forecasting.Blending;
using SolarEdge.Forecasting.Experts;
using SolarEdge.Forecasting.Experts.Baselines;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Training;

/// <summary>The experts of one variable: all those of the blend, or one chosen method with climatology to stand in.</summary>
internal sealed class ExpertPool : IPersistent
{
    private readonly GuardedExpert[] _experts;
    private readonly OnlineBlend? _blend;
    private readonly CoverageCorrection? _coverage;
    private readonly RowBuilder? _builder;
    private readonly TrainingSet _rows;
    private readonly Snapshots _snapshots;

    /// <param name="method">Null for the blend.</param>
    /// <param name="create">Makes an expert from its entry in the catalogue.</param>
    public ExpertPool(ExpertContext context, string? method, Func<ExpertEntry, ExpertContext, IExpert> create)
    {
        (Inputs, _rows) = (context.Inputs, context.Rows);
        ExpertEntry[] entries = method is null
            ? [.. ExpertCatalog.All.Where(entry => entry.PriorWeight is not null)]
            : [.. new[] { ExpertCatalog.All.Single(entry => entry.Name == method), ExpertCatalog.Fallback }.Distinct()];
        string variable = context.Target.IsPower ? Variables.PowerKw : Variables.Ghi;
        _experts = [.. entries.Select(entry => new GuardedExpert(create(entry, context), entry.Name, variable))];
        Names = [.. entries.Select(entry => entry.Name)];
        if (entries.Any(entry => entry.ReadsRows) || _rows.IsForPrior)
            _builder = new(Inputs);
        if (method is null)
            (_blend, _coverage) = (new([.. entries.Select(entry => entry.PriorWeight!)]), new());
        _snapshots = new(Inputs.Target.Level, _builder?.Record);
    }

    public VariableInputs Inputs { get; }

    public IReadOnlyList<string> Names { get; }

    public IEnumerable<ExpertFault> Faults => _experts.Select(expert => expert.Fault).OfType<ExpertFault>();

    public bool IsBlend => _blend is not null;

    /// <summary>Forecasts a step with daylight in it. The quantiles have their coverage corrected.</summary>
    public (StepInputs Inputs, PoolForecast Forecast, float[] Quantiles) Predict(IssueInputs issue, Period step)
    {
        StepInputs inputs = Describe(issue, step, SampleKind.Requested);
        PoolForecast forecast = Combine(inputs.Sample, Array.ConvertAll(_experts, expert => expert.PredictorsOf(inputs)));
        return (inputs, forecast, _coverage?.Apply(inputs.Sample, forecast.Blended) ?? forecast.Blended);
    }

    public TrainingSample MakeSample(IssueInputs issue, Period step, SampleKind kind)
    {
        StepInputs inputs = Describe(issue, step, kind);
        bool isScored = IsBlend && SampleSchedule.IsScored(step, issue.Issued);
        float[]?[] predictors =
            Array.ConvertAll(_experts, expert => isScored || expert.LearnsFrom(kind) ? expert.PredictorsOf(inputs) : null);
        return new(inputs.Sample, predictors, isScored ? Combine(inputs.Sample, predictors) : null);
    }

    public void AddWeights(Sample sample, PoolForecast forecast, Span<float> sums) =>
        _blend?.AddWeights(sample, forecast.Experts, sums);

    public void Learn(TrainingSample training, float outcome)
    {
        Sample sample = training.Sample;
        if (_builder is not null)
        {
            _builder.Learn(sample, outcome);
            _rows.Add(sample, outcome);
        }
        for (int i = 0; i < _experts.Length; i++)
        {
            if (_experts[i].LearnsFrom(sample.Kind) && training.Predictors[i] is { } predictors)
                _experts[i].Learn(sample, predictors, outcome);
        }
        if (training.Scored is not { } scored)
            return;
        _blend?.Learn(sample, scored.Experts, scored.Blended, outcome);
        _coverage?.Learn(sample, scored.Blended, outcome);
    }

    public void Refit(long now)
    {
        _rows.Unpack();
        int[] freedColumns = _builder?.FreeColumns() ?? [];
        Array.ForEach(freedColumns, _rows.ClearColumn);
        Inputs.Target.Level.Refit(now);
        foreach (GuardedExpert expert in _experts)
            expert.Refit(now, freedColumns);
        _blend?.Refit();
        _coverage?.Refit();
        _snapshots.Take(now);
    }

    /// <summary>
    /// Undoes what a few days of wrong outcomes do to the parts with a short memory. Among the experts' months and years of
    /// rows, those days do little harm.
    /// </summary>
    public void Unlearn(long since) => _snapshots.RestoreBefore(since);

    public void Persist(StateStream state) => state.Parts(_rows, _builder, _blend, _coverage, _snapshots).Parts(_experts);

    private PoolForecast Combine(Sample sample, float[]?[] predictors)
    {
        var forecasts = new ExpertForecast?[_experts.Length];
        for (int i = 0; i < _experts.Length; i++)
            forecasts[i] = _experts[i].Predict(sample, predictors[i]);
        if (_blend is null)
        {
            float[] chosen = (forecasts[0] ?? forecasts[^1])?.Quantiles ?? Climatology.StartingQuantiles();
            return new(forecasts, chosen, Abstained: forecasts[0] is null);
        }
        return Array.Exists(forecasts, forecast => forecast?.Confidence > 0)
            ? new(forecasts, _blend.Combine(sample, forecasts), Abstained: false)
            : new(forecasts, Climatology.StartingQuantiles(), Abstained: true);
    }

    private StepInputs Describe(IssueInputs issue, Period step, SampleKind kind)
    {
        StepInputs inputs = Inputs.At(issue, step, kind);
        return _builder is null ? inputs : inputs with { Sample = inputs.Sample with { Row = _builder.Describe(inputs) } };
    }
}
