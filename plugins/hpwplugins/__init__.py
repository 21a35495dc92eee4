"""The built-in backends. Each subpackage names its own, which are imported only when they are used."""

from hpwplugins.readers import hpw_readers

HPW_API_VERSION = 1

__all__ = ["hpw_readers"]
