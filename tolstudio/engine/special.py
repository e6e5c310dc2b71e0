"""`scipy.special`, imported when one of its functions is first used.

That import takes about a quarter of a second, which the window's first paint should not wait for.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from scipy.special import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name.startswith("__"):  # the import system and debuggers probe for these
            raise AttributeError(name)
        from scipy import special

        globals()[name] = function = getattr(special, name)
        return function
