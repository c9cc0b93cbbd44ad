SELECT *
FROM (
    SELECT * FROM ($in_use)
    QUALIFY row_number() OVER (
        PARTITION BY series_id, year
        ORDER BY precedence DESC, load_id DESC, original_value NULLS FIRST, source_cell
    ) = 1
)
JOIN store.series USING (series_id)
JOIN store.loads USING (load_id)
