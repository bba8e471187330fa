"""What Laplace noise costs when its scale, as well as its centre, depends on the graph."""

import math

from scipy.special import exprel

MIN_DILATION = 1e-40
# Past this, e^(−dilation) is too small to change a smooth sensitivity.
WIDEST_USEFUL = 30.0


def laplace_delta(epsilon: float, shift: float, dilation: float) -> float:
    """The least δ that holds at ε for all pairs of Laplace laws within this shift and dilation.

    The centres are at most `shift` ≤ ε times the smaller scale apart, and the scales differ by a
    factor of at most e^dilation.

    The worst pair is the extreme one, Laplace(0, 1) and Laplace(shift, e^dilation). Take the set
    where one density passes e^ε times the other. Parting the centres adds to the difference on
    that set. So does widening the wide law, given shift ≤ ε: when it is the larger, the set is two
    tails either side of its centre; when it is the smaller, the set lies within one scale of its
    centre, where its density falls.
    """
    if not 0 <= shift <= epsilon:
        raise ValueError(f"a shift of {shift} does not lie between 0 and ε = {epsilon}")
    if dilation == 0:
        return 0.0
    return max(
        _wide_over_narrow(epsilon, shift, dilation), _narrow_over_wide(epsilon, shift, dilation)
    )


def widest_dilation(epsilon: float, delta: float, shift: float) -> float:
    """The largest dilation that (ε, δ) pays for beside this shift, approached from below."""
    low, high = MIN_DILATION, WIDEST_USEFUL
    for _ in range(60):
        middle = math.sqrt(low * high)
        if laplace_delta(epsilon, shift, middle) <= delta:
            low = middle
        else:
            high = middle
    return low


def _wide_over_narrow(epsilon: float, shift: float, dilation: float) -> float:
    """The wide law's two tails, each less e^ε times the narrow law's."""
    slope = -math.expm1(-dilation)  # of the log ratio of the densities, far out
    rate = math.exp(-dilation) / slope
    tails = (math.exp(-(epsilon + dilation + side) * rate) for side in (-shift, shift))
    return slope * sum(tails) / 2


def _narrow_over_wide(epsilon: float, shift: float, dilation: float) -> float:
    """The narrow law's peak, less e^ε times the wide law's mass beneath it."""
    rate, slope = math.exp(-dilation), -math.expm1(-dilation)
    excess = dilation + shift * rate - epsilon  # of the log ratio over ε, at the peak
    if excess <= 0:
        return 0.0
    # The peak is three pieces: left of 0, from 0 towards the other centre, and beyond that centre.
    left = excess / slope
    between = min(excess / (1 + rate), shift)
    beyond = max(excess - shift * (1 + rate), 0) / slope
    narrow = -(math.expm1(-left) + math.expm1(-between - beyond))
    wide = sum(
        math.exp(epsilon - dilation - distance * rate) * width * float(exprel(-width * rate))
        for distance, width in ((shift, left), (shift - between, between), (0, beyond))
        if width
    )
    return max(narrow - wide, 0) / 2
