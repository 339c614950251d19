"""A worker of the explorer, as a script. It loads the engine alone, and so starts without NumPy."""

import sys
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from os.path import abspath, dirname

# Isolated, so that no module in the working folder or the environment takes part.
COMMAND = [sys.executable, "-I", "-S", abspath(__file__)]

if __name__ == "__main__":
    spec = PathFinder.find_spec("_native", [dirname(__file__)])
    assert spec is not None and spec.loader is not None
    engine = module_from_spec(spec)
    spec.loader.exec_module(engine)
    sys.exit(engine.command_line(["koinon", "serve", "--worker"], []))
