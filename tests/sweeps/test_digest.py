"""Any edit of a function changes its digest, and nothing else does."""

import os
import sys
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import python

from torsion_ufl.sweeps.digest import digest

IMPORTS = """
import abc, argparse, dataclasses, enum, functools, logging, math, pathlib, re, typing
import numpy as np
import torsion_ufl as tu
"""
# Each defines f, whose values change with the digit put in place of @.
SOURCES = {
    "body": "def f(r): return r.J * @",
    "attribute": "def f(r): return r.I@",
    "default": "def f(r, k=@): return k",
    "keyword": "def f(r, *, k=@): return k",
    "closure": "f = (lambda k: lambda r: k)(@)",
    "global": "k = @\ndef f(r): return k",
    "inner global": "k = @\ndef f(r): return r.integrate(lambda c: sum(k for _ in c))",
    "helper": "def h(): return @\ndef g(): return h()\ndef f(r): return g()",
    "recursion": "def g(n): return f(n) if n else @\ndef f(r): return g(r - 1)",
    "table of helpers": "d = {'a': [lambda: @]}\ndef f(r): return d['a'][0]()",
    "set": "def f(r): return r in {'a', 'b', 'c', 'd@'}",
    "array": "a = np.zeros(5000); a[2500] = @\ndef f(r): return a.sum()",
    "library function": "g = [0, np.sin, math.cos][@]\ndef f(r): return g(r)",
    "partial": "f = functools.partial(lambda r, k: k, k=@)",
    "wrapped partial": "g = lambda r, k: k\nf = functools.wraps(g)(functools.partial(g, k=@))",
    "cache": "g = functools.cache(lambda: @)\ndef f(r): return g()",
    "vectorize": "g = np.vectorize(lambda x: @)\ndef f(r): return g(r)",
    "decorator": "def d(g): return functools.wraps(g)(lambda r: @ * g(r))\nf = d(lambda r: r)",
    "function's attribute": "def f(r): return f.k\nf.k = @",
    "object": "class A:\n def __call__(s, r): return s.k\nf = A(); f.k = @",
    "slots": "class A:\n __slots__ = 'k'\n def __call__(s, r): return s.k\nf = A(); f.k = @",
    "inherited": "class A(abc.ABC):\n def __call__(s, r): return @\nclass B(A): pass\nf = B()",
    "property": "class A:\n k = property(lambda s: @)\n def m(s, r): return s.k\nf = A().m",
    "class method": "class A:\n k = @\n m = classmethod(lambda c: c.k)\nf = lambda r: A.m()",
    "dataclass": "class A:\n k: int\na = dataclasses.dataclass(A)(@)\nf = lambda r: r(a)",
    "named tuple": "class A(typing.NamedTuple):\n k: int\na = A(@)\nf = lambda r: a.k",
    "enum": "class A(enum.Enum):\n k = @\nf = lambda r: A.k.value",
    "namespace": "a = argparse.Namespace(k=@, pid=id(object))\nf = lambda r: a.k",
    "others": "a = logging.getLogger('a'), re.compile('a'), pathlib.Path('@')\nf = lambda r: a",
    "section": "s = tu.shapes.rectangle(@, 1)\nf = lambda r: r(s)",
}


def defined(source, digit=1, cell="<cell 1>"):
    exec(compile(IMPORTS + source.replace("@", str(digit)), cell, "exec"), names := {})
    return names["f"]


@pytest.mark.parametrize("source", SOURCES.values(), ids=SOURCES)
def test_an_edit_is_seen_and_a_cell_that_is_run_again_is_not(source):
    first = digest(defined(source))
    assert digest(defined(f"\n\n# a remark\nother = 5\n{source}", cell="<cell 2>")) == first
    assert digest(defined(source, 2)) != first


def test_a_new_process_has_the_same_digests():
    script = (
        "import runpy, sys; t = runpy.run_path(sys.argv[1]); sources = t['SOURCES'].values();"
        "print(*(t['digest'](t['defined'](source)) for source in sources))"
    )
    paths = {"PYTHONHASHSEED": "7", "PYTHONPATH": os.pathsep.join(sys.path)}
    printed = python("-c", script, __file__, env=os.environ | paths).stdout.split()
    assert printed == [digest(defined(source)) for source in SOURCES.values()]


@pytest.mark.parametrize(
    "source",
    [
        "import own_helpers\ndef f(r): return own_helpers.g()",
        "import own_helpers\ndef f(r): return getattr(own_helpers, 'g')()",
        "from own_helpers import g\ndef f(r): return g()",
        "def f(r):\n from own_helpers import g\n return g()",
    ],
)
def test_an_edit_of_the_user_s_module(source, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    found = []
    for k in (1, 22, 1):
        (tmp_path / "own_helpers.py").write_text(f"K = {k}\ndef g(): return K")
        found.append(digest(defined(source)))
        del sys.modules["own_helpers"]
    assert found[0] == found[2] != found[1]


def test_calling_a_function_does_not_change_it():
    f = defined(
        "calls, s, g = [], tu.shapes.rectangle(1, 2), np.vectorize(functools.cache(lambda x: x))\n"
        "def f(r): calls.append(r); return g(r) * s.moments.area"
    )
    before = digest(f)
    assert f(3) == pytest.approx(6)
    assert digest(f) == before


def test_what_cannot_be_inspected_is_never_the_same():
    lock = threading.Lock()
    for f in (lambda r: lock, defined("f = lambda r: eval('k')")):
        assert digest(f) != digest(f)


DATA = st.recursive(
    st.none() | st.booleans() | st.integers(-2, 2) | st.sampled_from([0.0, 1.0, "", "1", b"1"]),
    lambda inner: st.lists(inner, max_size=2) | st.tuples(inner, inner),
    max_leaves=4,
)


@given(DATA, DATA)
def test_closures_are_alike_only_if_their_data_are(a, b):
    def closure(value):
        return lambda result: value

    assert (digest(closure(a)) == digest(closure(b))) == (repr(a) == repr(b))
