"""Tables that are kept as cells: workbooks, and the HTML that passes for them."""
