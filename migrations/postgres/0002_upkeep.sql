-- The build that last worked out the hashes of its assets' jobs.
ALTER TABLE portfolios ADD COLUMN recipe TEXT NOT NULL DEFAULT '';

ALTER TABLE runs ADD COLUMN idempotency_key TEXT;
CREATE UNIQUE INDEX runs_idempotency ON runs (idempotency_key) WHERE idempotency_key IS NOT NULL;

-- Work that is being done on a run in steps, and the id that the last step reached.
ALTER TABLE runs ADD COLUMN chore TEXT CHECK (chore IN ('classify', 'delete', 'prune'));
ALTER TABLE runs ADD COLUMN chore_after TEXT NOT NULL DEFAULT '';
UPDATE runs SET chore = 'classify';
CREATE INDEX runs_with_chores ON runs (id) WHERE chore IS NOT NULL;

CREATE INDEX jobs_by_run ON jobs (run_id, id) WHERE run_id IS NOT NULL;
CREATE INDEX jobs_by_analysis ON jobs (analysis_id);

-- A hash of the route, whose text can be too long for an index. 0 for none.
ALTER TABLE assets ADD COLUMN route_key BIGINT NOT NULL DEFAULT 0;

-- The rows of one class are alike to every filter of a ranking but the route.
ALTER TABLE standings ADD COLUMN class TEXT COLLATE "C";
ALTER TABLE standings ADD COLUMN route_key BIGINT NOT NULL DEFAULT 0;
DROP INDEX standings_by_level;
CREATE INDEX standings_by_class ON standings (portfolio_id, run_id, class, sort_key, asset_id) WHERE class IS NOT NULL;
CREATE INDEX standings_by_route ON standings (portfolio_id, run_id, route_key, class, sort_key, asset_id)
    WHERE class IS NOT NULL;

-- The standings that have a class, counted. The triggers below keep it.
CREATE TABLE tallies (
    portfolio_id TEXT COLLATE "C" NOT NULL,
    run_id       TEXT COLLATE "C" NOT NULL,
    route_key    BIGINT NOT NULL,
    class        TEXT COLLATE "C" NOT NULL,
    assets       BIGINT NOT NULL,
    -- Exact, so that a great risk that is added and taken away leaves nothing behind.
    risk         NUMERIC NOT NULL,
    PRIMARY KEY (portfolio_id, run_id, route_key, class)
);

-- Counts a statement's rows in or, given -1, out. A trigger for each row would rewrite one tally 200,000 times.
CREATE FUNCTION tally() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    sign BIGINT := TG_ARGV[0];
BEGIN
    INSERT INTO tallies
    SELECT portfolio_id, run_id, route_key, class, sign * count(*),
           sign * sum(CASE WHEN sort_key > -1e300 THEN CAST(0 - sort_key AS NUMERIC) ELSE 0 END)
    FROM changed WHERE class IS NOT NULL GROUP BY 1, 2, 3, 4
    ON CONFLICT (portfolio_id, run_id, route_key, class)
    DO UPDATE SET assets = tallies.assets + excluded.assets, risk = tallies.risk + excluded.risk;
    IF sign < 0 THEN
        DELETE FROM tallies WHERE assets = 0
        AND (portfolio_id, run_id, route_key, class) IN (SELECT portfolio_id, run_id, route_key, class FROM changed);
    END IF;
    RETURN NULL;
END $$;

-- They fire in the order of their names, so an update counts in before it counts out.
CREATE TRIGGER tally_deleted AFTER DELETE ON standings REFERENCING OLD TABLE AS changed EXECUTE FUNCTION tally('-1');
CREATE TRIGGER tally_inserted AFTER INSERT ON standings REFERENCING NEW TABLE AS changed EXECUTE FUNCTION tally('1');
CREATE TRIGGER tally_new AFTER UPDATE ON standings REFERENCING NEW TABLE AS changed EXECUTE FUNCTION tally('1');
CREATE TRIGGER tally_old AFTER UPDATE ON standings REFERENCING OLD TABLE AS changed EXECUTE FUNCTION tally('-1');
