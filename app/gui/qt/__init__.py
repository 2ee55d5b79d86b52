"""Threads, menus, dialogs and widgets, set up the way Lineside wants them. Nothing here knows a railway."""
