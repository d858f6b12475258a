using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Fitting;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Experts.Analogs;

/// <summary>An analog forecast before its correction, in indices of the forecast variable.</summary>
/// <param name="LeadHours">From the map to the centre of the step.</param>
/// <param name="Mean">Of the site's pixel over the step.</param>
/// <param name="PixelNow">The site's pixel in the map.</param>
/// <param name="RegionNow">The map's mean.</param>
/// <param name="SensorNow">NaN without a sensor.</param>
/// <param name="Downscaled">The mean by the sensor's own analogs and successors, or else the pixel's.</param>
internal readonly record struct AnalogForecast(
    float LeadHours, float Deviation, float Mean, float PixelNow, float RegionNow, float SensorNow, float Downscaled,
    float ClearShare)
{
    /// <param name="predictors">All but the last field, in order; or none.</param>
    public static AnalogForecast? Of(Sample sample, float[] predictors) =>
        predictors is [var lead, var deviation, var mean, var pixel, var region, var sensor, var downscaled]
            ? new(lead, deviation, mean, pixel, region, sensor, downscaled, sample.ClearShare)
            : null;
}

/// <summary>
/// Corrects the analogs' bias by a regression for each lead (Ayet and Tandeo 2018, section 6.3), and then the shape of their
/// normal distribution, by AdaGrad on the pinball loss. Until there are outcomes it changes nothing.
/// </summary>
internal sealed class LeadCorrection : IPersistent
{
    /// <summary>Leads double from one node to the next, up to 8 hours.</summary>
    private const int Nodes = 6;
    private const float FirstLeadHours = 0.25f;

    private const int BiasWidth = 7;
    private const double BiasPenalty = 0.5;
    private const double DailyRetention = 1 - (1 / 365.0);

    /// <summary>The shape is learned at means of 0, 0.2 and so on, each with a constant and two slopes.</summary>
    private const int Knots = 7;
    private const float KnotSpacing = 0.2f;
    private const int ShapeWidth = 3;
    private const float Rate = 0.03f;

    /// <summary>A sum of squared gradients starts here, so that the first few outcomes take small steps.</summary>
    private const float FirstSquares = 0.3f;

    private readonly LeastSquares[] _sums = [.. Enumerable.Range(0, Nodes).Select(_ => new LeastSquares())];
    private readonly float[][] _slopes = [.. Enumerable.Repeat<float[]>([], Nodes)];
    private readonly float[] _shapes = new float[Nodes * Knots * ShapeWidth * Levels.Count];
    private readonly float[] _squares = new float[Nodes * Knots * ShapeWidth * Levels.Count];
    private bool _changed;

    public void Apply(AnalogForecast raw, Span<float> quantiles)
    {
        Span<(int At, float Value)> terms = stackalloc (int, float)[4 * ShapeWidth];
        Apply(raw, quantiles, terms);
        Levels.Rearrange(quantiles);
    }

    /// <param name="weight">The step's clear-sky value as a share of full sun, since errors count in the variable's unit.</param>
    public void Learn(AnalogForecast raw, float outcome, float weight)
    {
        Span<float> row = stackalloc float[BiasWidth], quantiles = stackalloc float[Levels.Count];
        Describe(raw, row);
        (int node, float far) = NodeOf(raw);
        _sums[node].Add(row, outcome - raw.Mean, weight * (1 - far));
        _sums[node + 1].Add(row, outcome - raw.Mean, weight * far);
        _changed = true;

        Span<(int At, float Value)> terms = stackalloc (int, float)[4 * ShapeWidth];
        Apply(raw, quantiles, terms);
        foreach ((int at, float value) in terms)
        {
            for (int level = 0; level < Levels.Count; level++)
            {
                float descent = weight * value * (Levels.All[level] - (outcome < quantiles[level] ? 1 : 0));
                _squares[at + level] += descent * descent;
                _shapes[at + level] += Rate * descent / MathF.Sqrt(FirstSquares + _squares[at + level]);
            }
        }
    }

    public void Refit()
    {
        if (!_changed)
            return;
        _changed = false;
        for (int node = 0; node < Nodes; node++)
        {
            _slopes[node] = _sums[node].Solve(BiasPenalty);
            _sums[node].Fade(DailyRetention);
        }
        foreach (ref float square in _squares.AsSpan())
            square *= (float)DailyRetention;
    }

    public void Persist(StateStream state) =>
        state.Parts(_sums).Arrays(_slopes).Values(_shapes).Values(_squares).Value(ref _changed);

    private static Bracket NodeOf(AnalogForecast raw) =>
        Bracket.At(MathF.Log2(Math.Max(raw.LeadHours / FirstLeadHours, 1)), Nodes);

    private static void Describe(AnalogForecast raw, Span<float> row)
    {
        float mean = raw.Mean;
        row[0] = 1;
        row[1] = mean - 0.7f;
        row[2] = raw.PixelNow - mean;
        row[3] = raw.RegionNow - mean;
        row[4] = raw.SensorNow >= 0 ? raw.SensorNow - mean : 0;
        row[5] = raw.Downscaled - mean;
        row[6] = raw.ClearShare - 0.5f;
    }

    /// <param name="terms">Receives where the shape's coefficients begin, and what each is multiplied by.</param>
    private void Apply(AnalogForecast raw, Span<float> quantiles, Span<(int At, float Value)> terms)
    {
        Span<float> row = stackalloc float[BiasWidth];
        Describe(raw, row);
        (int node, float far) = NodeOf(raw);
        float mean = raw.Mean
            + float.Lerp(Vectors.Dot(_slopes[node], row), Vectors.Dot(_slopes[node + 1], row), far);
        PixelForecast.Quantiles(new(mean, raw.Deviation), quantiles);

        (int knot, float upper) = Bracket.At(mean / KnotSpacing, Knots);
        ReadOnlySpan<float> predictors = [1, 8 * (raw.Deviation - 0.15f), 2 * (raw.ClearShare - 0.5f)];
        for (int i = 0; i < terms.Length; i++)
        {
            (int side, int height, int predictor) = (i % 2, i / 2 % 2, i / 4);
            int at = (((((node + side) * Knots) + knot + height) * ShapeWidth) + predictor) * Levels.Count;
            terms[i] = (at, (side == 0 ? 1 - far : far) * (height == 0 ? 1 - upper : upper) * predictors[predictor]);
            Vectors.AddScaled(quantiles, _shapes.AsSpan(at), terms[i].Value);
        }
    }
}
