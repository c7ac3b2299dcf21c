/** The parts of the API's replies about portfolios that the dashboard reads. */

/** What each page of a portfolio is given. */
interface PortfolioPage {
  portfolio: Portfolio;
  url: string;
  query: URLSearchParams;
  signal: AbortSignal;
  /** Of one of the portfolio's pages. */
  address: (query: Query) => string;
  /** Starts a run, which is then followed above the page. */
  start: (request: RunRequest) => Promise<void>;
  onRunEnded: (listener: () => unknown) => void;
}

type PortfolioView = (page: PortfolioPage) => Promise<Child[]>;

interface Portfolio {
  id: string;
  name?: string;
  units: Units;
  target_beta: number;
  soils: { name: string }[];
  analysis: JsonObject;
  register?: JsonObject;
  hazard?: NetworkHazard;
  repairs?: JsonObject[];
  next_run_at: string | null;
}

interface NetworkHazard {
  kind: string;
  hours?: number;
  return_periods: [years: number, value: number][];
  target_beta: number;
}

interface Scenario {
  name?: string;
  rainfall?: { intensity: number | { mean?: number }; hours: number }[];
  water_rise?: number;
  kh?: number;
  strength_factor?: number;
}

interface RunRequest {
  scenario?: Scenario;
  route?: string;
  repairs?: boolean;
}

interface Run extends Work {
  portfolio: string;
  route: string | null;
  repairs: boolean;
  untouched: number;
  waiting_for?: { portfolio: string; remaining: number }[];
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
  extrapolated?: boolean;
  route: string | null;
  chainage: string | number | null;
}

interface Placed extends Pick<RankingItem, "asset" | "name" | "meets_target" | "risk" | "route" | "chainage"> {
  /** Its level, or why it has none. */
  state: string;
  lat: number | null;
  lon: number | null;
  distance: number | null;
}

type PlacesRow = Omit<Placed, "state"> & Pick<RankingItem, "status" | "performance">;
type Places = { [Key in keyof PlacesRow]: PlacesRow[Key][] };

interface Counts {
  total: number;
  levels: Record<Level, number>;
  no_probability: number;
  stale: number;
  failed: number;
  unassessed: number;
  below_target: number;
  risk: number;
  carried_risk: number;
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
  hazard?: NetworkHazard;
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
  sample: { id: string; asset: Asset }[];
}

interface RegisterPreview {
  rows: number;
  columns: FileColumn[];
  fields: string[];
}

interface FileColumn {
  name: string;
  field: string | null;
  values: FileValue[];
  has_more_values: boolean;
}

interface FileValue {
  text: string;
  rows: number;
}

interface AssetRepair {
  name: string;
  cost: number;
  risk: number | null;
  meets_target: boolean | null;
  error: string | null;
}

interface AssetRepairs {
  items: AssetRepair[];
  assessed: boolean;
  risk_before: number | null;
}

interface PlanItem {
  asset: string;
  repair: string;
  cost: number;
  risk_before: number;
  risk_after: number;
  meets_target: boolean;
}

interface Spending {
  cost: number;
  risk_reduction: number;
}

interface Plan extends Spending {
  items: PlanItem[];
  curve: Spending[];
  left_out: Record<"risk_unknown" | "repairs_not_assessed" | "no_repair_helps", number>;
}

interface Change {
  at: string;
  kind: "run_ended" | "asset_changed" | "analysis_failed";
  run: string | null;
  status: Status | null;
  asset: string | null;
  job: string | null;
  performance: Level | null;
  performance_before: Level | null;
  meets_target: boolean | null;
  meets_target_before: boolean | null;
  error: string | null;
}
