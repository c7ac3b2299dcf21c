-- A consequence that is unknown is stored as infinite, so that its asset sorts first. Its risk is null.
DROP VIEW rankings;
CREATE VIEW rankings AS
SELECT s.portfolio_id, s.run_id, s.asset_id, a.name, a.route, a.chainage, a.lat, a.lon,
       CASE WHEN s.status <> 'succeeded' THEN s.status
            WHEN s.input_hash = a.input_hash AND s.engine_version = (SELECT version FROM engine) THEN 'current'
            ELSE 'stale' END AS status,
       CASE WHEN s.sort_key > -1e300 THEN 0 - s.sort_key END AS risk,
       CASE WHEN s.consequence < 1e300 THEN s.consequence ELSE 1.0 END AS consequence,
       s.probability AS probability_of_failure, s.beta,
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
