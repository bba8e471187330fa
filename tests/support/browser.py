"""Headless Chromium, for pages on disk."""

import os
import shutil
from contextlib import contextmanager

import pytest

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def unavailable(reason):
    if os.environ.get("LEDP_REQUIRE_BROWSER"):
        pytest.fail(f"{reason}, and LEDP_REQUIRE_BROWSER is set")
    pytest.skip(reason)


@contextmanager
def chromium():
    program = shutil.which("chromium")
    if program is None:
        unavailable("there is no chromium on PATH")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        unavailable("playwright is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)
