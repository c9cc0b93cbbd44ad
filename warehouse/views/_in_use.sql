-- Every value in use as of journal entry $entry, superseded ones included, with its correction.
SELECT
    p.load_id, p.series_id, p.year, p.source_cell, p.entity_name,
    -- A load with no edition counts as new as its last year, and never yields to an earlier load.
    coalesce(p.edition, max(coalesce(p.edition, p.latest_year)) OVER (
        PARTITION BY p.series_id, p.year ORDER BY p.load_id
    )) AS precedence,
    coalesce(c.value, p.value) AS value,
    c.printed AS original_value,
    c.reason AS correction_reason
FROM store.printed p
LEFT JOIN (
    SELECT * FROM store.corrections
    WHERE correction_set = (SELECT max(entry) FROM store.correction_sets WHERE entry <= $entry)
) c ON c.load_id = p.load_id AND c.series_id = p.series_id AND c.year = p.year
    AND c.printed = p.value
WHERE p.entry <= $entry
    AND (p.possible OR c.value IS NOT NULL)
    AND p.load_id NOT IN (SELECT load_id FROM store.retractions WHERE entry <= $entry)
