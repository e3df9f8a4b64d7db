"""What another process finds as `jieba`, once `cijie.compat.install` has put this folder first on its path."""

import sys

from cijie.compat import install

del sys.modules[__name__]
install()
