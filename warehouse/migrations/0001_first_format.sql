-- A released migration never changes: add the next one beside it.
CREATE SCHEMA store;

CREATE TABLE store.state (
    format_version INTEGER NOT NULL,
    last_entry INTEGER NOT NULL,
    fitted_with VARCHAR  -- digest of the settings and software; NULL while there are no fits
);
INSERT INTO store.state VALUES (0, 0, NULL);

CREATE TABLE store.series (
    series_id VARCHAR NOT NULL, entity VARCHAR NOT NULL, asset VARCHAR NOT NULL, voltage_kv DOUBLE,
    scope VARCHAR NOT NULL, basis VARCHAR NOT NULL, indicator VARCHAR NOT NULL, unit VARCHAR NOT NULL
);

-- The journal's record, which only grows. `entry` is the journal entry that made the row.

CREATE TABLE store.loads (
    entry INTEGER NOT NULL, load_id INTEGER NOT NULL, loaded_at TIMESTAMP NOT NULL,
    source_file VARCHAR NOT NULL, sha256 VARCHAR NOT NULL, archived_file VARCHAR NOT NULL,
    edition INTEGER, options VARCHAR NOT NULL, credit VARCHAR NOT NULL,
    n_values INTEGER NOT NULL, n_quarantined INTEGER NOT NULL
);

CREATE TABLE store.printed (
    entry INTEGER NOT NULL, load_id INTEGER NOT NULL, series_id VARCHAR NOT NULL,
    year INTEGER NOT NULL, value DOUBLE NOT NULL,
    possible BOOLEAN NOT NULL,  -- false if out of range: in use only while it is corrected
    edition INTEGER, latest_year INTEGER NOT NULL,  -- of the load; they decide what is current
    source_cell VARCHAR NOT NULL, entity_name VARCHAR
);

CREATE TABLE store.quarantined (
    entry INTEGER NOT NULL, load_id INTEGER NOT NULL, source_cell VARCHAR NOT NULL,
    message VARCHAR NOT NULL, message_zh VARCHAR NOT NULL
);

CREATE TABLE store.retractions (
    entry INTEGER NOT NULL, load_id INTEGER NOT NULL, retracted_at TIMESTAMP NOT NULL,
    reason VARCHAR NOT NULL
);

-- Each set of corrections replaces the one before it.
CREATE TABLE store.correction_sets (entry INTEGER NOT NULL);

CREATE TABLE store.corrections (
    entry INTEGER NOT NULL, correction_set INTEGER NOT NULL, load_id INTEGER NOT NULL,
    series_id VARCHAR NOT NULL, year INTEGER NOT NULL, printed DOUBLE NOT NULL,
    value DOUBLE NOT NULL, reason VARCHAR NOT NULL
);

-- Derived from the current observations, and replaced whole.

CREATE TABLE store.coefficients (
    series_id VARCHAR NOT NULL, year INTEGER, rate DOUBLE, coefficient DOUBLE, kind VARCHAR
);

CREATE TABLE store.findings (
    severity VARCHAR, kind VARCHAR, series_id VARCHAR, year INTEGER, message VARCHAR,
    message_zh VARCHAR, load_id INTEGER, source_file VARCHAR, source_cell VARCHAR
);

CREATE TABLE store.fits (
    series_id VARCHAR NOT NULL, study VARCHAR, model VARCHAR, quantity VARCHAR, first_year INTEGER,
    last_year INTEGER, n INTEGER, degree INTEGER, scale DOUBLE, growth DOUBLE, c0 DOUBLE, c1 DOUBLE,
    c2 DOUBLE, c3 DOUBLE, c4 DOUBLE, c5 DOUBLE, r_squared DOUBLE, adjusted_r_squared DOUBLE,
    f_statistic DOUBLE, f_critical DOUBLE, p_value DOUBLE, alpha DOUBLE, accepted BOOLEAN,
    trend VARCHAR, outcome VARCHAR, years_missing INTEGER, years_left_out INTEGER,
    passes_100_in INTEGER, note VARCHAR, scale_lower DOUBLE, scale_upper DOUBLE,
    growth_lower DOUBLE, growth_upper DOUBLE, c0_lower DOUBLE, c0_upper DOUBLE, c1_lower DOUBLE,
    c1_upper DOUBLE, c2_lower DOUBLE, c2_upper DOUBLE, c3_lower DOUBLE, c3_upper DOUBLE,
    c4_lower DOUBLE, c4_upper DOUBLE, c5_lower DOUBLE, c5_upper DOUBLE
);

CREATE TABLE store.predictions (
    series_id VARCHAR NOT NULL, study VARCHAR, model VARCHAR, quantity VARCHAR, first_year INTEGER,
    last_year INTEGER, year INTEGER, predicted DOUBLE, observed DOUBLE, relative_error DOUBLE,
    held_out BOOLEAN, predicted_hours DOUBLE, observed_hours DOUBLE
);

CREATE TABLE store.forecasts (
    series_id VARCHAR NOT NULL, model VARCHAR, origin_year INTEGER, year INTEGER, value DOUBLE,
    lower DOUBLE, upper DOUBLE, level DOUBLE, out_of_range BOOLEAN, pool VARCHAR, pool_size INTEGER,
    note VARCHAR
);

CREATE TABLE store.backtests (
    series_id VARCHAR NOT NULL, model VARCHAR, n INTEGER, log_error DOUBLE, hours_error DOUBLE,
    skill DOUBLE, coverage DOUBLE, level DOUBLE, n_out_of_range INTEGER, note VARCHAR
);

CREATE TABLE store.targets (
    series_id VARCHAR NOT NULL, target VARCHAR, year INTEGER, goal DOUBLE, origin_year INTEGER,
    last_value DOUBLE, probability DOUBLE, status VARCHAR, likely_year INTEGER,
    needed_improvement DOUBLE, achieved_improvement DOUBLE, confidence DOUBLE, attainable DOUBLE,
    note VARCHAR
);

CREATE TABLE store.surprises (
    series_id VARCHAR NOT NULL, origin_year INTEGER, year INTEGER, observed DOUBLE, value DOUBLE,
    lower DOUBLE, upper DOUBLE, level DOUBLE, direction VARCHAR
);
