// The parts of the replies that the page reads. api/schemas describes them in full.

type Steps = { start: string; step_minutes: number };
type Gappy = (number | null)[];
type Spread = { mean: number[]; p10: number[]; p90: number[] };

export type Variable = "power_kw" | "ghi";

export interface Status {
  site: string;
  simulated: boolean;
  now: string;
  started: string;
  time_zone: string;
  plant: { dc_kw: number; ac_kw: number } | null;
  has_battery: boolean;
  method: string;
  healthy: boolean;
  issued: string | null;
  health: { state: "good" | "degraded"; reasons: string[] } | null;
  relearning: boolean;
  sensors: Sensor[];
  sources: Source[];
  uplink: { address: string; connected: boolean; error: string | null } | null;
  problems: Problem[];
}

export interface Sensor {
  id: string;
  variable: string;
  unit: string;
  state: "waiting" | "ok" | "asleep" | "flagged" | "failing";
  value: number | null;
  age_seconds: number | null;
  flags: string[];
  error: string | null;
}

export interface Source {
  source: string;
  kind: "weather" | "satellite";
  age_seconds: number | null;
  state: "fresh" | "stale" | "missing";
}

export interface Problem {
  kind: string;
  severity: "error" | "warning";
  since: string | null;
  message: string;
  remedy: string;
}

export interface Forecast extends Steps, Partial<Record<Variable, { quantiles: number[][] }>> {
  issued: string;
  levels: number[];
  inputs: { state: "fresh" | "stale" | "missing" }[];
}

export interface Measurements extends Steps {
  values: Gappy;
}

export interface DayEnergy {
  date: string;
  quantiles: number[];
}

export interface Energy {
  issued: string;
  levels: number[];
  today: (DayEnergy & { measured: number }) | null;
  rest_of_today: DayEnergy;
  days: DayEnergy[];
}

export interface BatteryPlan extends Steps {
  valid_until: string;
  soc_percent: number;
  set_point: { power_kw: number };
  inputs: { name: string; source: "live" | "site_file" | "assumed"; note: string | null }[];
  night: { confidence: number; soc_percent: number; fits: boolean } | null;
  path: { power_kw: Spread; soc_percent: Spread };
}

export interface SatelliteMap {
  source: string;
  time: string;
  grid: { rows: number; columns: number };
  pixel_km: { north: number; east: number };
  site: { row: number; column: number };
  clear_sky_index: Gappy;
  motion: { north_kmh: number; east_kmh: number } | null;
  mask: { pixels: number[] } | null;
}

export interface Scores {
  days: number;
  bias: number;
  mae: number;
  relative_mae: number | null;
  skill: number | null;
  coverage: number;
}

export interface TrackRecord extends Steps {
  unit: string;
  measured: Gappy;
  forecasts: { name: string; p10: Gappy; p50: Gappy; p90: Gappy }[];
  reference: string;
  overall: Scores | null;
  leads: (Scores & { over_minutes: number; up_to_minutes: number })[];
  weights: { lead_minutes: number[]; experts: { name: string; weights: number[] }[] } | null;
  plant: PlantReport | null;
}

export interface PlantReport {
  rated_dc_kw: number;
  sunny_days: number;
  effective_dc_kw: number | null;
  hours: Record<"learned" | "curtailed" | "outage" | "full_battery" | "standstill" | "snow", number>;
  notes: string[];
}

export interface Replies {
  status: Status;
  forecast: Forecast;
  measurements: Measurements;
  energy: Energy;
  "battery-plan": BatteryPlan;
  satellite: { map: SatelliteMap | null };
  record: TrackRecord;
}
