ALTER TABLE analyses ADD COLUMN annual_probability DOUBLE PRECISION;
ALTER TABLE analyses ADD COLUMN annual_beta DOUBLE PRECISION;
ALTER TABLE analyses ADD COLUMN annual_without_survival DOUBLE PRECISION;
ALTER TABLE analyses ADD COLUMN track_probability DOUBLE PRECISION;
-- What a ranking goes by: the annual figure, or else the track's, or else the system's. Null in an older row.
ALTER TABLE analyses ADD COLUMN ranked_probability DOUBLE PRECISION;
ALTER TABLE analyses ADD COLUMN ranked_beta DOUBLE PRECISION;
-- The fragility curve as a forecast reads it, in JSON.
ALTER TABLE analyses ADD COLUMN curve TEXT;

CREATE TABLE zones (
    analysis_id TEXT COLLATE "C" NOT NULL REFERENCES analyses ON DELETE CASCADE,
    name TEXT NOT NULL,
    probability_of_failure DOUBLE PRECISION,
    beta DOUBLE PRECISION,
    factor_of_safety DOUBLE PRECISION,
    annual_probability DOUBLE PRECISION,
    annual_beta DOUBLE PRECISION,
    annual_without_survival DOUBLE PRECISION,
    PRIMARY KEY (analysis_id, name)
);

-- The zone is '' for any slip.
CREATE TABLE fragility (
    analysis_id TEXT COLLATE "C" NOT NULL REFERENCES analyses ON DELETE CASCADE,
    zone TEXT NOT NULL,
    value DOUBLE PRECISION NOT NULL,
    probability_of_failure DOUBLE PRECISION NOT NULL,
    PRIMARY KEY (analysis_id, zone, value)
);

-- Why its scenario could not act on the asset.
ALTER TABLE jobs ADD COLUMN untouched TEXT;

-- Why its hazard cannot act on it.
ALTER TABLE assets ADD COLUMN untouched TEXT;
-- The index that it should reach outside a scenario, if it has a hazard.
ALTER TABLE assets ADD COLUMN annual_target DOUBLE PRECISION;
-- A hash of all that its repairs depend on. Null if it has none.
ALTER TABLE assets ADD COLUMN repairs_hash TEXT;

ALTER TABLE runs ADD COLUMN route TEXT;
ALTER TABLE runs ADD COLUMN repairs BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE runs ADD COLUMN untouched BIGINT NOT NULL DEFAULT 0;

-- A standing's probability is its analysis's ranked one, and this is the index of that.
ALTER TABLE standings ADD COLUMN ranked_beta DOUBLE PRECISION;
ALTER TABLE standings ADD COLUMN scenario TEXT;
-- The rest are read in the baseline only. The last probability that was known before this assessment.
ALTER TABLE standings ADD COLUMN earlier_probability DOUBLE PRECISION;
ALTER TABLE standings ADD COLUMN curve TEXT;
-- What the feed of changes last said of the asset.
ALTER TABLE standings ADD COLUMN reported TEXT;

-- What came of each of an asset's repairs, in JSON. It holds while the hash is the asset's and the engine serves.
CREATE TABLE repairs (
    asset_id TEXT COLLATE "C" PRIMARY KEY REFERENCES assets ON DELETE CASCADE,
    repairs_hash TEXT NOT NULL,
    engine_version TEXT NOT NULL,
    outcomes TEXT NOT NULL
);

-- A portfolio's rows are written under its lock, so they are committed in the order of their numbers.
CREATE TABLE changes (
    number BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    portfolio_id TEXT COLLATE "C" NOT NULL REFERENCES portfolios ON DELETE CASCADE,
    made_at TIMESTAMPTZ NOT NULL,
    run_id TEXT,
    asset_id TEXT,
    job_id TEXT,
    state_before TEXT,
    -- A run's status, or the start of an asset's class.
    state TEXT NOT NULL,
    error TEXT
);
CREATE INDEX changes_by_portfolio ON changes (portfolio_id, number);

CREATE OR REPLACE VIEW rankings AS
SELECT s.portfolio_id, s.run_id, s.asset_id, a.name, a.route, a.chainage, a.lat, a.lon,
       CASE WHEN s.status <> 'succeeded' THEN s.status
            WHEN s.input_hash = a.input_hash AND s.engine_version = (SELECT version FROM engine) THEN 'current'
            ELSE 'stale' END AS status,
       CASE WHEN s.sort_key > -1e300 THEN 0 - s.sort_key END AS risk,
       CASE WHEN s.consequence < 1e300 THEN s.consequence ELSE 1.0 END AS consequence,
       CASE WHEN s.ranked_beta IS NULL THEN s.probability ELSE r.probability_of_failure END AS probability_of_failure,
       s.beta, s.performance,
       CASE WHEN s.input_hash = a.input_hash AND s.engine_version = (SELECT version FROM engine)
            THEN COALESCE(COALESCE(s.ranked_beta, s.beta)
                          >= COALESCE(CASE WHEN s.scenario IS NULL THEN a.annual_target END, p.target_beta),
                          s.probability = 0) END AS meets_target,
       s.beta - s.previous_beta AS beta_change,
       r.factor_of_safety, r.governing_mode, r.governing_depth, r.important_variable, r.warnings,
       s.job_id, j.finished_at AS assessed_at, j.error, s.sort_key,
       CASE WHEN r.annual_probability IS NOT NULL OR (j.scenario IS NULL AND a.untouched IS NOT NULL)
            THEN s.probability END AS annual_probability,
       r.track_probability,
       CASE WHEN j.scenario IS NOT NULL THEN j.untouched WHEN j.id IS NOT NULL THEN a.untouched END AS untouched
FROM standings s
LEFT JOIN assets a ON a.id = s.asset_id
LEFT JOIN portfolios p ON p.id = s.portfolio_id
LEFT JOIN jobs j ON j.id = s.job_id
LEFT JOIN analyses r ON r.id = j.analysis_id;

CREATE OR REPLACE VIEW job_results AS
SELECT j.id AS job_id, j.name, j.asset_id, j.run_id, j.scenario, j.status, j.error, j.created_at, j.finished_at,
       r.engine_version, r.factor_of_safety, r.beta, r.probability_of_failure, r.lower_bound, r.upper_bound,
       r.performance, r.governing_mode, r.governing_depth, r.important_variable, r.warnings,
       r.annual_probability, r.annual_beta, r.annual_without_survival
FROM jobs j JOIN analyses r ON r.id = j.analysis_id;

CREATE VIEW job_zones AS
SELECT j.id AS job_id, z.name AS zone, z.probability_of_failure, z.beta, z.factor_of_safety, z.annual_probability,
       z.annual_beta, z.annual_without_survival
FROM jobs j JOIN zones z ON z.analysis_id = j.analysis_id;

CREATE VIEW job_fragility AS
SELECT j.id AS job_id, NULLIF(f.zone, '') AS zone, f.value, f.probability_of_failure
FROM jobs j JOIN fragility f ON f.analysis_id = j.analysis_id;
