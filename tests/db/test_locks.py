import subprocess
import sys

from prism.db.locks import exclusive

HOLD = """
import sys
from prism.db.database import open_database
from prism.db.locks import exclusive
with exclusive(open_database(sys.argv[1]), "work", wait=True):
    print("held", flush=True)
    sys.stdin.read()
"""


def is_free(store, name):
    with exclusive(store, name, wait=False) as had:
        return had


def test_a_lock_excludes_others_until_it_is_left(store):
    with exclusive(store, "work", wait=False) as had:
        assert had and not is_free(store, "work") and is_free(store, "other")
    assert is_free(store, "work")


def test_a_lock_dies_with_its_holder(store, database_url):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HOLD, database_url], **pipes) as holder:
        assert holder.stdout.readline() == b"held\n"
        assert not is_free(store, "work")
        holder.kill()
    with exclusive(store, "work", wait=True) as had:
        assert had
