-- The same tables as in ../sqlite, in PostgreSQL's types. Ids compare by byte, so both stores page in one order.

CREATE TABLE api_keys (
    hash       TEXT PRIMARY KEY,
    name       TEXT NOT NULL,
    role       TEXT NOT NULL CHECK (role IN ('read', 'write')),
    created_at TIMESTAMPTZ NOT NULL,
    revoked_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX api_keys_live_name ON api_keys (name) WHERE revoked_at IS NULL;

-- One row: the engine of the service that started last. Results of any other are stale.
CREATE TABLE engine (version TEXT NOT NULL);
INSERT INTO engine VALUES ('');

-- An input and, once it has one, its result. Assessments with the same input share a row.
CREATE TABLE analyses (
    id                     TEXT COLLATE "C" PRIMARY KEY,
    input                  TEXT NOT NULL,
    -- A hash of the input and the engine's version, on the results that a later assessment may reuse.
    reuse_key              TEXT COLLATE "C",
    result                 TEXT,
    engine_version         TEXT,
    factor_of_safety       DOUBLE PRECISION,
    beta                   DOUBLE PRECISION,
    probability_of_failure DOUBLE PRECISION,
    lower_bound            DOUBLE PRECISION,
    upper_bound            DOUBLE PRECISION,
    performance            TEXT,
    governing_mode         TEXT,
    governing_depth        DOUBLE PRECISION,
    important_variable     TEXT,
    warnings               BIGINT
);
CREATE INDEX analyses_reuse ON analyses (reuse_key) WHERE reuse_key IS NOT NULL;

CREATE TABLE modes (
    analysis_id            TEXT COLLATE "C" NOT NULL REFERENCES analyses ON DELETE CASCADE,
    rank                   BIGINT NOT NULL,
    kind                   TEXT NOT NULL,
    direction              TEXT NOT NULL,
    beta                   DOUBLE PRECISION,
    probability_of_failure DOUBLE PRECISION,
    factor_of_safety       DOUBLE PRECISION NOT NULL,
    area                   DOUBLE PRECISION NOT NULL,
    depth                  DOUBLE PRECISION NOT NULL,
    PRIMARY KEY (analysis_id, rank)
);

-- Each pair once, with rank_a < rank_b.
CREATE TABLE mode_correlations (
    analysis_id TEXT COLLATE "C" NOT NULL REFERENCES analyses ON DELETE CASCADE,
    rank_a      BIGINT NOT NULL,
    rank_b      BIGINT NOT NULL,
    rho         DOUBLE PRECISION NOT NULL,
    PRIMARY KEY (analysis_id, rank_a, rank_b)
);

-- A job with an asset_id is an assessment. It outlives its asset and its run, so neither is a foreign key.
CREATE TABLE jobs (
    id              TEXT COLLATE "C" PRIMARY KEY,
    analysis_id     TEXT COLLATE "C" NOT NULL,
    name            TEXT,
    status          TEXT NOT NULL CHECK (status IN ('queued', 'running', 'succeeded', 'failed', 'cancelled')),
    progress        DOUBLE PRECISION NOT NULL DEFAULT 0,
    attempts        BIGINT NOT NULL DEFAULT 0,
    error           TEXT,
    idempotency_key TEXT,
    asset_id        TEXT COLLATE "C",
    run_id          TEXT COLLATE "C",
    scenario        TEXT,
    -- The asset's input_hash when it was assessed.
    input_hash      TEXT,
    created_at      TIMESTAMPTZ NOT NULL,
    started_at      TIMESTAMPTZ,
    finished_at     TIMESTAMPTZ
);
CREATE UNIQUE INDEX jobs_idempotency ON jobs (idempotency_key) WHERE idempotency_key IS NOT NULL;
CREATE INDEX jobs_single ON jobs (id) WHERE run_id IS NULL;
CREATE INDEX jobs_single_by_status ON jobs (status, id) WHERE run_id IS NULL;
CREATE INDEX jobs_by_asset ON jobs (asset_id, id) WHERE asset_id IS NOT NULL;

CREATE TABLE portfolios (
    id          TEXT COLLATE "C" PRIMARY KEY,
    name        TEXT,
    target_beta DOUBLE PRECISION NOT NULL,
    definition  TEXT NOT NULL,
    next_run_at TIMESTAMPTZ
);

CREATE TABLE assets (
    id           TEXT COLLATE "C" PRIMARY KEY,
    portfolio_id TEXT COLLATE "C" NOT NULL REFERENCES portfolios ON DELETE CASCADE,
    name         TEXT,
    route        TEXT,
    -- As JSON: a number or a string.
    chainage     TEXT,
    lat          DOUBLE PRECISION,
    lon          DOUBLE PRECISION,
    consequence  DOUBLE PRECISION NOT NULL,
    definition   TEXT NOT NULL,
    -- A hash of the job that the asset and its portfolio make now.
    input_hash   TEXT NOT NULL
);
CREATE INDEX assets_by_portfolio ON assets (portfolio_id, id);

CREATE TABLE runs (
    id           TEXT COLLATE "C" PRIMARY KEY,
    portfolio_id TEXT COLLATE "C" NOT NULL REFERENCES portfolios ON DELETE CASCADE,
    status       TEXT NOT NULL CHECK (status IN ('queued', 'running', 'succeeded', 'cancelled')),
    -- The portfolio's definition when the run began.
    portfolio    TEXT NOT NULL,
    scenario     TEXT,
    due_at       TIMESTAMPTZ,
    total        BIGINT NOT NULL DEFAULT 0,
    succeeded    BIGINT NOT NULL DEFAULT 0,
    failed       BIGINT NOT NULL DEFAULT 0,
    reused       BIGINT NOT NULL DEFAULT 0,
    created_at   TIMESTAMPTZ NOT NULL,
    started_at   TIMESTAMPTZ,
    finished_at  TIMESTAMPTZ,
    UNIQUE (portfolio_id, due_at)
);
CREATE INDEX runs_by_portfolio ON runs (portfolio_id, id);

-- An asset's place in a ranking: that of a run or, where run_id is '', the portfolio's baseline.
-- A run's rows without a job_id are the work it has left.
CREATE TABLE standings (
    asset_id        TEXT COLLATE "C" NOT NULL REFERENCES assets ON DELETE CASCADE,
    run_id          TEXT COLLATE "C" NOT NULL,
    portfolio_id    TEXT COLLATE "C" NOT NULL,
    chunk           BIGINT,
    attempts        BIGINT NOT NULL DEFAULT 0,
    job_id          TEXT COLLATE "C",
    status          TEXT NOT NULL DEFAULT 'unassessed',
    input_hash      TEXT,
    engine_version  TEXT,
    consequence     DOUBLE PRECISION NOT NULL,
    probability     DOUBLE PRECISION,
    beta            DOUBLE PRECISION,
    previous_beta   DOUBLE PRECISION,
    performance     TEXT,
    -- Worst first: an unknown risk, then the greatest. PostgreSQL refuses a product that underflows.
    sort_key        DOUBLE PRECISION GENERATED ALWAYS AS (
        CASE WHEN probability IS NULL THEN -1e308
             WHEN probability < 1e-200 OR consequence < 1e-100 THEN 0.0
             ELSE 0 - probability * consequence END) STORED,
    PRIMARY KEY (asset_id, run_id)
);
CREATE INDEX standings_ranking ON standings (portfolio_id, run_id, sort_key, asset_id);
CREATE INDEX standings_by_level ON standings (portfolio_id, run_id, performance, sort_key, asset_id)
    WHERE performance IS NOT NULL;
CREATE INDEX standings_pending ON standings (run_id, chunk) WHERE job_id IS NULL AND chunk IS NOT NULL;

-- The views below are documented, and keep their columns.

CREATE VIEW rankings AS
SELECT s.portfolio_id, s.run_id, s.asset_id, a.name, a.route, a.chainage, a.lat, a.lon,
       CASE WHEN s.status <> 'succeeded' THEN s.status
            WHEN s.input_hash = a.input_hash AND s.engine_version = (SELECT version FROM engine) THEN 'current'
            ELSE 'stale' END AS status,
       CASE WHEN s.probability IS NOT NULL THEN 0 - s.sort_key END AS risk, s.consequence, s.probability AS probability_of_failure, s.beta,
       s.performance,
       CASE WHEN s.input_hash = a.input_hash AND s.engine_version = (SELECT version FROM engine)
            THEN COALESCE(s.beta >= p.target_beta, s.probability = 0) END AS meets_target,
       s.beta - s.previous_beta AS beta_change,
       r.factor_of_safety, r.governing_mode, r.governing_depth, r.important_variable, r.warnings,
       s.job_id, j.finished_at AS assessed_at, j.error, s.sort_key
FROM standings s
LEFT JOIN assets a ON a.id = s.asset_id
LEFT JOIN portfolios p ON p.id = s.portfolio_id
LEFT JOIN jobs j ON j.id = s.job_id
LEFT JOIN analyses r ON r.id = j.analysis_id;

CREATE VIEW job_results AS
SELECT j.id AS job_id, j.name, j.asset_id, j.run_id, j.scenario, j.status, j.error, j.created_at, j.finished_at,
       r.engine_version, r.factor_of_safety, r.beta, r.probability_of_failure, r.lower_bound, r.upper_bound,
       r.performance, r.governing_mode, r.governing_depth, r.important_variable, r.warnings
FROM jobs j JOIN analyses r ON r.id = j.analysis_id;

CREATE VIEW job_modes AS
SELECT j.id AS job_id, m.rank, m.kind, m.direction, m.beta, m.probability_of_failure, m.factor_of_safety, m.area, m.depth
FROM jobs j JOIN modes m ON m.analysis_id = j.analysis_id;

CREATE VIEW job_correlations AS
SELECT j.id AS job_id, c.rank_a, c.rank_b, c.rho
FROM jobs j JOIN mode_correlations c ON c.analysis_id = j.analysis_id;
