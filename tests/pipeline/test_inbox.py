import os
import sys
import threading

import pytest

VALUES = {2019: 130, 2020: 120, 2021: 110}


def test_one_bad_file_does_not_hold_back_the_good_ones(home):
    home.book("workspace/inbox/a.csv", {2020: -1})
    home.book("workspace/inbox/b.csv", VALUES)
    result = home.attempt("run")
    assert result.returncode == 1
    assert "a.csv, cell D2" in result.stderr
    assert "Report v0001" in result.stdout
    assert home.values() == VALUES
    [log] = home.root.glob("logs/*.log")
    assert "Run failed. a.csv, cell D2" in log.read_text(encoding="utf-8")


def test_lock_files_and_downloads_are_left_alone(home):
    for name in ("~$book.xlsx", "book.xlsx.crdownload", ".~lock.book.ods#", "Thumbs.db"):
        (home.inbox / name).write_bytes(b"\x00\x01")
    assert "Nothing is loaded yet" in home.do("run").stdout
    assert len(list(home.inbox.iterdir())) == 4


def test_a_file_that_is_still_growing_waits_for_the_next_run(home):
    home.configure("[wait]\nsettle_seconds = 1")
    book = home.book("workspace/inbox/a.csv", VALUES)
    copied = threading.Event()

    def copy_slowly():
        while not copied.wait(0.02):
            with book.open("a", encoding="utf-8") as file:
                file.write("\n")

    writer = threading.Thread(target=copy_slowly)
    writer.start()
    try:
        result = home.do("run")
    finally:
        copied.set()
        writer.join()
    assert "still being written" in result.stderr
    assert not home.warehouse.exists()
    home.do("run")
    assert home.values() == VALUES


def test_a_retracted_file_left_in_the_inbox_stays_out(home):
    home.book("workspace/inbox/a.csv", VALUES)
    home.do("ingest")
    home.do("retract", "1")
    home.do("ingest")
    assert home.values() == {}


def test_source_rules_state_what_an_unattended_run_cannot_be_told(home):
    (home.inbox / "East 2022.CSV").write_text("year,SAIDI\n2020,2\n2021,1.5\n", encoding="utf-8")
    assert home.attempt("ingest").returncode == 1
    home.configure(
        '[[source]]\nmatch = "east*.csv"\nset = { entity = "East", unit = "hours" }\n'
        'edition = 2022\ncredit = "The regulator"'
    )
    home.do("ingest")
    assert home.values() == {2020: 120, 2021: 90}
    assert home.query("SELECT edition, credit FROM loads") == [(2022, "The regulator")]


def test_a_file_loaded_by_hand_with_options_does_not_fail_the_next_run(home):
    book = home.inbox / "a.csv"
    book.write_text("year,SAIDI (hours)\n2020,2\n", encoding="utf-8")
    home.do("ingest", book, "--set", "entity=East")
    assert "already seen" in home.do("ingest").stderr


def test_a_new_rule_reloads_nothing(home):
    home.book("workspace/inbox/2024.csv", {2021: 115, 2022: 100})
    home.book("workspace/inbox/draft.csv", {2022: 555})
    home.do("ingest")
    home.do("retract", "2")
    home.do("ingest", home.book("workspace/inbox/2021.csv", VALUES), "--edition", "2021")
    home.configure('[[source]]\nmatch = "*.csv"\nset = { unit = "minutes" }')
    assert "name it on the command line" in home.do("ingest").stderr
    assert home.values() == VALUES | {2021: 115, 2022: 100}


def test_a_file_put_back_as_it_was_says_which_load_to_retract(home):
    for value in (118, 811, 118):
        home.book("workspace/inbox/a.csv", {2021: value})
        result = home.do("ingest")
    assert "Load 2, of the same name, is later; retract it" in result.stderr


def test_subfolders_are_taken_unless_hidden(home):
    for folder, value in (("2021", 110), (".ipynb_checkpoints", 5)):
        (home.inbox / folder).mkdir()
        home.book(f"workspace/inbox/{folder}/a.csv", {2021: value})
    home.do("ingest")
    assert home.query("SELECT n_values FROM loads") == [(1,)]
    assert home.values() == {2021: 110}


@pytest.mark.skipif(sys.platform != "linux", reason="it needs links, and names of any bytes")
def test_an_unreadable_file_fails_the_run_and_a_gbk_name_does_not(home):
    (home.inbox / "gone.csv").symlink_to(home.root / "unmounted")
    home.book("workspace/inbox/" + os.fsdecode("年报.csv".encode("gbk")), VALUES)
    result = home.attempt("ingest")
    assert result.returncode == 1
    assert "gone.csv: cannot be read" in result.stderr
    assert home.query("SELECT source_file FROM loads") == [("年报.csv",)]


def test_wrong_settings_leave_a_record(home):
    home.configure("bogus = 1")
    assert home.attempt("run").returncode == 1
    assert "no setting bogus" in home.do("history").stdout
