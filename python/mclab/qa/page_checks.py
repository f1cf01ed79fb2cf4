"""Works a lab's page in a browser, and compares what it shows with the lab itself."""

import re

import numpy as np
from gnuradio import mclab

MOST_BYTES = 10**7


def shown_values(browser, lab):
    """The controls, as the reader sees them."""
    sliders = map(float, browser.each("#controls output"))
    switches = browser.each("#controls [type=checkbox]", "it.checked")
    values = {
        it.name: type(it.default)(v) if v % 1 == 0 else v for it, v in zip(lab.sliders, sliders)
    }
    return {**values, **{it.name: value for it, value in zip(lab.switches, switches)}}


def _numbers(path):
    return np.array(re.findall(r"-?[\d.]+(?:e-?\d+)?", path), float)


def _traces(browser, figure):
    """Each trace's corners, as shares of the frame's width and height."""
    left, top, right, bottom, _ = _numbers(
        browser.each(f"#{figure} .frame", "it.getAttribute('d')")[0]
    )
    for path in browser.each(f"#{figure} g path", "it.getAttribute('d')"):
        bars = re.findall(r"M([^,]+),[^V]+V([^h]+)h([^V]+)V", path)
        corners = [(float(x) + float(width) / 2, y) for x, y, width in bars]
        path = re.sub("M[^L]+L", " ", path)  # an area starts on the axis
        corners = corners or re.findall(r"(-?[\d.]+),(-?[\d.]+)", path)
        x, y = np.array(corners, float).reshape(-1, 2).T
        yield (x - left) / (right - left), (y - bottom) / (top - bottom)


def _assert_drawn(shares, expected):
    """Within a two-hundredth of the frame, about a pixel, wherever the frame shows it."""
    np.testing.assert_allclose(shares.clip(0, 1), np.clip(expected, 0, 1), atol=0.005)


def check_plots(browser, view):
    """The constellation and every plot of the mechanism are drawn where the view has them."""
    ((x, y),) = _traces(browser, "points")
    _assert_drawn(x, view.points.real / 3.2 + 0.5)
    _assert_drawn(y, view.points.imag / 3.2 + 0.5)
    assert browser.each("#tabs :not(.always)") == [plot.title for plot in view.plots]
    for number, plot in enumerate(view.plots, 1):
        if len(view.plots) > 1:
            browser.click(f"#tabs :nth-child({number})")
        height = (lambda y: np.log10(np.maximum(y, 1e-300))) if plot.log_y else np.asarray
        low, high = height(plot.y_range)
        for (x, y), series in zip(_traces(browser, "mechanism"), plot.series, strict=True):
            wanted_x, wanted_y = np.asarray(series.x, float), np.asarray(series.y, float)
            known = ~np.isnan(wanted_x + wanted_y)
            _assert_drawn(y, (height(wanted_y[known]) - low) / (high - low))
            if len(x) > 2 and np.ptp(x):
                _assert_drawn(x, np.polyval(np.polyfit(wanted_x[known], x, 1), wanted_x[known]))


def _count_errors(view):
    """The BER of Gray-coded 16-QAM, whose rails each carry a sign and a size."""
    rails = [np.r_[it.real, it.imag] for it in (view.points, view.sent[: len(view.points)])]
    return np.mean(np.not_equal(*([it > 0, np.abs(it) > 0.4**0.5] for it in rails)))


def check_ber(browser, lab, values, view):
    """The large number agrees with a sweep of another seed, and says how far it can be trusted."""
    (text,), (basis,) = browser.each("#ber"), browser.each("#basis")
    if lab.trust(values) == "none":
        assert browser.each("#curve figcaption span") == ["ideal"]
        assert "No prediction" in basis, basis
        counted = _count_errors(view)
        assert abs(float(text) - counted) <= 0.05 * counted, (text, counted)
        return
    ber = mclab.mcdd.ber if lab.study == "mcdd" else mclab.ber
    (point,) = ber(**{**lab.settings(values), "seed": 7}, method="auto", max_bits=10**6).points
    if "approximate" in (lab.trust(values), point["kind"]):
        assert basis.startswith("Approximate"), basis
    shown = float(text.split()[-1])
    low, high = map(float, (re.findall(r"95%: (\S+) to (\S+)", basis) or [(shown, shown)])[0])
    # Twice each 95% interval, and 5% for the rounding to two digits.
    assert 2 * point["ci_low"] - point["ber"] <= 1.05 * (2 * high - shown), (values, text, point)
    if not text.startswith("<"):
        assert 2 * point["ci_high"] - point["ber"] >= 0.95 * (2 * low - shown), (
            values,
            text,
            point,
        )


def check_state(browser, lab):
    """Returns the controls' values, having checked all that the page shows for them."""
    values = shown_values(browser, lab)
    view = lab.view(values)
    check_ber(browser, lab, values, view)
    check_plots(browser, view)
    shown = dict(text.rsplit(": ", 1) for text in browser.each("#readings span"))
    for name, label in lab.reading_labels.items():
        assert abs(float(shown[label]) - view.readings[name]) <= 0.051, (label, shown)
    assert not browser.faults, browser.faults
    return values


def check_worksheet(browser, lab):
    for number, step in enumerate(lab.steps, 1):
        browser.click(f"#steps li:nth-child({number}) button")
        assert check_state(browser, lab) == lab.values(**step.changes), step
        if "ber" in step.numbers:
            # The worksheet's two digits, and a short simulation's scatter.
            (text,) = browser.each("#ber")
            ratio = float(text.split()[-1]) / step.numbers["ber"]
            assert "<" not in text and 0.75 < ratio < 1.33, (step, text)
        assert f"{step.do} {step.text}" in browser.each("#steps [aria-pressed=true]")


def check_controls(browser, lab):
    """Drags each slider to its end, steps through it with the keys, and flips each switch."""
    for slider in lab.sliders:
        control, seen = f"#control-{slider.name}", []
        browser.drag(control, 0.5, 0.99)
        last = check_state(browser, lab)[slider.name]
        browser.press(control, "Home")
        while not seen or seen[-1] != last:
            seen.append(shown_values(browser, lab)[slider.name])
            assert seen == sorted(set(seen)), f"{slider.name} does not rise: {seen}"
            browser.press(control, "ArrowRight")
        browser.press(control, "Home")
        browser.press(control, "ArrowRight")
        check_state(browser, lab)
    for switch in lab.switches:
        before = shown_values(browser, lab)[switch.name]
        browser.click(f"#control-{switch.name}")
        assert check_state(browser, lab)[switch.name] != before


def check_fit(browser, size):
    """Nothing is wider than the screen, and at the page's end each tab's plot is in view."""
    for number in range(1, len(browser.each("#tabs button")) + 1):
        browser.click(f"#tabs :nth-child({number})")
        browser.evaluate("scrollTo(0, document.body.scrollHeight)")
        (box,) = browser.each("figure.front svg", "it.getBoundingClientRect().toJSON()")
        assert 0 <= box["top"] and box["bottom"] <= size[1] and box["height"] > 150, box
        assert browser.each("figure.front g path")
        assert browser.evaluate("document.documentElement.scrollWidth") <= size[0]
    assert not browser.faults, browser.faults
