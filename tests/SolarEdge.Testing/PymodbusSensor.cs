namespace SolarEdge.Testing;

/// <summary>A Kipp &amp; Zonen SMP just after power-up, played by pymodbus at unit ids 1 and 2. Others are silent.</summary>
public sealed class PymodbusSensor : IDisposable
{
    public const int ModeAddress = 2, StatusAddress = 3, GeneralError = 1 << 3;

    private const int ReadDiscreteInputs = 2;

    private PymodbusSensor(PymodbusDevice device) => Device = device;

    public PymodbusDevice Device { get; }

    /// <summary>As a site file would give it.</summary>
    public string Url => Device.Url;

    /// <summary>Listens on loopback, on a free port unless one is given.</summary>
    public static async Task<PymodbusSensor> StartTcpAsync(double irradiance, int? port = null) =>
        await PowerUpAsync(await PymodbusDevice.StartTcpAsync(unit: Unknown.Silence, port: port), irradiance);

    /// <summary>Listens at 19200 8N1, since a pseudo-terminal has no parity.</summary>
    public static async Task<PymodbusSensor> StartRtuAsync(double irradiance, SerialCable cable) =>
        await PowerUpAsync(await PymodbusDevice.StartRtuAsync(cable), irradiance);

    /// <summary>Sets the irradiance, in W/m², with one decimal.</summary>
    public Task SetIrradianceAsync(double irradiance, int unit = 1) =>
        Device.SetAsync(unit, PymodbusDevice.Input, 4, 1, (int)Math.Round(irradiance * 10));

    public Task SetRegisterAsync(int address, int value, int unit = 1) =>
        Device.SetAsync(unit, PymodbusDevice.Input, address, value);

    public void Dispose() => Device.Dispose();

    private static async Task<PymodbusSensor> PowerUpAsync(PymodbusDevice device, double irradiance)
    {
        try
        {
            foreach (int unit in (int[])[1, 2])
            {
                // Type, data model, mode, status, scale, irradiance, raw irradiance, deviation, 25.0 °C, 24.0 V.
                int[] registers = [603, 100, 1, GeneralError, 1, (int)Math.Round(irradiance * 10), 0, 0, 250, 240];
                await device.SetAsync(unit, PymodbusDevice.Input, 0, registers);
                await device.SetAsync(unit, ReadDiscreteInputs, 0, new int[10]);
            }
            return new(device);
        }
        catch
        {
            device.Dispose();
            throw;
        }
    }
}
