/** The parts of the API's replies that the dashboard reads. */

type Status = "queued" | "running" | "succeeded" | "failed" | "cancelled";
type Level = "hazardous" | "unsatisfactory" | "poor" | "below_average" | "above_average" | "good" | "high";
type Units = "si" | "us";
type Child = Node | string | number | false | null | undefined;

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
  importance: Record<string, number>;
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
  analysis: { method: string; seed: number; sweep?: { variable: string } };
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
  } | null;
  sweep?: SweepPoint[];
  warnings: Warning[];
}

interface Portfolio {
  id: string;
  name?: string;
  units: Units;
  target_beta: number;
  soils: { name: string }[];
  next_run_at: string | null;
}

interface Scenario {
  name?: string;
  rainfall?: { intensity: number | { mean?: number }; hours: number }[];
  water_rise?: number;
  kh?: number;
  strength_factor?: number;
}

interface Run extends Work {
  scenario: Scenario | null;
  total: number;
  succeeded: number;
  failed: number;
  reused: number;
}

interface Figures {
  beta: number | null;
  probability_of_failure: number | null;
  track_probability?: number;
  annual_probability?: number;
  performance: Level | null;
  factor_of_safety: number | null;
  governing_mode: string | null;
  important_variable: string | null;
  warnings: number;
}

interface Place {
  lat: number;
  lon: number;
}

interface RankingItem extends Figures {
  asset: string;
  name: string | null;
  status: "current" | "stale" | "failed" | "unassessed";
  risk: number | null;
  meets_target: boolean | null;
  beta_change: number | null;
  untouched?: string;
  error: string | null;
  job: string | null;
  location: Place | null;
}

interface Counts {
  total: number;
  levels: Record<Level, number>;
  no_probability: number;
  stale: number;
  failed: number;
  unassessed: number;
  below_target: number;
  risk: number;
}

interface Asset {
  id: string;
  portfolio: string;
  name?: string;
  slope?: Record<string, string | number>;
  consequence: number;
  consequence_unknown?: boolean;
  location?: Place;
  route?: string;
  chainage?: string | number;
  tags?: Record<string, string>;
}

interface Assessment extends Job, Figures {
  scenario: string | null;
}

interface ImportReport {
  dry_run: boolean;
  total: number;
  created: number;
  updated: number;
  unchanged: number;
  skipped: number;
  errors: Fault[];
  warnings: Warning[];
}
