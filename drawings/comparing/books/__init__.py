"""Two files of many pages: which page goes with which."""
