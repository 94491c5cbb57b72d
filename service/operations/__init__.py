"""The tables of operations, from which every way of calling Outlast is made."""
