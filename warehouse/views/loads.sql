SELECT l.*, r.load_id IS NOT NULL AS retracted, r.retracted_at, r.reason AS retraction_reason
FROM store.loads l
LEFT JOIN store.retractions r ON r.load_id = l.load_id
ORDER BY l.load_id
