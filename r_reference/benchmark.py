"""``python -m r_reference.benchmark`` is ``salmon-benchmark``."""

from r_reference.measure.benchmark import main

__all__ = ["main"]

if __name__ == "__main__":
    main()
