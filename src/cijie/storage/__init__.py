"""One interface to files, its local implementation, and manifests."""
