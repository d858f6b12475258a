namespace SolarEdge.Forecasting.Dispatch;

/// <summary>
/// Scenarios reduced to a Markov chain. The state at the start of a step says how the sun has lately compared with
/// the forecast. It depends on the past alone, so a policy over these states cannot peek at a scenario's future.
/// </summary>
internal sealed class SunChain
{
    public const int MaxStates = 5;
    public const int MaxSamples = 3;

    /// <summary>How long a surprise counts towards the state.</summary>
    private const double MemoryHours = 2;

    private readonly StepTerms[] _terms;
    private readonly float[] _meanKw, _edges, _samplesKw, _transitions;
    private readonly byte[] _stateCounts, _sampleCounts;

    /// <param name="paths">By scenario, then step, in kW.</param>
    /// <param name="first">The step of the paths at which <paramref name="terms"/> begin.</param>
    public SunChain(float[][] paths, int first, StepTerms[] terms)
    {
        int steps = terms.Length, count = paths.Length;
        (_terms, _meanKw, _stateCounts, _sampleCounts) = (terms, new float[steps], new byte[steps + 1], new byte[steps]);
        _edges = new float[(steps + 1) * MaxStates];
        _samplesKw = new float[steps * MaxStates * MaxSamples];
        _transitions = new float[steps * MaxStates * MaxStates];
        float[] sunKw = new float[count], surprises = new float[count], sorted = new float[count];
        int[] states = new int[count];
        _stateCounts[0] = 1;
        for (int step = 0; step < steps; step++)
        {
            double sumKw = 0;
            for (int i = 0; i < count; i++)
                sumKw += sunKw[i] = paths[i][first + step];
            _meanKw[step] = (float)(sumKw / count);
            bool varies = sunKw.AsSpan().ContainsAnyExcept(sunKw[0]);
            _sampleCounts[step] = (byte)(varies ? MaxSamples : 1);
            for (int state = 0; state < StateCount(step); state++)
                Sample(step, state, sunKw, states, sorted);

            for (int i = 0; i < count; i++)
                sorted[i] = surprises[i] = Surprise(step, surprises[i], sunKw[i]);
            // A step that is certain, as at night, starts the chain afresh.
            Divide(step + 1, varies ? sorted : []);
            for (int i = 0; i < count; i++)
            {
                int next = StateAt(step + 1, surprises[i]);
                _transitions[(step * MaxStates + states[i]) * MaxStates + next]++;
                states[i] = next;
            }
        }
    }

    public int StateCount(int step) => _stateCounts[step];

    public double MeanKw(int step) => _meanKw[step];

    /// <summary>Equally likely values of the sun in a step that begins in a state.</summary>
    public ReadOnlySpan<float> SamplesKw(int step, int state) =>
        _samplesKw.AsSpan((step * MaxStates + state) * MaxSamples, _sampleCounts[step]);

    /// <summary>How many scenarios go from a state to each of the next step's.</summary>
    public ReadOnlySpan<float> Transitions(int step, int state) =>
        _transitions.AsSpan((step * MaxStates + state) * MaxStates, StateCount(step + 1));

    /// <summary>The fading sum of the sun's departures from the mean, after one more step.</summary>
    public float Surprise(int step, float before, float sunKw) =>
        before * (float)(MemoryHours / (MemoryHours + _terms[step].Hours)) + (sunKw - _meanKw[step]) * (float)_terms[step].Hours;

    public int StateAt(int step, float surprise)
    {
        int state = 0;
        for (int edge = 1; edge < _stateCounts[step]; edge++)
            state += surprise >= _edges[step * MaxStates + edge] ? 1 : 0;
        return state;
    }

    /// <summary>Makes states that hold equal shares of the scenarios, as far as ties allow. None is empty.</summary>
    private void Divide(int step, Span<float> surprises)
    {
        surprises.Sort();
        int count = 1;
        for (int share = 1; share < MaxStates && !surprises.IsEmpty; share++)
        {
            float edge = surprises[share * surprises.Length / MaxStates];
            if (edge > (count == 1 ? surprises[0] : _edges[step * MaxStates + count - 1]))
                _edges[step * MaxStates + count++] = edge;
        }
        _stateCounts[step] = (byte)count;
    }

    /// <summary>Takes the means of equal shares of a state's sorted values, which keeps their overall mean.</summary>
    private void Sample(int step, int state, float[] sunKw, int[] states, Span<float> scratch)
    {
        var samplesKw = _samplesKw.AsSpan((step * MaxStates + state) * MaxSamples, _sampleCounts[step]);
        if (samplesKw.Length == 1)
        {
            samplesKw[0] = sunKw[0];
            return;
        }
        int count = 0;
        for (int i = 0; i < sunKw.Length; i++)
        {
            if (states[i] == state)
                scratch[count++] = sunKw[i];
        }
        scratch[..count].Sort();
        for (int sample = 0; sample < MaxSamples; sample++)
        {
            double sumKw = 0;
            for (int part = sample * count; part < (sample + 1) * count; part++)
                sumKw += scratch[part / MaxSamples];
            samplesKw[sample] = (float)(sumKw / count);
        }
    }
}
