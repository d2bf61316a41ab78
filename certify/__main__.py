"""`python -m certify` is the `certify` command."""

from certify.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
