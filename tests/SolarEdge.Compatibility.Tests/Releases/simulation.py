"""Simulated measurements and products of the plant in gateway.toml. Times are hours since START."""
import math
import random
from datetime import datetime, timedelta, timezone

START = datetime(2026, 6, 1, tzinfo=timezone.utc)
LATITUDE, SIDE, PIXEL_DEG = 45, 15, 0.1
# Hours at which the pyranometer reads nonsense: impossible, light at night, and too dark.
FAULTS = {36: 2600.5, 49: 85.25, 108.25: 0.5}


def stamp(hour):
    return f"{START + timedelta(hours=hour):%FT%TZ}"


def cos_zenith(hour):
    latitude, declination = math.radians(LATITUDE), math.radians(22.5)
    return max(0, math.sin(latitude) * math.sin(declination)
               + math.cos(latitude) * math.cos(declination) * math.cos(math.radians(15 * (hour - 12))))


def clearness(hour, row=0, column=0):
    """Clouds drift east by four pixels an hour."""
    x = column - 4 * hour
    cloud = math.sin(x / 2.3 + row / 3.1) + math.sin(x / 3.7 - row / 1.9) + 1.5 * math.sin(hour / 5.3)
    return 0.25 + 0.75 / (1 + math.exp(cloud - 0.5))


def ghi(hour, row=0, column=0):
    return round(1020 * cos_zenith(hour) ** 1.15 * clearness(hour, row, column), 1)


def measurements(first, last):
    """Lines as `export` writes them, which name the sensor."""
    yield "start,end,sensor,variable,value,flag"
    for quarter in range(4 * first, 4 * last):
        hour = quarter / 4
        light, interval = ghi(hour + 0.125), f"{stamp(hour)},{stamp(hour + 0.25)}"
        yield f"{interval},mast,ghi,{FAULTS.get(hour, light)},ok"
        yield f"{interval},plant,power_kw,{min(500, 0.55 * light):.3f},ok"
        if quarter % 4 == 3:
            yield f"{stamp(hour - 0.75)},{stamp(hour + 0.25)},air,temp_air,{-2.125 + 20 * cos_zenith(hour):.3f},ok"


def weather(run):
    noise = random.Random(run)

    def series(scale=1):
        bias = noise.uniform(0.8, 1.1)
        return [round(scale * bias * sum(ghi(run + 3 * step + part + 0.5) for part in range(3)) / 3, 1) for step in range(16)]

    common = dict(schema=1, kind="weather", run=stamp(run), available=stamp(run + 5), start=stamp(run), step_minutes=180)
    others = dict(temp_air=[[12.5] * 15 + [None]], aerosol=[[0.125] * 16])
    yield common | dict(source="simulated-ensemble", variables=dict(ghi=[series() for _ in range(5)]) | others,
                        cells=dict(rows=3, columns=3, step_deg=0.25, ghi=[series() for _ in range(9)]))
    yield common | dict(source="simulated-provider", variables=dict(power_kw=[series(0.5)]))


def satellite(hour, quantity):
    value = {
        "ghi": ghi,
        "cloud_index": lambda *at: 1 - clearness(*at),
        "reflectance": lambda *at: cos_zenith(hour) * (0.9 - 0.75 * clearness(*at)),
    }[quantity]
    half = SIDE // 2
    values = [round(value(hour, row - half, column - half), 3) for row in range(SIDE) for column in range(SIDE)]
    grid = dict(south=round(LATITUDE - half * PIXEL_DEG, 3), west=round(-half * PIXEL_DEG, 3), step_deg=PIXEL_DEG,
                rows=SIDE, columns=SIDE)
    product = dict(schema=1, kind="satellite", source=f"simulated-{quantity}", time=stamp(hour), available=stamp(hour + 0.2),
                   quantity=quantity, grid=grid, values=[None] + values[1:])
    return product | dict(satellite_longitude=9.5) if quantity == "reflectance" else product


def products(first, last):
    for hour in range(first, last):
        if hour % 24 == 5:
            yield from weather(hour - 5)
        if hour == 12:
            yield from (satellite(hour, quantity) for quantity in ("cloud_index", "reflectance"))
        if hour >= last - 2:
            yield from (satellite(hour + quarter / 4, "ghi") for quarter in range(4))
        elif 9 <= hour % 24 <= 15 and hour % 2:
            yield satellite(hour, "ghi")
