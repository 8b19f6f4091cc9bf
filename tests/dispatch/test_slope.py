"""The weights and the error bar of a slope, on cost curves that are known exactly."""

from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from dispatch.slope import CurvePoint, Measure, Stretch

SIZES = st.integers(1, 20)
STEPS = st.integers(20, 200)


def test_the_weights_are_the_textbook_differences():
    assert Stretch(0, 1, (-49.5, 0, 50.5)).weights == approx({-49.5: 0.01, 0: 0, 50.5: -0.01})
    # The three-point forward difference, (3, -4, 1) / 2h, for a stretch that is centred on its first point.
    assert Stretch(-0.5, 0.5, (0, 50, 100)).weights == approx({0: 0.03, 50: -0.04, 100: 0.01})


@given(SIZES, STEPS, STEPS, st.booleans(), st.floats(-1, 1), st.lists(st.floats(0, 1), min_size=3, max_size=3))
def test_the_bar_holds_a_parabola_whatever_part_of_its_gap_each_run_is_off_by(mw, a, b, is_one_sided, bend, off):
    def exact_usd(size_mw):
        return 1e6 - 160 * size_mw + bend * size_mw**2

    through_mw = (0, a, a + b) if is_one_sided else (-a, 0, mw + b)
    measure, truth_usd = Measure(0, (Stretch(0, mw, through_mw),)), exact_usd(0) - exact_usd(mw)
    assert measure.bar({x: CurvePoint(exact_usd(x), 0) for x in through_mw}).usd == approx(truth_usd, abs=1e-5)
    bar = measure.bar({x: CurvePoint(exact_usd(x) + 900 * e, 900) for x, e in zip(through_mw, off, strict=True)})
    assert bar.low_usd - 1e-5 <= truth_usd <= bar.high_usd + 1e-5


@given(SIZES, STEPS, STEPS, st.lists(st.tuples(st.integers(-200, 200), st.integers(0, 300)), max_size=6))
def test_from_both_sides_the_bar_holds_any_convex_curve(mw, a, b, kinks):
    def exact_usd(size_mw):
        return sum(usd_per_mw * max(at_mw - size_mw, 0) for at_mw, usd_per_mw in kinks)

    through_mw = -a, 0, mw + b
    bar = Measure(0, (Stretch(0, mw, through_mw),)).bar({x: CurvePoint(exact_usd(x), 0) for x in through_mw})
    assert bar.low_usd - 1e-6 <= exact_usd(0) - exact_usd(mw) <= bar.high_usd + 1e-6
