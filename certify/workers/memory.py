"""How often a process of our own collects garbage."""

import gc


def collect_seldom() -> None:
    """A search makes millions of small terms and keeps many. At Python's own pace, collecting took a tenth of a run."""
    gc.set_threshold(50_000, 10, 10)
