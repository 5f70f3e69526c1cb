"""Our own formats, for files, links and a browser's storage. They build on the readers of sheets and text here."""
