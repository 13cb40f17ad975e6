"""The one table reader and writer: CSV files and workbooks, as people really save them."""
