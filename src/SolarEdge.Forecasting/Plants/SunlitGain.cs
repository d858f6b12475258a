namespace SolarEdge.Forecasting.Plants;

/// <summary>
/// The plant's power over what the pyranometer and the plant model give, by the time of day. At a time of day that is often
/// held back, the free hours are those in which the plant did badly, so it takes after the other times and the model.
/// </summary>
internal sealed class SunlitGain(SunTable sun) : IPersistent
{
    private const int Nodes = 9, PowerBins = 10;
    private const double DailyRetention = 0.85;

    /// <summary>In hours of full sun: the pull of a node toward the whole day, and of the whole day toward the model.</summary>
    private const double NodePull = 0.3, DayPull = 0.1;

    /// <summary>What each held-back hour adds to the latter: low sun says little of how a plant does at noon.</summary>
    private const double HeldBackPull = 0.02;

    /// <summary>By the time of day, and then the same rows by their modelled power, before and after noon.</summary>
    private readonly Sums[] _sums = new Sums[Nodes + (2 * PowerBins)], _today = new Sums[Nodes + (2 * PowerBins)];

    public double At(long time)
    {
        double usual = InHighSun();
        float Gain(Sums node) =>
            (float)(((node.Trust * node.Products) + (NodePull * usual)) / ((node.Trust * node.Squares) + NodePull));
        Bracket nodes = NodesAt(time);
        return nodes.Between(Gain(_sums[nodes.Lower]), Gain(_sums[nodes.Upper]));
    }

    /// <summary>The share of the light at a time of day that has lately fallen while the plant was held back.</summary>
    public double HeldBackShare(long time) => NodesAt(time) is var nodes
        ? nodes.Between((float)_sums[nodes.Lower].HeldBackShare, (float)_sums[nodes.Upper].HeldBackShare) : 0;

    /// <param name="power">NaN if it was held back.</param>
    public void Add(Period period, double power, double modelled)
    {
        Bracket nodes = NodesAt(period.Centre);
        double weight = modelled * period.Seconds / Period.Hour;
        Sums row = double.IsNaN(power) ? new(0, 0, weight * modelled) : new(weight * power, weight * modelled, 0);
        for (int side = 0; side < 2; side++)
            _today[nodes.Lower + side] = _today[nodes.Lower + side].Plus(row, nodes.Share(side));
        int bin =
            Nodes + Math.Min((int)(modelled * PowerBins), PowerBins - 1) + (sun.DayPhase(period.Centre) > 0 ? PowerBins : 0);
        _today[bin] = _today[bin].Plus(row, 1);
    }

    /// <summary>Takes in the day that has ended. A day without data forgets nothing.</summary>
    public void EndDay(bool counts)
    {
        if (!counts)
            Array.Clear(_today);
        double retention = Math.Pow(DailyRetention, Math.Min(_today.Take(Nodes).Sum(node => node.Squares), 1));
        for (int i = 0; i < _sums.Length; i++)
            _sums[i] = _today[i].Plus(_sums[i], retention);
        Array.Clear(_today);
    }

    /// <summary>Follows a pyranometer whose own gain has changed.</summary>
    public void Rescale(double factor)
    {
        foreach (ref Sums node in _sums.AsSpan())
            node = node with { Products = node.Products * factor };
    }

    public void Persist(StateStream state) => state.Values(_sums).Values(_today);

    /// <summary>
    /// A line through the gains of the bins, over the inverse of their power: shade and the inverters' own use take a fixed
    /// amount, which weighs less at noon. A line that falls toward noon has no such cause, and gives way to the mean.
    /// </summary>
    private double InHighSun()
    {
        const double NoonPower = 0.75, SlopePull = 0.05;
        double total = DayPull, gains = DayPull, x = 0, xx = SlopePull, xy = 0;
        for (int bin = 0; bin < 2 * PowerBins; bin++)
        {
            Sums sums = _sums[Nodes + bin];
            double inverse = (PowerBins / ((bin % PowerBins) + 0.5)) - (1 / NoonPower);
            double weight = bin % PowerBins == 0 ? 0 : sums.Trust, pull = HeldBackPull * sums.HeldBackSquares;
            (total, gains) = (total + (weight * sums.Squares) + pull, gains + (weight * sums.Products) + pull);
            (x, xy) = (x + (weight * sums.Squares * inverse), xy + (weight * sums.Products * inverse));
            xx += weight * sums.Squares * inverse * inverse;
        }
        return Math.Max(((gains * xx) - (x * xy)) / ((total * xx) - (x * x)), gains / total);
    }

    private Bracket NodesAt(long time) => Bracket.At((sun.DayPhase(time) + 1) / 2 * (Nodes - 1), Nodes);

    /// <summary>Of a regression through zero, in shares of the plant's rating.</summary>
    private readonly record struct Sums(double Products, double Squares, double HeldBackSquares)
    {
        public double HeldBackShare => HeldBackSquares > 0 ? HeldBackSquares / (Squares + HeldBackSquares) : 0;

        public double Trust => Math.Pow(1 - HeldBackShare, 2);

        public Sums Plus(Sums other, double weight) => new(
            Products + (weight * other.Products), Squares + (weight * other.Squares),
            HeldBackSquares + (weight * other.HeldBackSquares));
    }
}
