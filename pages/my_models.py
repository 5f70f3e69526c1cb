"""My models by itself, for bookmarks of this address. The menu reaches it as a tab of Model."""

from lsd.ui.editor import my_models
from lsd.ui.widgets import say

say("My models", "title")
my_models.show()
