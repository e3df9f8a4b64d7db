"""N-gram statistics: counting them, storing them and looking them up."""
