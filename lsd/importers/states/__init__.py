"""Makes a driver of a table that has a row for each state, such as a rainfall record or a year of hours.

layout.py finds the table in its sheet, and columns.py reads its cells. meanings.py proposes what each column is, and
leaves open what the table does not show. Once the user has answered, assembly.py checks the answers against the
figures, and makes the driver.
"""
