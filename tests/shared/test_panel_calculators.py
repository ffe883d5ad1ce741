import sys

from checks import MICROPYTHON, Random, close
from operator_desk import KEYS, RamStore, at_handheld, at_monitor
from pulses import sample
from rimguard.panel.words import figure, one_in, wrap


def at_form(title, operator=None):
    operator = operator or at_handheld()
    operator.press("ok")
    operator.choose("Calculators", "Basics", title)
    return operator


def enter(operator, label, text):
    operator.choose(label)
    return operator.type_in(text)


def test_a_27_inch_wheel_at_5000_feet_a_minute_may_turn_at_707_rpm():
    operator = at_handheld()
    operator.press("ok")
    assert "Units imperial" in operator.choose("Units")
    operator.choose("Calculators", "Basics", "Rim speed")
    assert "diameter 27 in" in enter(operator, "diameter", "27")
    enter(operator, "rim speed", "5000")
    assert "max speed 707.4 rpm" in operator.choose("Calculate")
    close(operator.store.entries()["rim-speed.diameter"], 0.6858)


def test_entries_and_units_outlive_a_restart():
    operator = at_form("Disc limit")
    enter(operator, "diameter", "254")
    operator.press("back back back")
    operator.choose("Units")
    assert "diameter 10 in" in at_form("Disc limit", at_handheld(operator.store)).screen()


def test_a_version_1_file_opens():
    text = '{"imperial": false, "rim-speed.diameter": 1.25, "rim-speed.material": "steel"}'
    seen = at_form("Rim speed", at_handheld(RamStore(entries=text))).screen()
    assert "diameter 1250 mm material steel" in seen


def test_stored_nonsense_gives_the_defaults():
    for text in ("[1]", "{", '{"rim-speed.diameter": "x", "rim-speed.material": 3, "wheel": []}'):
        seen = at_form("Rim speed", at_handheld(RamStore(entries=text))).screen()
        assert "diameter 700 mm material cast iron" in seen


def test_an_impossible_entry_gets_a_message_and_is_kept():
    operator = at_form("Disc limit")
    enter(operator, "bore", "600")
    assert "bore must be less than diameter" in operator.choose("Calculate")
    assert "bore 600 mm" in operator.press("ok")
    assert "bore 600 mm OK" in operator.press("ok")  # The cursor was left on it.


def test_what_is_no_number_gets_a_message_and_is_kept():
    operator = at_form("Rim speed")
    operator.choose("diameter")
    for text in ("1.2.3", ".", "-", "-."):
        assert f"diameter {text} Not a number" in operator.type_in(text)
    assert "Needs a number" in operator.type_in("")
    assert "entries" not in operator.store.files


def test_a_blank_leaves_an_option_out_again():
    operator = at_form("Rim speed")
    assert "speed 12345678" in enter(operator, "speed", "12345678")
    assert " speed auto rim speed" in enter(operator, "speed", "")


def test_an_entry_passed_through_unchanged_is_not_rounded():
    operator = at_form("Rim speed", at_handheld(RamStore(entries='{"imperial": true}')))
    assert "27.559" in enter(operator, "diameter", "27.559")
    assert operator.store.entries() == {"imperial": True}


def test_a_monitor_writes_only_once_the_relay_has_released():
    operator = at_form("Rim speed", at_monitor())
    enter(operator, "diameter", "5")
    assert "entries" not in operator.store.files
    operator.device.guard.trip(6)
    operator.wait(10)
    close(operator.store.entries()["rim-speed.diameter"], 0.005)


def test_a_slow_calculator_waits_until_the_relay_has_released():
    operator = at_monitor()
    operator.press("ok")
    assert "Not while armed" in operator.choose(
        "Calculators", "Engines", "Steam engine", "Calculate"
    )
    operator.device.guard.trip(6)
    operator.wait(1300)
    assert "excess work" in operator.press("ok ok ok")


def test_a_failed_write_is_owned_up_to_and_the_entry_kept():
    operator = at_form("Rim speed")
    operator.store.failing = True
    assert "Not saved" in enter(operator, "diameter", "5")
    assert "diameter 5 mm" in operator.press("ok")


def test_a_calculator_that_crashes_leaves_a_working_panel():
    operator = at_form("Rim speed", at_monitor())

    def crash(entries):
        raise TypeError

    calculator = operator.panel.top._calculator
    calculator.run = crash
    try:
        operator.choose("Calculate")
    except TypeError:
        operator.pressed = 0
        operator.wait(20)
    del calculator.run
    assert operator.screen().startswith("ARMED 0 rpm Screen fault")
    assert "trip at 3300" in operator.press("ok")


def test_every_calculator_fits_the_screen_and_answers_in_both_units():
    from rimguard.calculators import SUBJECTS

    for imperial in ("false", "true"):
        operator = at_handheld(RamStore(entries='{"imperial": ' + imperial + "}"))
        operator.press("ok")
        operator.choose("Calculators")
        for subject in sample(SUBJECTS):
            operator.choose(subject[0].upper() + subject[1:])
            for title, _ in operator.panel.top.items:
                operator.choose(title)
                for _ in operator.panel.top.items[1:]:
                    operator.press("ok")
                    if not hasattr(operator.panel.top, "items"):
                        operator.press("back")
                    operator.press("down")
                assert title.upper() in operator.press("ok"), title
                for _ in range(7):
                    operator.press("down")
                operator.press("back back")
            operator.press("back")


def test_leaving_the_menu_unloads_what_it_loaded():
    operator = at_handheld()
    before = sorted(sys.modules)
    assert "rimguard.formulas.shaft" not in before or not MICROPYTHON  # CPython runs every test.
    form = at_form("Critical speed", operator)
    at_the_form = sorted(sys.modules)
    assert "rimguard.calculators.basics" in at_the_form
    form.choose("Calculate")
    assert sorted(sys.modules) == at_the_form  # A trip's record needs the formulas' heap.
    operator.press("back " * 5)
    assert [name for name in sys.modules if name not in before and "rimguard" in name] == []


def test_no_sequence_of_presses_breaks_a_screen_or_hides_the_warning():
    for seed in sample(range(6)):
        random, operator = Random(seed), at_handheld()
        for _ in range(400 if MICROPYTHON else 150):
            key = random.choice(sorted(KEYS) + ["ok"])
            assert operator.press(key).startswith("NOT PROTECTING")


def test_figures_fit_and_keep_their_value():
    random = Random(5)
    for _ in range(300):
        value = random.choice((1, -1)) * random.uniform(1, 10) * 10.0 ** (random.below(40) - 20)
        assert len(figure(value)) <= 8
        close(float(figure(value)), value, rel=0.006 if value > 0 else 0.06)
    assert [figure(x) for x in (0, 1200, 0.25, 9.99996)] == ["0", "1200", "0.25", "10"]
    assert [one_in(x) for x in (0.02, 0.4, 1e-5)] == ["1/50", "1/2.5", "<1/9999"]
    assert wrap("the entries are out of range") == ["the entries are", "out of range"]
