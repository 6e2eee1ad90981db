"""The template workbooks, and the code that builds them."""
