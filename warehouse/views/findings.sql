SELECT * FROM store.findings LEFT JOIN store.series USING (series_id)
