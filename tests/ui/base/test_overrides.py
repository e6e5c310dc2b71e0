import importlib
import pkgutil

import tolstudio.ui
from tolstudio.ui.base.overrides import overrides_of


def test_every_override_of_a_qt_method_is_guarded():
    modules = [
        importlib.import_module(m.name) for m in pkgutil.walk_packages(tolstudio.ui.__path__, "tolstudio.ui.")
    ]
    classes = [
        c for m in modules for c in vars(m).values() if isinstance(c, type) and c.__module__ == m.__name__
    ]
    methods = [vars(cls)[name] for cls in classes for name in overrides_of(cls)]
    assert len(methods) > 50
    assert [method.__qualname__ for method in methods if not hasattr(method, "__wrapped__")] == []
