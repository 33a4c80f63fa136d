"""Let `python -m lcpteach` stand for the `lcpteach` command."""

import sys

from lcpteach.classroom.cli import main

sys.exit(main())
