"""Makes `python -m lsd` the command line."""

from lsd.cli import main

if __name__ == "__main__":
    main()
