"""What `make notebooks` runs: it stores each notebook with its outputs."""
