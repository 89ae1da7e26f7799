"""`redalloc-nb --app`: the form alone, from an upload to a downloaded design."""

import re
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser
PATIENT = {"timeout": 120_000}


def listening(process):
    connections = psutil.Process(process.pid).net_connections()
    return [each.laddr for each in connections if each.status == psutil.CONN_LISTEN]


@pytest.fixture
def app(tmp_path):
    script = "from redalloc_nb._command import main; main()"
    command = [sys.executable, "-c", script, "--app", "--no-browser", "--port=0"]
    server = subprocess.Popen(command, cwd=tmp_path)
    try:
        for _ in range(1200):
            if server.poll() is not None or listening(server):
                break
            time.sleep(0.1)
        (address,) = listening(server)
        yield address
    finally:
        server.terminate()
        server.wait(60)


def test_upload_solve_and_download(app, browser, tmp_path):
    assert app.ip == "127.0.0.1"
    (tmp_path / "mine.csv").write_text("name,type,r,cost\npump,A,0.9,10\nfan,A,0.8,20\n")
    with browser.new_page() as page:
        page.set_default_timeout(PATIENT["timeout"])
        page.goto(f"http://{app.ip}:{app.port}/")
        form = page.locator(".redalloc-explorer")
        with page.expect_file_chooser() as chooser:
            form.get_by_role("button", name=re.compile(r"Upload \(")).click()
        chooser.value.set_files(tmp_path / "mine.csv")
        expect(form).to_contain_text(f"{(1 - 0.1**3) * (1 - 0.2**3):.6f}", **PATIENT)
        expect(form.get_by_role("cell", name="fan")).to_be_visible(**PATIENT)
        with page.expect_download() as started:
            form.locator('a[download="design.csv"]').click()
        assert pd.read_csv(started.value.path())["k"].tolist() == [3, 3, 6]
        assert "import redalloc_nb" not in page.inner_text("body")
