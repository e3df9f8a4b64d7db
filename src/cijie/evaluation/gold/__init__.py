"""Reading segmented text, in the forms that corpora and other tools write it."""
