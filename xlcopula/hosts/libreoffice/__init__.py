"""The LibreOffice add-in: a cell calls Basic, Basic calls `bridge`, and that asks `worker`."""
