"""The field's standard indices, from raw records."""

from gridgrowth.records.capacity import adequacy
from gridgrowth.records.lives import life
from gridgrowth.records.loading import outages, states
from gridgrowth.records.worth import cost

__all__ = ["adequacy", "cost", "life", "outages", "states"]
