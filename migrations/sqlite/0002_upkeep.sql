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
ALTER TABLE assets ADD COLUMN route_key INTEGER NOT NULL DEFAULT 0;

-- The rows of one class are alike to every filter of a ranking but the route.
ALTER TABLE standings ADD COLUMN class TEXT;
ALTER TABLE standings ADD COLUMN route_key INTEGER NOT NULL DEFAULT 0;
DROP INDEX standings_by_level;
CREATE INDEX standings_by_class ON standings (portfolio_id, run_id, class, sort_key, asset_id) WHERE class IS NOT NULL;
CREATE INDEX standings_by_route ON standings (portfolio_id, run_id, route_key, class, sort_key, asset_id)
    WHERE class IS NOT NULL;

-- The standings that have a class, counted. The triggers below keep it.
CREATE TABLE tallies (
    portfolio_id TEXT NOT NULL,
    run_id       TEXT NOT NULL,
    route_key    INTEGER NOT NULL,
    class        TEXT NOT NULL,
    assets       INTEGER NOT NULL,
    -- Neumaier's compensated sum, so that a great risk that is added and taken away leaves nothing behind.
    rounded      REAL NOT NULL,
    lost         REAL NOT NULL DEFAULT 0,
    risk         REAL GENERATED ALWAYS AS (max(rounded + lost, 0.0)),
    PRIMARY KEY (portfolio_id, run_id, route_key, class)
);

-- Inserting into this view counts a row in or, with a sign of -1, out. SQLite has no other kind of procedure.
CREATE VIEW tally (portfolio_id, run_id, route_key, class, sort_key, sign) AS SELECT '', '', 0, '', 0.0, 0 WHERE FALSE;

CREATE TRIGGER tally_one INSTEAD OF INSERT ON tally WHEN NEW.class IS NOT NULL BEGIN
    INSERT INTO tallies (portfolio_id, run_id, route_key, class, assets, rounded)
    VALUES (NEW.portfolio_id, NEW.run_id, NEW.route_key, NEW.class, NEW.sign,
            CASE WHEN NEW.sort_key > -1e300 THEN 0 - NEW.sign * NEW.sort_key ELSE 0.0 END)
    ON CONFLICT (portfolio_id, run_id, route_key, class)
    DO UPDATE SET assets = assets + excluded.assets, rounded = rounded + excluded.rounded,
        lost = lost + CASE WHEN abs(rounded) >= abs(excluded.rounded)
                           THEN (rounded - (rounded + excluded.rounded)) + excluded.rounded
                           ELSE (excluded.rounded - (rounded + excluded.rounded)) + rounded END;
    DELETE FROM tallies WHERE NEW.sign < 0 AND assets = 0
    AND (portfolio_id, run_id, route_key, class) = (NEW.portfolio_id, NEW.run_id, NEW.route_key, NEW.class);
END;

CREATE TRIGGER tally_deleted AFTER DELETE ON standings BEGIN
    INSERT INTO tally VALUES (OLD.portfolio_id, OLD.run_id, OLD.route_key, OLD.class, OLD.sort_key, -1);
END;

CREATE TRIGGER tally_inserted AFTER INSERT ON standings BEGIN
    INSERT INTO tally VALUES (NEW.portfolio_id, NEW.run_id, NEW.route_key, NEW.class, NEW.sort_key, 1);
END;

CREATE TRIGGER tally_updated AFTER UPDATE ON standings
WHEN (NEW.route_key, NEW.class, NEW.sort_key) IS NOT (OLD.route_key, OLD.class, OLD.sort_key) BEGIN
    INSERT INTO tally VALUES (NEW.portfolio_id, NEW.run_id, NEW.route_key, NEW.class, NEW.sort_key, 1);
    INSERT INTO tally VALUES (OLD.portfolio_id, OLD.run_id, OLD.route_key, OLD.class, OLD.sort_key, -1);
END;
