namespace SolarEdge.Physics;

/// <summary>Trigonometry in degrees, the unit of the field's formulas.</summary>
public static class Degrees
{
    private const double Radian = Math.PI / 180;

    public static double Sin(double angleDeg) => Math.Sin(angleDeg * Radian);

    public static double Cos(double angleDeg) => Math.Cos(angleDeg * Radian);

    public static double Tan(double angleDeg) => Math.Tan(angleDeg * Radian);

    public static (double Sin, double Cos) SinCos(double angleDeg) => Math.SinCos(angleDeg * Radian);

    /// <summary>Tolerates a cosine that rounding has pushed past 1.</summary>
    public static double Acos(double cosine) => Math.Acos(Math.Clamp(cosine, -1, 1)) / Radian;

    public static double Atan2(double y, double x) => Math.Atan2(y, x) / Radian;

    /// <summary>The same direction, from 0 up to but not including 360.</summary>
    public static double Wrap(double angleDeg)
    {
        double wrapped = angleDeg - 360 * Math.Floor(angleDeg / 360);
        return wrapped is < 0 or >= 360 ? 0 : wrapped;
    }
}
