"""Design a low-pass FIR filter of 61 taps with the least ripple, and draw it to filter.png."""

import numpy as np
from matplotlib.figure import Figure

import minorant

orders = np.arange(31)  # a symmetric filter's response is a sum of cosines
frequencies = np.r_[np.linspace(0, 0.4, 800), np.linspace(0.5, 1, 1000)]  # times π
wanted = (frequencies <= 0.4) * 1.0
cosines = np.cos(np.pi * np.outer(frequencies, orders))

# Minimise t subject to −t <= response − wanted <= t.
t = np.ones((len(frequencies), 1))
problem = minorant.Problem(
    np.r_[np.zeros(len(orders)), 1],
    np.block([[cosines, -t], [-cosines, -t]]),
    row_upper=np.r_[wanted, -wanted],
    lower=-np.inf,
)
*weights, ripple = minorant.solve(problem).x
taps = np.r_[weights[:0:-1], 2 * weights[0], weights[1:]] / 2
print(f"ripple {ripple:.2e}, which is {20 * np.log10(ripple):.1f} dB")

grid = np.linspace(0, 1, 2000)
axes = Figure(figsize=(7, 3.5), layout="constrained").subplots()
axes.plot(grid, 20 * np.log10(abs(np.cos(np.pi * np.outer(grid, orders)) @ weights)))
axes.axhline(20 * np.log10(ripple), color="grey", linestyle=":")
axes.set(xlabel="frequency / π", ylabel="gain in dB", ylim=(-90, 5))
axes.figure.savefig("filter.png")
