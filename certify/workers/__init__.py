"""Where work runs: in this process, in local ones or on Dask. It knows no mathematics."""
