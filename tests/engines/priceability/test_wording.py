"""What the certificates of priceability say."""

import pytest
from sympy import Rational

from ejrm import Bundle
from ejrm.definitions.prices.payments import Payment, PriceSystem
from ejrm.definitions.prices.refutations import Multipliers, RichGroup, Unapproved
from ejrm.definitions.prices.wording import listing, money_text, name_text

HALF, GOOD, CAKE = Rational(1, 2), Bundle(["g1"]), Bundle(cake=[(0, "1/2")])


def test_long_names_numbers_and_lists():
    assert [name_text("x" * length) for length in (40, 41)] == ["x" * 40, "x" * 37 + "..."]
    assert [listing("abcdef", total) for total in (4, 5, 6)] == [
        "a, b, c, d" + rest for rest in ("", " and 1 more", " and 2 more")
    ]
    assert [money_text(amount) for amount in (10**7, Rational(1, 1000))] == ["10000000", "1/1000"]
    assert money_text(Rational(101, 200)) == "101/200 (~0.505)"


@pytest.mark.parametrize(("extra", "rest"), [(2, []), (3, ["1 more ballot"]), (4, ["2 more ballots"])])
def test_payments(extra, rest):
    one = Payment(("a",), {"7": HALF}, ())
    two = Payment(("b", "c"), dict.fromkeys("wxy", 1), ((0, HALF, HALF), (1, 2, 1)))
    system = PriceSystem(Rational(5), (two, one, *[one] * extra))
    assert system.rows() == [
        ("Budget", "5 for each agent"),
        ("Payment", "agents b, c: each pays 1 for w, 1 for x, 1 for y, 1/2 for [0, 1/2] and 1 more"),
        *[("Payment", "agent a: each pays 1/2 for no. 7")] * 3,
        *(("Others", f"the JSON lists the payments of {text}") for text in rest),
    ]
    assert system.to_dict()["payments"][1] == {"agents": ["a"], "goods": {"7": "1/2"}, "cake": []}


def test_a_part_that_nobody_approves():
    assert [Unapproved(part).rows() for part in (GOOD, GOOD | CAKE)] == [
        [("Unpaid", f"nobody approves the selected {text}, so nobody may pay for it")]
        for text in ("g1", "{g1, [0, 1/2]}")
    ]


def test_a_group_that_keeps_too_much():
    assert RichGroup(CAKE, 1, HALF, 5, GOOD, CAKE).rows() == [
        (
            "Budget",
            "at least 1/2 for each agent, as only 1 agent approves any of the selected [0, 1/2], of size 1/2",
        ),
        ("Group", "5 agents approve the unselected g1, and of the allocation only [0, 1/2]"),
        ("Money", "the group has at least 5/2, and can spend at most 1/2"),
        ("Keeps", "at least 2, more than the unselected good's size, 1"),
    ]
    assert RichGroup(Bundle(), 4, HALF, 2, CAKE, Bundle()).rows() == [
        ("Budget", "at least alpha / n = 1/2 for each agent"),
        ("Group", "2 agents approve unselected cake in [0, 1/2], and nothing selected"),
        ("Money", "the group has at least 1, and can spend nothing"),
        ("Keeps", "at least 1, but may keep nothing"),
    ]


@pytest.mark.parametrize(("least", "text"), [(0, "0"), (3, "3 b >= 3/2")])
def test_weights(least, text):
    assert Multipliers(((GOOD, -1),), (), Rational(least), Rational(-1), HALF).rows() == [
        ("Budget", "b >= alpha / n = 1/2 for each agent"),
        ("Spent", "weigh each unit of money by what it pays for: -1 for g1; otherwise 0"),
        ("Kept", "or by all that its owner approves in vain, added up: 0 for everything"),
        ("Least", f"however the agents use their budgets, all money weighs at least {text}"),
        ("Most", "but by the sizes of these parts it may weigh at most -1"),
    ]
