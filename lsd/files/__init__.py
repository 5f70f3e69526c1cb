"""Our own formats, for files, links and a browser's storage, and the reading of sheets and text under them."""
