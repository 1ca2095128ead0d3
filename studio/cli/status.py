"""What the command returns to the shell."""

DONE = 0
INFEASIBLE = 1
BAD_INPUT = 2
INTERRUPTED = 130
