"""Each notebook in real JupyterLab: Run All, use every explorer, save and reopen."""

import pytest
from course import NOTEBOOKS, read

pytestmark = pytest.mark.browser


def stored_explorers(path):
    outputs = (output for cell in read(path).cells for output in cell.get("outputs", []))
    return sum(out.get("data", {}).get("text/plain", "").startswith("<Explorer") for out in outputs)


def use(explorer):
    """Press Run where there is such a button, else move the first slider or change a choice."""
    run, sliders = explorer.get_by_role("button", name="Run"), explorer.locator(".noUi-handle")
    if run.count():
        run.first.click()
    elif (visible := sliders.locator("visible=true")).count():
        handle = visible.first
        at_top = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
        handle.press("ArrowLeft" if at_top else "ArrowRight")
    else:
        explorer.locator("select").first.select_option(index=1)


def pixels(notebook, image):
    """The picture itself: its address changes with every update, even to the same picture."""
    return notebook.page.evaluate(
        "async image => new Uint8Array(await (await fetch(image.src)).arrayBuffer()).join()", image
    )


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_run_all_use_each_explorer_save_and_reopen(path, open_notebook, lab_folder):
    notebook = open_notebook(path.name)
    assert notebook.errors() == []
    notebook.run_all()
    expected = stored_explorers(path)
    for position in range(expected):
        explorer = notebook.explorers().nth(position)
        image = explorer.locator("img").last.element_handle()
        address, before = image.get_attribute("src"), pixels(notebook, image)
        use(explorer)
        notebook.page.wait_for_function("([image, old]) => image.src !== old", arg=[image, address])
        notebook.wait_until_idle()
        assert pixels(notebook, image) != before
    assert notebook.explorers().count() == expected
    assert notebook.errors() == []

    if expected:
        notebook.command("docmanager:save")
        assert "widget-view" not in (lab_folder / path.name).read_text(encoding="utf-8")
        assert (lab_folder / path.name).stat().st_mtime > path.stat().st_mtime
        assert stored_explorers(lab_folder / path.name) == expected
        assert open_notebook(path.name).errors() == []
