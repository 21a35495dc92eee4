"""`python -m hpwcore` is `hpw`."""

from hpwcore.cli import main

if __name__ == "__main__":
    main()
