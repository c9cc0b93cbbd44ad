"""Every way to start work: the command line, the Prefect flows and their settings."""
