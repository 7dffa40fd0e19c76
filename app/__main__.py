import multiprocessing
import sys

from app.cli import main

if __name__ == "__main__":
    # In the executable, a batch's worker processes start here too.
    multiprocessing.freeze_support()
    sys.exit(main())
