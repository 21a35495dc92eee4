"""Carries out a study's runs in worker processes, on this machine or on a Dask cluster."""
