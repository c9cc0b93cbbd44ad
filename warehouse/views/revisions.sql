SELECT *
FROM (
    SELECT
        series_id, year, value AS new_value, load_id AS new_load_id,
        lag(value) OVER editions AS old_value,
        lag(load_id) OVER editions AS old_load_id
    FROM ($in_use)
    WINDOW editions AS (PARTITION BY series_id, year ORDER BY precedence, load_id)
)
JOIN store.series USING (series_id)
WHERE new_value <> old_value
