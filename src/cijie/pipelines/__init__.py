"""The jobs, one in each module. Each is written once, and runs on any engine."""
