"""From input paths to batches of documents, on either engine."""
