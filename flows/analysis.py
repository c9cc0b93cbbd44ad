"""What is computed inside the warehouse: coefficients and findings, then models and forecasts."""

import hashlib
import json
import logging

from flows.settings import Settings
from gridgrowth import __version__
from gridgrowth.coefficients import coefficients
from gridgrowth.forecasting.outlook import outlook
from gridgrowth.growth.fitting import fit_studies, predictions
from gridgrowth.panel import Panel, to_panel
from schemas.plausibility import suspicious
from schemas.results import checked
from warehouse import derived
from warehouse.queries import Database

log = logging.getLogger("gridgrowth")


def digest(settings: Settings) -> str:
    """Fits are fresh while this and the observations are unchanged."""
    text = json.dumps([__version__, settings.of_models()], sort_keys=True)
    return hashlib.sha256(text.encode("utf-8")).hexdigest()


def derive(db: Database) -> Panel:
    """Follow a change of the observations. Models are emptied rather than left stale."""
    observations = derived.current_observations(db)
    panel = to_panel(observations)
    derived.replace(db, "coefficients", [checked("coefficients", coefficients(panel))])
    derived.replace_findings(db, suspicious(observations))
    derived.clear_models(db)
    return panel


def fit_models(db: Database, panel: Panel, settings: Settings) -> None:
    log.info("Fitting growth models to %s series", f"{len(panel.series):,}")
    fits = fit_studies(panel, settings.studies(), settings.default_study())
    derived.replace(db, "fits", [checked("fits", fits)])
    batches = (checked("predictions", batch) for batch in predictions(panel, fits))
    derived.replace(db, "predictions", batches)
    del fits
    log.info("Forecasting and backtesting")
    for view, frame in outlook(panel, settings.forecast_options(), settings.targets()).items():
        derived.replace(db, view, [checked(view, frame)])
    derived.mark_fitted(db, digest(settings))
