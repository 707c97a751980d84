"""The app and the command line. Of its modules, only `explorer.plots` is for other programs to import."""
