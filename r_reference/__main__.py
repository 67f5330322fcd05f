"""``python -m r_reference`` is ``salmon-parity``."""

from r_reference.cli import main

if __name__ == "__main__":
    main(prog_name="salmon-parity")
