"""The Network page's panels that open, edit and save a network."""

from netrel.ui.files.editor import edit_panel
from netrel.ui.files.save import save_panel
from netrel.ui.files.upload import open_panel

__all__ = ["edit_panel", "open_panel", "save_panel"]
