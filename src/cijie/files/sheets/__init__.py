"""Tables that are stored as cells: workbooks, and HTML tables exported as workbooks."""
