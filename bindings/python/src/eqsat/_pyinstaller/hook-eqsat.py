"""What PyInstaller cannot find by following imports: the shared library, and the licenses that go with it."""

import os
import shutil
import sys

from PyInstaller.config import CONF
from PyInstaller.utils.hooks import copy_metadata

from eqsat import _abi, _library

# PyInstaller keeps a file's name, and the one in EQSAT_LIBRARY may not be the one that the package looks for.
_copy = shutil.copyfile(_abi.library.path, os.path.join(CONF["workpath"], _library.file_name(sys.platform)))

binaries = [(_copy, "eqsat")]
datas = copy_metadata("eqsat")
