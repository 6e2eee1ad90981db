"""How a spreadsheet program reaches the worksheet functions."""
