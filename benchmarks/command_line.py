"""How quickly the command line answers when it has nothing to compute."""

import subprocess
import sys

from timing import race, show


def launch(*arguments):
    return lambda: subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)


def main():
    for flag in ("--version", "--help"):
        ours, bare = race(launch("-m", "tolstudio", flag), launch("-c", "pass"), rounds=15)
        measured = f"{1000 * ours:.0f} ms, {ours / bare:.1f} × python -c pass"
        show(f"tolstudio {flag}", measured, "3 ×", ours < 3 * bare)


if __name__ == "__main__":
    main()
