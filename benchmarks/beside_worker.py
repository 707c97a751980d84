"""Times solves with the `engine` of the checkout that its argument names. `benchmarks.beside` starts it.

It reads a request from each line, and answers in one. It uses only what the first release had.
"""

import json
import sys
import time


def main() -> None:
    """Serve requests until the input ends."""
    sys.path.insert(0, sys.argv[1])
    import engine

    engine.solve(engine.generate(engine.GridSpec(2, 2)))
    for line in sys.stdin:
        side, criteria = json.loads(line)
        network = engine.generate(engine.GridSpec(side, side))
        started = time.process_time()
        front = engine.solve(network, criteria, epsilon=0, threads=1)
        seconds = time.process_time() - started
        print(json.dumps([seconds, front.stats.prefixes, front.values.tolist()]), flush=True)
        del network, front


if __name__ == "__main__":
    main()
