/** The parts of the API's replies that the dashboard reads. */

type Status = "queued" | "running" | "succeeded" | "failed" | "cancelled";
type Level = "hazardous" | "unsatisfactory" | "poor" | "below_average" | "above_average" | "good" | "high";
type Units = "si" | "us";
type Child = Node | string | number | false | null | undefined;
type Point = [x: number, y: number];
type Json = string | number | boolean | null | Json[] | JsonObject;
type JsonObject = { [key: string]: Json | undefined };
/** The parameters of an address. Those with no value are left out. */
type Query = Record<string, string | null | undefined>;
type UnitNames = Record<"length" | "pressure" | "weight" | "force" | "rain", string>;

/** A page of the dashboard. It fills `main`, and stops its work when `signal` aborts. */
type View = (main: HTMLElement, place: { id: string; query: URLSearchParams; signal: AbortSignal }) => Promise<void>;

interface Page<T> {
  items: T[];
  next_cursor: string | null;
}

interface Fault {
  pointer: string;
  detail: string;
}

interface Warning {
  message: string;
  mode?: number;
}

/** A job or a run. */
interface Work {
  id: string;
  status: Status;
  progress: number;
  created_at: string;
}

interface Job extends Work {
  name: string | null;
  asset: string | null;
  run: string | null;
  error: string | null;
  result?: Result | null;
}

interface Mode {
  rank: number;
  kind: string;
  beta: number | null;
  probability_of_failure: number | null;
  corrected_probability?: number;
  factor_of_safety: number;
  depth: number;
  materials: string[];
  surface: { points: Point[] };
  reinforcement?: Crossing[];
  design_point: Record<string, number>;
  importance: Record<string, number>;
}

interface Crossing {
  name: string;
  force: number;
  limited_by: string;
}

type SliceFigure =
  | "x"
  | "y"
  | "width"
  | "base_angle"
  | "base_length"
  | "weight"
  | `${"vertical" | "horizontal"}_load`
  | `reinforcement_${"vertical" | "horizontal"}`
  | "moment"
  | "pore_pressure"
  | "cohesion"
  | "friction_angle"
  | "normal_force"
  | "shear_strength"
  | `interslice_${"normal" | "shear"}`
  | "resisting"
  | "driving";
type Slice = Record<SliceFigure, number> & { material: string };

interface SliceTable {
  items: Slice[];
  factor_of_safety: number;
  balance: "moments" | "forces" | "thrusts";
  center: Point | null;
  correction: number;
  model_factor: number;
}

interface Chance {
  probability_of_failure: number;
  beta: number | null;
}

interface ZoneResult {
  name: string;
  probability_of_failure: number | null;
  beta: number | null;
  factor_of_safety: number | null;
  over_length?: Chance;
}

interface AnnualZone extends Chance {
  name: string;
  over_length?: Chance;
}

interface Annual extends Chance {
  over_length?: Chance;
  without_survival: number;
  probability_of_standing?: number;
  fragility: { value: number; probability_of_failure: number }[];
  zones?: AnnualZone[];
}

interface Preview {
  errors?: Fault[];
  warnings: Warning[];
  drawing?: string;
}

/** One analysis of another program's model. */
interface Converted {
  name: string;
  job?: JsonObject;
  error?: string;
  notes?: string[];
  stored?: { factor_of_safety?: number | null; beta?: number | null } | null;
}

interface SweepPoint {
  value: number;
  beta: number | null;
  probability_of_failure: number | null;
  factor_of_safety: number | null;
  first_mode_kind: string | null;
}

interface Result {
  engine_version: string;
  units: Units;
  analysis: {
    method: string;
    seed: number;
    sweep?: { variable: string };
    hazard?: { variable: string };
    partial_factors?: Json;
  };
  deterministic: { factor_of_safety: number };
  modes: Mode[];
  correlation: number[][] | null;
  system: {
    probability_of_failure: number;
    cov?: number;
    beta: number | null;
    performance: Level;
    lower: number;
    upper: number;
    simulation?: { cov: number | null; is_upper_bound: boolean };
    over_length?: Chance;
  } | null;
  zones?: ZoneResult[];
  annual?: Annual;
  sweep?: SweepPoint[];
  warnings: Warning[];
}
