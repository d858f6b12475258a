// Plain words for the service's names. A name that is not listed is shown as it is.

/** @type {(words: Record<string, string>) => (name: string) => string} */
const dictionary = words => name => (Object.hasOwn(words, name) ? words[name] : name);

export const unitName = dictionary({ "W/m2": "W/m²", degC: "°C" });

export const variableName = dictionary({
  ghi: "Irradiance", dni: "Direct irradiance", dhi: "Diffuse irradiance", poa: "Irradiance on the modules",
  temp_air: "Air temperature", temp_dew: "Dew point", temp_module: "Module temperature", wind_speed: "Wind speed",
  pressure: "Air pressure", relative_humidity: "Humidity", cloud_cover: "Cloud cover", precipitation: "Precipitation",
  power_kw: "Power", curtailed: "Curtailment", outage: "Outage", battery_soc: "Battery charge", load_kw: "Site load",
  import_price: "Import price", export_price: "Export price",
});

export const flagName = dictionary({
  physical_limit: "Physically impossible", rare_limit: "Implausibly high", too_dark: "Too dark for daytime",
  night_offset: "Not zero at night", missing_code: "A logger's code for no value", step: "Sudden jump", spike: "Spike",
  stuck: "Stuck at one value", interpolated: "Filled in, not measured", consistency: "Its components do not add up",
  redundancy: "Disagrees with other pyranometers", against_satellite: "Dark under a bright sky",
  against_power: "Dark while the plant produces", unchecked: "Not checked", set_aside: "Its sensor is set aside",
});

export const expertName = dictionary({
  network: "Neural network", forest: "Learned from weather", nowcast: "Learned from live data", ridge: "Weather models combined",
  downscale: "Similar past days", analog: "Similar past maps",
  motion: "Cloud motion", persistence: "Sky stays as it is",
  climatology: "Usual for the season",
});

export const referenceName = dictionary({
  climatology: "the site's usual weather", persistence: "a sky that stays as it is",
});

export const hindranceName = dictionary({
  curtailed: "curtailed", outage: "in an outage", full_battery: "with a full battery", standstill: "at a standstill",
  snow: "under snow",
});
