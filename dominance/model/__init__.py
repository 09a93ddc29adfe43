"""The jobs: their columns, dependencies, laws and finish times. Start at `instance`."""
