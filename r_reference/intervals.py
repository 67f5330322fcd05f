"""``python -m r_reference.intervals`` is ``salmon-calibrate``."""

from r_reference.measure.calibration import main

__all__ = ["main"]

if __name__ == "__main__":
    main()
