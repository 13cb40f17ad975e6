"""Rerun the experiments of the five papers, and print the tables of the manual's page on them."""

import argparse
import importlib

PROBLEMS = ["scheduling", "mapping", "allocation", "buffers", "fleet"]

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("problems", nargs="*", default=PROBLEMS, help=f"any of {', '.join(PROBLEMS)}")
for problem in parser.parse_args().problems:
    print(f"## {problem}\n\n{importlib.import_module(problem).reproduce()}", flush=True)
