using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Predictors;
using SolarEdge.Forecasting.Training;

namespace SolarEdge.Forecasting;

/// <summary>One variable's measurements, its experts, and their training.</summary>
internal sealed class VariableModel : IPersistent
{
    /// <param name="isWanted">Whether the variable is to be learned at a time.</param>
    public VariableModel(VariableInputs inputs, EngineOptions options, Func<long, bool> isWanted)
    {
        Rows = new(options.Collector);
        Pool = new(
            new(inputs, Rows, options.Prior), options.Method == EngineOptions.AutoMethod ? null : options.Method,
            options.CreateExpert ?? ((entry, context) => entry.Create(context)));
        Weights = new(Pool.Names);
        var firstStep = Period.Of(new(options.Origin, options.Origin + options.Step));
        Trainer = new(Pool, firstStep, (long)options.Horizon.TotalSeconds, isWanted, options.Attempt);
    }

    public Target Target => Pool.Inputs.Target;

    public TrainingSet Rows { get; }

    public ExpertPool Pool { get; }

    public Trainer Trainer { get; }

    /// <summary>The weights behind the latest forecasts of this variable, whichever pool made them.</summary>
    public WeightTally Weights { get; }

    public void Persist(StateStream state) => state.Parts(Target, Pool, Trainer, Weights);
}
