"""From the warehouse to numbered, unchanging report versions."""
