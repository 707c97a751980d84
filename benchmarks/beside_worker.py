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
        source, criteria = json.loads(line)  # the side of a grid, or the file of a city
        is_grid = isinstance(source, int)
        network = engine.generate(engine.GridSpec(source, source)) if is_grid else engine.load(source)
        started = time.process_time()
        front = engine.solve(network, criteria, epsilon=0 if is_grid else None, threads=1)
        seconds = time.process_time() - started
        print(json.dumps([seconds, front.stats.prefixes, front.values.tolist()]), flush=True)
        del network, front


if __name__ == "__main__":
    main()
