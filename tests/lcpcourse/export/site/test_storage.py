"""No write replaces work that its writer has not seen, unless it is kept. Python cannot start."""

import json
import random
from urllib.parse import urlsplit
from zipfile import ZipFile

import pytest

from tests.lcpcourse.export.site.conftest import new_page
from tests.lcpcourse.export.site.steps import (
    cells,
    download,
    report,
    sources,
    start_no_kernels,
    stored,
    type_into,
    upload,
)
from tools.browser import NOTEBOOK, lab_command
from tools.static_site import static_host

A, B, KEPT = "01_a é.ipynb", "02_b.ipynb", "02_b_replaced.ipynb"
CONTENTS = "jupyterapp.serviceManager.contents"
CLOSE_ALL = """async () => {
    for (const widget of [...jupyterapp.shell.widgets("main")].filter(each => each.context)) {
        await new Promise(closed => (widget.context.disposed.connect(closed), widget.dispose()));
    }
    await navigator.locks.request(jupyterapp.serviceManager.serverSettings.baseUrl, () => {});
    await jupyterapp.commands.execute("apputils:dismiss-notification");
}"""
ERASE_WORK = f"""async () => {{
    const {{ storage, checkpoints, counters }} = {CONTENTS}._defaultDrive;
    for (const database of await Promise.all([storage, checkpoints, counters])) {{
        for (const key of await database.keys()) {{
            if (key !== ".lcpteach.json") await database.removeItem(key);
        }}
    }}
    await jupyterapp.commands.execute("filebrowser:refresh");
}}"""


@pytest.fixture(scope="module")
def host(small_site):
    with static_host(small_site) as host:
        yield host


def load(page, host, query=""):
    page.context.route("**/static/pyodide/**", lambda route: route.abort())
    start_no_kernels(page)
    page.goto(f"{host.url}live/lab/index.html{query}")
    page.wait_for_function("!!window.jupyterapp")
    page.evaluate("async () => { await jupyterapp.restored }")
    page.wait_for_selector("#jupyterlab-splash", state="detached")
    return page


def wait_for_kernels_name(page):
    """JupyterLab writes it into a notebook that has opened, and that counts as an edit."""
    page.wait_for_function(f"{NOTEBOOK}?.model?.getMetadata('kernelspec')?.name")


@pytest.fixture(scope="module")
def first_tab(browser):
    with new_page(browser) as page:
        yield page


@pytest.fixture(scope="module")
def set_quota(first_tab, host):
    origin = {"origin": host.url.removesuffix(urlsplit(host.url).path)}
    devtools = first_tab.context.new_cdp_session(first_tab)
    return lambda **size: devtools.send("Storage.overrideQuotaForOrigin", origin | size)


@pytest.fixture(scope="module")
def two_tabs(first_tab, host, set_quota):
    """Tabs of one browser. They are slower to load than to empty, so the tests share them."""
    set_quota(quotaSize=500_000)  # now, as Chromium remembers the room that it found
    load(first_tab, host).get_by_text("a private window erases it").wait_for()
    return [first_tab, load(first_tab.context.new_page(), host)]


@pytest.fixture
def tab(two_tabs):
    """Open a notebook in the next tab of a browser that holds no work."""
    unused = iter(two_tabs)

    def tab(name=B):
        page = next(unused)
        lab_command(page, "docmanager:open", path=name)
        wait_for_kernels_name(page)
        return page

    yield tab
    two_tabs[0].context.set_offline(False)
    for script in (CLOSE_ALL, ERASE_WORK):
        for page in two_tabs:
            page.evaluate(script)


def edit(page, text, cell=1):
    page.evaluate(
        f"([cell, text]) => {{ ({NOTEBOOK}).model.cells.get(cell).sharedModel.source = text }}",
        [cell, text],
    )


def save(page):
    page.evaluate(f"{NOTEBOOK}.context.save()")


def answers(page):
    """The last cell of each notebook in the file browser, but for those that are unanswered."""
    names = [each["name"] for each in stored(page, "") if each["name"].endswith(".ipynb")]
    last = {name: sources(stored(page, name))[-1:] for name in names}
    return {name: text[0] for name, text in last.items() if text and "..." not in text[0]}


def downloaded(page, folder):
    download(page, folder / "work.zip")
    with ZipFile(folder / "work.zip") as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_full_storage_is_named_and_the_download_has_everything(tab, set_quota, tmp_path):
    """It comes first, before other tests have used any of the quota."""
    other, page = tab(A), tab()
    type_into(page, "answer", "saved")
    data = {"name": "m.npy", "type": "file", "format": "base64", "content": "/wAB"}
    page.evaluate(f"data => {CONTENTS}.save('m.npy', data)", data)
    ballast = random.Random(0).randbytes(600_000).hex()
    for each in (page, other):
        each.evaluate(f"ballast => {NOTEBOOK}.model.setMetadata('ballast', ballast)", ballast)
    edit(other, "in the other tab")
    edit(page, "μ, unsaved")
    for each in (page, other):
        each.get_by_text("NOT being saved: this browser's storage is full").wait_for()
    page.context.set_offline(True)
    files = downloaded(page, tmp_path)
    assert files.pop("m.npy") == b"\xff\0\1" and json.loads(files.pop(".lcpteach.json"))["files"]
    last = {name: sources(json.loads(content))[-1] for name, content in files.items()}
    assert last.items() >= {A: "in the other tab", B: "μ, unsaved", KEPT: "saved"}.items()

    page.context.set_offline(False)
    # Dropping the ballast may free nothing: Chromium can go on counting a write that it refused.
    set_quota()
    for each in (page, other):
        each.get_by_text("NOT being saved").wait_for(state="detached")
    assert answers(page) == {A: "in the other tab", B: "μ, unsaved"}
    assert not page.locator(".jp-Dialog").count()


def test_a_second_tab_takes_up_the_answer_and_a_clash_keeps_both(tab):
    first, second = tab(), tab()
    type_into(first, "answer", "answer = 1")
    second.wait_for_function(f"{NOTEBOOK}.model.toString().includes('answer = 1')")
    type_into(second, "answer", "answer = 1 + 1")
    second.keyboard.press("Enter")
    save(second)
    assert answers(first) == {B: "answer = 1 + 1\n"}

    first.wait_for_function(f"{NOTEBOOK}.model.cells.get(1).sharedModel.source.endsWith('\\n')")
    second.evaluate("navigator.locks.request(jupyterapp.serviceManager.serverSettings.baseUrl, "
                    "() => new Promise(end => window.resume = end)), null")  # fmt: skip
    second.wait_for_function("!!window.resume")  # neither tab can save before both have typed
    edit(first, "from_first")
    edit(second, "from_second")
    second.evaluate("resume()")
    for each in (first, second):
        save(each)
    found = answers(first)
    assert found.keys() == {B, KEPT} and set(found.values()) == {"from_first", "from_second"}
    later = first if found[B] == "from_first" else second
    later.get_by_text(f"is kept as {KEPT}").wait_for()
    later.get_by_role("button", name="Open it").click()
    later.wait_for_function(f"{NOTEBOOK}.context.path === '{KEPT}'")
    assert not first.locator(".jp-Dialog").count() and not second.locator(".jp-Dialog").count()


def test_slow_saves_in_one_tab_do_not_clash(tab):
    page = tab()
    page.evaluate(f"""async () => {{
        const database = await {CONTENTS}._defaultDrive.storage;
        const [write, {{ context, model }}] = [database.setItem.bind(database), {NOTEBOOK}];
        const pause = (ms) => new Promise(end => setTimeout(end, ms));
        await context.save();
        await pause(600);  // JupyterLab overlooks a change of less than 500 ms
        const saves = [];
        for (const text of ["one", "two", "three"]) {{
            model.cells.get(1).sharedModel.source = text;
            await new Promise(written => {{  // the next save starts before this one has ended
                database.setItem = (...given) =>
                    write(...given).then(written).then(() => pause(600));
                saves.push(context.save());
            }});
        }}
        model.cells.get(1).sharedModel.source = "four";
        await Promise.all(saves);
        database.setItem = write;
    }}""")
    page.wait_for_function(f"!{NOTEBOOK}.context.model.dirty")
    page.evaluate(
        "navigator.locks.request(jupyterapp.serviceManager.serverSettings.baseUrl, () => {})"
    )
    assert answers(page) == {B: "four"} and not page.locator(".jp-Dialog").count()


def test_an_answer_counts_as_unsaved_until_it_is_stored(tab):
    page = tab()
    dirty_while_writing = page.evaluate(f"""async () => {{
        const database = await {CONTENTS}._defaultDrive.storage;
        const [write, {{ context, model }}] = [database.setItem.bind(database), {NOTEBOOK}];
        const seen = [];
        database.setItem = (...given) => (seen.push(model.dirty), write(...given));
        model.cells.get(1).sharedModel.source = "answer = 2";
        await context.save();
        database.setItem = write;
        return seen;
    }}""")
    assert dirty_while_writing[0] and not page.evaluate(f"{NOTEBOOK}.model.dirty")


def test_a_rename_keeps_the_notebook_that_had_the_name(tab):
    page = tab()
    type_into(page, "answer", "b")
    lab_command(page, "docmanager:open", path=A)
    type_into(page, "answer", "a")
    page.evaluate(f"{NOTEBOOK}.context.rename('{A}')")
    assert answers(page) == {A: "a", B: "b"}
    page.locator(f"#filebrowser li[title^='Name: {A}']").click()
    page.keyboard.press("F2")
    page.locator(".jp-DirListing-editor").fill(B)
    page.keyboard.press("Enter")
    page.wait_for_function(f"{NOTEBOOK}.context.path === '{B}'")
    page.get_by_text(f"is kept as {KEPT}").wait_for()
    type_into(page, "a", "a + 1")
    assert answers(page) == {B: "a + 1", KEPT: "b"}


def test_an_upload_save_as_a_checkpoint_and_a_new_notebook_keep_what_they_replace(tab, tmp_path):
    page = tab()
    type_into(page, "answer", "first")
    page.evaluate(
        f"{CONTENTS}.save('Untitled.ipynb', {{ ...{NOTEBOOK}.context._createSaveOptions() }})"
    )
    page.evaluate(f"{CONTENTS}.newUntitled({{ type: 'notebook' }})")
    assert answers(page) == {B: "first", "Untitled.ipynb": "first"}

    edit(page, "second")
    page.evaluate(f"void (window.saving = {NOTEBOOK}.context.saveAs())")
    page.locator(".jp-Dialog input").fill("Untitled.ipynb")
    page.keyboard.press("Enter")
    page.evaluate("saving")
    save(page)
    assert answers(page) == {
        B: "second",
        "Untitled.ipynb": "second",
        "Untitled_replaced.ipynb": "first",
    }

    page.evaluate(f"{NOTEBOOK}.context.restoreCheckpoint()")
    assert answers(page)[KEPT] == "second"

    edit(page, "third")
    (tmp_path / "Untitled.ipynb").write_text(page.evaluate(f"{NOTEBOOK}.model.toString()"))
    upload(page, tmp_path / "Untitled.ipynb")
    page.get_by_role("button", name="Overwrite").click()
    page.get_by_text("is kept as Untitled_replaced_2.ipynb").wait_for()
    assert answers(page)["Untitled_replaced_2.ipynb"] == "second"


BLOCKED = """for (const name of ["indexedDB", "localStorage"])
    Object.defineProperty(window, name, { get() { throw new Error("blocked") } })"""
PRIVATE = "navigator.storage.getDirectory = () => Promise.reject(new Error())"


@pytest.mark.parametrize("script", [BLOCKED, PRIVATE], ids=["blocked", "private"])
def test_a_browser_that_keeps_nothing_says_so_at_once(page, host, tmp_path, script):
    page.context.add_init_script(script)
    load(page, host, f"?path={B}")
    assert "refuses lasting storage" in report(page)
    wait_for_kernels_name(page)
    type_into(page, "answer", "for now")
    assert sources(json.loads(downloaded(page, tmp_path)[B]))[-1] == "for now"
    assert cells(page)[-1]["source"] == "for now"
