import sys

from studio.cli import command

sys.exit(command())
