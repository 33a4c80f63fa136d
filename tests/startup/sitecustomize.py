"""Run at the start of each Python that the tests start: ../conftest.py puts it on their path."""

import gc

gc.set_threshold(50_000)  # or figures spend an eighth of their time on rescanning live objects
