"""Rounded Laplace noise for counts and scales of any size."""

import math
from decimal import Context, Decimal, localcontext

from ledp.privacy.coins import Stream

SPARE_DIGITS = 60


def rounded_laplace(coins: Stream, centre: int | float, scale: float) -> int:
    """round(centre + Laplace(scale)), with every digit random.

    A draw made in doubles skips whole numbers once it passes 2^53, and the last digits of the count
    would show through. This one is made with as many digits as the scale and the centre need.
    """
    digits = SPARE_DIGITS + math.ceil(math.log10(1 + scale + abs(centre)))
    with localcontext(Context(prec=digits)):
        uniform = Decimal("0.5")
        for _ in range(digits // 9 + 1):
            uniform = (uniform + coins.below(2**32)) / 2**32
        sign = 2 * coins.below(2) - 1
        return round(Decimal(centre) + sign * Decimal(scale) * uniform.ln())
