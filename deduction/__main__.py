"""`python -m deduction`."""

from deduction.cli import main

if __name__ == "__main__":
    main()
