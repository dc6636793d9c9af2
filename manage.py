#!/usr/bin/env python
"""The same as the `railkg` command."""

from railkg.site.cli import main

if __name__ == "__main__":
    main()
