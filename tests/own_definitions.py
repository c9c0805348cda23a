"""A user's file, for --from."""

from fractions import Fraction

import ejrm


@ejrm.axiom("ejr-third")
def ejr_third(group):
    return max(group.utilities) > min(group.quota, group.common.size) - Fraction(1, 3)


@ejrm.rule("first-good")
def first_good(instance):
    print("choosing")
    yield from [ejrm.Bundle([good]) for good in instance.goods if instance.alpha >= 1] or [ejrm.Bundle()]


@ejrm.axiom("broken")
def broken(group):
    return group.colour
