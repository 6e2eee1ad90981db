"""The Excel add-in. Only `conversion` imports xlwings, whose exit handler ends hidden Excels."""
