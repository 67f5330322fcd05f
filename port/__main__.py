"""``python -m port`` is ``salmon-port``."""

from port.cli import main

if __name__ == "__main__":
    main(prog_name="salmon-port")
