using System.ComponentModel;
using System.Device.Gpio;
using System.Device.Gpio.Drivers;
using System.Device.I2c;
using System.Device.Spi;
using System.Runtime.InteropServices;

namespace SolarEdge.Devices;

/// <summary>The gateway's own pins and buses, as Linux offers them. Nothing is opened or loaded until it is asked for.</summary>
public class Board
{
    public virtual GpioDriver OpenGpio(int chip)
    {
        string path = $"/dev/gpiochip{chip}";
        Require(path, "`gpiodetect` lists the chips");
        var device = new GpioChip(File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite));
        if (device.KnowsVersion2)
            return new KernelGpioDriver(device);
        device.Dispose();
        // Only libgpiod 1 speaks to such a kernel. Its driver also gives an output its level in the request.
        return NativeLibrary.TryLoad("libgpiod.so.2", out _)
            ? new LibGpiodDriver(chip)
            : throw new DeviceException("GPIO on a kernel before Linux 5.10 needs libgpiod 1; install the package libgpiod2");
    }

    public virtual I2cDevice OpenI2c(I2cConnectionSettings settings)
    {
        Require($"/dev/i2c-{settings.BusId}", "enable I2C in the board's settings, and load the module i2c-dev");
        return I2cDevice.Create(settings);
    }

    public virtual SpiDevice OpenSpi(SpiConnectionSettings settings)
    {
        Require($"/dev/spidev{settings.BusId}.{settings.ChipSelectLine}", "enable SPI in the board's settings");
        return SpiDevice.Create(settings);
    }

    /// <summary>Whether a driver threw this because of the hardware, the wiring or the user's rights.</summary>
    internal static bool IsFailure(Exception error) => error is IOException or UnauthorizedAccessException or TimeoutException
        or InvalidOperationException or ArgumentException or NotSupportedException or Win32Exception;

    private static void Require(string path, string advice)
    {
        if (!File.Exists(path))
            throw new DeviceException($"there is no {path}; {advice}");
    }
}
