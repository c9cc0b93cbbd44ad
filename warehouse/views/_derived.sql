-- The body of every view that has no file of its own.
SELECT * FROM store.$name JOIN store.series USING (series_id)
