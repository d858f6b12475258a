using SolarEdge.Forecasting.Experts;
using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Predictors;
using SolarEdge.Forecasting.Tests.Support;
using SolarEdge.Formats;
using static SolarEdge.Forecasting.Tests.Support.Sites;

namespace SolarEdge.Forecasting.Tests;

public sealed class FailingExpertTests
{
    private static readonly Lazy<byte[]> WithoutNetwork = new(() => ForecastJson.Write(Live("network", "abstains").Forecast));

    [Theory]
    [InlineData("throws", "it threw InvalidOperationException while forecasting")]
    [InlineData("throws on its inputs", "it threw InvalidOperationException while forecasting")]
    [InlineData("NaN", "it gave no number while forecasting")]
    [InlineData("infinity", "it gave no number while forecasting")]
    [InlineData("NaN confidence", "it gave no number while forecasting")]
    [InlineData("throws in Refit", "it threw InvalidOperationException while refitting")]
    public void The_forecast_is_that_of_a_blend_without_it(string failure, string problem)
    {
        var (engine, forecast) = Live("network", failure);

        Assert.Equal(WithoutNetwork.Value, ForecastJson.Write(forecast));
        Assert.Equal(
            ("network", "ghi", problem), engine.ReportFaults().Select(it => (it.Expert, it.Variable, it.Problem)).First());
    }

    [Fact]
    public void One_that_fails_to_learn_abstains_until_it_has_had_a_sound_day()
    {
        bool isFailing = true;
        var site = Site((_, expert) => new Faulty(expert, () => isFailing ? "throws in Learn" : ""), "persistence");
        int Abstentions(DateTimeOffset now) => site.Engine.Issue(now, now, 1).Ghi!.Abstentions;
        var noon = site.Live(June.AddHours(12), 2, time => site.MeasureGhi(time, 0.5));
        Assert.Equal(1, Abstentions(noon));
        Assert.Contains(site.Engine.ReportFaults(), fault => fault.Problem.EndsWith("learning", StringComparison.Ordinal));

        isFailing = false;
        noon = site.Live(noon, 2, time => site.MeasureGhi(time, 0.5));

        Assert.Equal(0, Abstentions(noon));
        Assert.Empty(site.Engine.ReportFaults());
    }

    [Theory]
    [InlineData("throws", EngineOptions.AutoMethod)]
    [InlineData("NaN", EngineOptions.AutoMethod)]
    [InlineData("throws in Learn", EngineOptions.AutoMethod)]
    [InlineData("throws", "persistence")]
    public void When_all_fail_the_forecast_is_wide_and_sensible(string failure, string method)
    {
        var site = Site((_, expert) => new Faulty(expert, () => failure), method);
        var now = site.Live(June, 2, time => site.MeasureGhi(time, 0.5));

        var (mean, low, high) = site.GhiIndexAt(now, 12);

        Assert.InRange(mean, 0.4, 0.9);
        Assert.True(high - low > 0.5);
        Assert.Null(site.Engine.ReportWeights(Variables.Ghi));
    }

    /// <summary>Nothing guards the question of what an expert learns from, so it stands for any fault of training.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_fault_outside_an_expert_costs_one_piece_of_work_and_does_not_recur(bool isReported)
    {
        string failure = "";
        int faults = 0;
        var site = new SimulatedSite(Paris, SimulatedSite.Hourly("persistence") with
        {
            CreateExpert = (entry, context) => new Faulty(entry.Create(context), () => failure),
            OnTrainingFault = isReported ? _ => faults++ : null,
        });
        var noon = site.Live(June.AddHours(12), 1, time => site.MeasureGhi(time, 0.5));

        failure = "throws in the training";
        Exception? escaped = Record.Exception(() => site.MeasureGhi(noon, 0.9));
        Assert.Equal((isReported, !isReported), (faults > 0, escaped is InvalidOperationException));

        // The fault is still there, but the work of that hour is not tried again.
        Assert.Null(Record.Exception(() => site.MeasureGhi(noon, 0.9)));
        failure = "";
        site.MeasureGhi(noon.AddHours(1), 0.3);
        Assert.Equal(0.3, site.GhiIndexAt(noon.AddHours(2), 0).Mean, 0.03);
    }

    private static SimulatedSite Site(Func<string, IExpert, IExpert> wrap, string method = EngineOptions.AutoMethod) =>
        new(Paris,
            SimulatedSite.Hourly(method) with { CreateExpert = (entry, context) => wrap(entry.Name, entry.Create(context)) });

    private static (Engine Engine, Forecast Forecast) Live(string failing, string failure)
    {
        var site = Site((name, expert) => name == failing ? new Faulty(expert, () => failure) : expert);
        var now = site.Live(June, 3, time => site.MeasureGhi(time, 0.6), run => site.Product(run, (_, m) => 0.4 + (0.1 * m), 3));
        return (site.Engine, site.Engine.Issue(now, now, 48));
    }

    private sealed class Faulty(IExpert expert, Func<string> failure) : IExpert
    {
        public SampleKind? LearnsFrom =>
            failure() == "throws in the training" ? throw new InvalidOperationException("simulated fault") : expert.LearnsFrom;

        public float[] PredictorsOf(StepInputs inputs)
        {
            ThrowIf("throws on its inputs");
            return expert.PredictorsOf(inputs);
        }

        public bool TryPredict(Sample sample, float[] predictors, Span<float> quantiles)
        {
            ThrowIf("throws");
            bool answers = expert.TryPredict(sample, predictors, quantiles);
            quantiles[3] = failure() switch { "NaN" => float.NaN, "infinity" => float.PositiveInfinity, _ => quantiles[3] };
            return answers && failure() != "abstains";
        }

        public float Confidence(float[] predictors) => failure() == "NaN confidence" ? float.NaN : expert.Confidence(predictors);

        public void Learn(Sample sample, float[] predictors, float outcome)
        {
            ThrowIf("throws in Learn");
            expert.Learn(sample, predictors, outcome);
        }

        public void Refit(long now)
        {
            ThrowIf("throws in Refit");
            expert.Refit(now);
        }

        private void ThrowIf(string wanted)
        {
            if (failure() == wanted)
                throw new InvalidOperationException("simulated fault");
        }
    }
}
