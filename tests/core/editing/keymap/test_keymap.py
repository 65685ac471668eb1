"""Looking keys up, chords, numeric arguments, and the limits on macros."""

from aiogetstr._core.editing.keymap.argument import Argument
from aiogetstr._core.editing.keymap.bindings import Bindings, Keymap
from aiogetstr._core.editing.keymap.macros import Macros
from aiogetstr._core.keys.events import Paste, Specials, char_key

KEYMAP = Keymap({"C-u": "from-keymap", "C-x C-u": "undo"})
A = char_key("a")
CTRL_C = char_key("\x03")
CTRL_U = char_key("\x15")
CTRL_X = char_key("\x18")


def test_each_source_of_bindings_overrides_the_one_before():
    bindings = Bindings(KEYMAP)
    assert bindings.usual(CTRL_U, "C-u", line_is_empty=True) == "from-keymap"
    bindings.set_specials(Specials(kill="\x15"))
    assert bindings.usual(CTRL_U, "C-u", line_is_empty=True) == "unix-line-discard"
    bindings.use(KEYMAP, {"C-u": "from-inputrc"})
    assert bindings.usual(CTRL_U, "C-u", line_is_empty=True) == "unix-line-discard"
    assert bindings.usual(CTRL_U, "C-u", line_is_empty=True, tty_wins=False) == "from-inputrc"
    bindings.set_specials(Specials(kill="", eof="\x15"))
    assert bindings.usual(CTRL_U, "C-u", line_is_empty=True) == "end-of-file"
    assert bindings.usual(CTRL_U, "C-u", line_is_empty=False) == "from-inputrc"
    bindings.set_specials(Specials(eof="\x15", interrupt="\x15"))
    assert bindings.usual(CTRL_U, "C-u", line_is_empty=True) == "interrupt"


def test_a_chord_is_named_at_its_last_key():
    bindings = Bindings(KEYMAP)
    assert bindings.press(CTRL_X) is None
    assert bindings.press(CTRL_U) == "C-x C-u"
    assert bindings.press(CTRL_U) == "C-u"


def test_an_interrupt_abandons_a_chord():
    bindings = Bindings(KEYMAP)
    bindings.set_specials(Specials(interrupt="\x03"))
    bindings.press(CTRL_X)
    assert bindings.press(CTRL_C) == "C-c"


def test_the_applications_binding_hides_a_chord():
    bindings = Bindings(KEYMAP)
    bindings.set_own({"C-x": "undo"})
    assert bindings.press(CTRL_X) == "C-x"


def test_an_argument_multiplies_until_it_has_digits():
    argument = Argument()
    assert argument.multiply()
    assert (argument.count, argument.is_explicit) == (4, False)
    assert [argument.take(char) for char in "-12-x"] == [True, True, True, False, False]
    assert not argument.multiply()
    assert (argument.count, argument.is_explicit) == (-12, True)


def test_an_argument_may_be_a_million():
    assert not Argument.of(1_000_000).is_too_large
    assert Argument.of(1_000_001).is_too_large


def test_macros_that_nest_too_deeply_all_stop():
    macros = Macros()
    assert [macros.play([A]) for _ in range(17)] == [True] * 16 + [False]
    assert macros.next() is None


def test_one_key_plays_a_limited_number():
    macros = Macros()
    macros.play([A], times=20_000)
    assert len(list(iter(macros.next, None))) == 10_000
    assert not macros.is_playing


def test_a_recording_counts_pasted_characters():
    macros = Macros()
    macros.start_recording(after_the_last=False)
    assert macros.record(Paste("x" * 4096, first=True), starts_a_command=True)
    assert not macros.record(A, starts_a_command=True)
