"""The web page, through Flask's own client. test_browser.py uses a real browser."""

import base64
import contextlib
import html
import io
import re
import shlex
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from port import rrs2, web
from port.questions.catalog import QUESTIONS
from port.rlang.conditions import collecting
from port.web import _app

APP = web.create_app()
APP.testing = True
SIZE = "/sample-size?Sw=200&Sh=200&rrs=1.2"


def get(url, **headers):
    return APP.test_client().get(url, headers=headers, follow_redirects=True)


def post(url, **data):
    return APP.test_client().post(url, data=data, follow_redirects=True)


def found(pattern, page):
    return list(map(html.unescape, re.findall(pattern, page.text, re.S)))


def download(page, kind):
    link = rf'base64,([^"]*)" download="[\w-]+(?<!-report)\.{kind}"'
    return base64.b64decode(found(link, page)[0])


@pytest.mark.parametrize("name", QUESTIONS)
def test_each_form_has_its_options_and_an_example_that_its_recipes_repeat(cli, folder, name):
    assert f'href="/{name}"' in get("/").text
    form = get(f"/{name}")
    options = set(re.findall(r"^  --([\w-]+)", cli(f"{name} --help").stdout, re.M))
    assert options - set(found(r' name="([\w-]+)"', form)) <= {
        "format",
        "output",
        "plot",
        "report",
        "example",
        "help",
    }
    assert set(found(r'<(?:input|select|textarea)[^>]* id="([^"]+)"', form)) == set(
        found(r'<label for="([^"]+)"', form)
    )

    page = get(found(r'class="example" href="([^"]+)"', form)[0])
    assert page.status_code == 200
    assert not re.search(r'(src|href|action)="(https?:|//)', page.text)
    assert ("<img" in page.text) == bool(QUESTIONS[name].plot)
    assert download(page, "xlsx").startswith(b"PK")
    for field, text in (QUESTIONS[name].example_tables or dict)().items():
        (folder / ("pasted.txt" if field == "data" else f"pasted-{field}.txt")).write_text(text)
    command, python, *r = found("<pre>(.*?)</pre>", page)
    assert (
        download(page, "csv").decode() == cli("", *shlex.split(command)[1:], "--format=csv").stdout
    )
    imports, call = python.split("\n")
    exec(imports, namespace := {})
    with collecting():
        result = eval(call, namespace)
    if r:
        assert re.search(r"\d\.\d{5}", str(result))[0] in page.text
        assert r[0].split("\n")[-1].partition("(")[0] == call.partition("(")[0]
    elif name != "tally":
        assert (result[()] if name == "estimate" else result).sentence() in found(
            'class="sentence">(.*?)<', page
        )


def test_the_r_forms_start_with_the_defaults_of_r():
    values = dict(re.findall(r'name="(\w+)" value="([^"]+)" auto', get("/rrs2").text))
    assert values == {
        "Sw": "200, 200",
        "Sh": "200, 200",
        "n": "800, 200",
        "alpha": "0.05",
        "delta": "log(0.8)",
        "NSIM": "1000",
    }
    page = post("/rrs2", **values)
    assert (f"{rrs2.main().power:.7g}" in page.text, "no effect" in page.text) == (True, False)


def test_a_typed_request_becomes_an_address_and_a_simulation_carries_its_seed():
    page = post("/sample-size", Sw="200", Sh="200", rrs="1.2", alpha="0.05", dispersion="")
    assert (page.request.full_path, "Sample 953 progeny" in page.text) == (SIZE, True)
    first = get("/rrs?MONTE=1")
    assert get(f"/rrs?MONTE=1&seed={first.request.args['seed']}").text.count("</td>") > 20
    assert download(get(first.request.full_path), "csv") == download(first, "csv")
    assert "set.seed(1)\nrrs.main(MONTE=TRUE)" in found(
        "<pre>(.*?)</pre>", get("/rrs?MONTE=1&seed=1")
    )


@pytest.mark.parametrize(
    ("url", "fields"),
    [
        ("/sample-size?Sw=2OO&Sh=200&rrs=0.8", ["Sw"]),
        ("/sample-size?Sw=200&Sh=0&rrs=0.8", ["Sh"]),
        ("/sample-size?Sw=200&Sh=200&rrs=1", ["rrs"]),
        ("/power?Sw=200&Sh=200", ["n", "rrs"]),
        ("/rrs?n=0", ["n"]),
        ("/rrs?MONTE=1&NSIM=1e12", ["NSIM"]),
        ("/phos?lambda=75,25", ["lambda"]),
        ("/estimate?level=0.9", ["data"]),
        ("/rrs?m=5", []),
    ],
)
def test_an_error_stands_beside_its_field_and_keeps_what_was_typed(url, fields):
    page = get(url)
    assert (page.status_code, found(r'class="fault" id="([\w-]+)-fault"', page)) == (400, fields)
    for name, text in page.request.args.items() if fields else ():
        assert f'name="{name}" value="{text}"' in page.text


def test_messages_name_fields_and_pages():
    assert "\u201cWild spawners\u201d must be a number" in get("/power?Sw=x").text
    stop = found('class="fault">(.*?)<', get("/rrs2?n=800,6&MONTE=1&seed=1"))[0]
    assert "\u201cWhat is my power?\u201d with \u201cMethod\u201d exact" in stop


def test_an_upload_can_be_corrected_without_choosing_it_again():
    text = b"year,Herkunft,n\n" + b"2031,W,2\n2031,H,0\n2032,W,1\n2032,H,3\n" * 2
    page = post("/estimate", data=(io.BytesIO(text), "C:\\fish\\ours.csv"))
    assert "ours.csv, row 1" in found('id="data-fault">(.*?)<', page)[0]
    (kept,) = found('name="data-kept" value="([^"]+)"', page)
    page = post("/estimate", **{"data-kept": kept, "origin-column": "Herkunft"})
    assert "8 rows of parents" in found('class="read">(.*?)<', page)[0]


def test_users_text_stays_text(cli, folder):
    label, name = "<img src=x>'\";$(x)", "-<b>$(x)'.csv"
    text = f"{label}\tSw\tSh\tnw\tnh\n{label}\t9\t9\t5\t4\n"
    page = post("/estimate", data=(io.BytesIO(text.encode()), name), ignore=label)
    assert page.status_code == 200
    assert "<img src=x" not in page.text
    assert "<b>$" not in page.text
    command, python = found("<pre>(.*?)</pre>", page)
    assert shlex.split(command)[2:] == [f"./{name}", "--ignore", label]
    assert repr(label) in python


def test_no_request_names_a_file_of_this_computer(folder):
    (folder / "a.csv").write_text("id,origin\nsecret,W\n")
    pedigree = {"data-text": "offspring,mother\nx,secret\n"}
    for page in (
        get("/estimate?data=a.csv"),
        get("/tally?parents=a.csv"),
        post("/tally", parents="a.csv", **pedigree),
        get(f"{SIZE}&output=b.csv"),
    ):
        assert page.status_code == 400
    assert [path.name for path in folder.iterdir()] == ["a.csv"]


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.test"},
        {"Host": "127.0.0.1.other.test"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
        {"Origin": "http://localhost:9"},
        {"Origin": "null"},
        {"Referer": "http://localhost.other.test/"},
    ],
)
def test_other_hosts_and_sites_get_no_work(monkeypatch, headers):
    monkeypatch.setattr(_app, "ask", pytest.fail)
    assert get(SIZE, **headers).status_code == 403
    assert APP.test_client().post("/rrs", data={"n": "9"}, headers=headers).status_code == 403


def test_too_much_data_is_refused(monkeypatch):
    monkeypatch.setitem(APP.config, "MAX_CONTENT_LENGTH", 100)
    assert "past the limit" in post("/estimate", **{"data-text": "x" * 200}).text


def test_requests_share_neither_a_stream_nor_notes():
    urls = ["/rrs?MONTE=1&seed=1", "/rrs?MONTE=1&seed=1&n=8"] * 6
    with ThreadPoolExecutor(6) as pool:
        pages = [re.sub('data:application[^"]*', "", page.text) for page in pool.map(get, urls)]
    assert len(set(pages)) == 2
    assert ("<td>0.877</td>" in pages[0], "infinite" in pages[0], "infinite" in pages[1]) == (
        True,
        False,
        True,
    )


def test_the_server_is_local_and_long_work_blocks_no_other_page(monkeypatch, cli):
    began, release = threading.Event(), threading.Event()
    monkeypatch.setattr(_app, "lacks_seed", lambda *_: began.set() or not release.wait(60))
    server = web.listen(0)
    threading.Thread(target=server.run, daemon=True).start()

    def send(path):
        connection = socket.create_connection(("127.0.0.1", int(server.effective_port)), 60)
        connection.sendall(f"GET {path} HTTP/1.0\r\nHost: localhost\r\n\r\n".encode())
        return contextlib.closing(connection)

    assert server.effective_host == "127.0.0.1"
    with send("/rrs?n=9") as slow:
        assert began.wait(60)
        with send("/") as quick:
            assert b"200 OK" in quick.recv(99)
        release.set()
        assert b"200 OK" in slow.recv(99)
    assert "cannot be used" in cli("serve --no-browser --port", server.effective_port).stderr


@settings(max_examples=60)
@given(st.sampled_from(list(QUESTIONS)), st.data())
def test_fuzzed_requests_give_a_page(name, data):
    names = st.sampled_from([*found(r' name="([\w-]+)"', get(f"/{name}"))])
    fields = data.draw(
        st.dictionaries(names, st.sampled_from(["1", "a=b", '"']) | st.text(max_size=6), max_size=4)
    )
    assert post(f"/{name}", **fields).status_code in (200, 400)
