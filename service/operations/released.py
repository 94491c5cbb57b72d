"""The released forms of the table of operations. Only `service/moved.py` names this module."""

from service.operations.table import all_operations, find_operation

OPERATIONS = all_operations()
CALCULATORS = tuple(operation for operation in OPERATIONS if operation.quick)
operation_named = find_operation
