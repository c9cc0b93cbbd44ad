SELECT *, fitted_with IS NOT NULL AS fitted FROM store.state
