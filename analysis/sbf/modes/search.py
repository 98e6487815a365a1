"""Finds modes one by one, each from the strongest damped wave left in the residual."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Complexes, Floats
from analysis.progress import Progress
from analysis.sbf.grids import typical_step
from analysis.sbf.modes.refinement import Freedom, Solution, refine, waves

# Rows times modes that are refined together. Past it only the modes nearest a new one move.
_JOINT_BUDGET = 80_000
_FEWEST_TOGETHER = 3
_FEW_ROWS = 2_000  # up to here, several guesses at each mode are followed through
_GUESSES = 4
_ROUGH, _ROUGH_STEPS = 1e-3, 12
_FINE, _FINE_STEPS = 1e-6, 40
# A found mode must lower the error more than noise could: the Bayesian information criterion,
# with the frequency counting three times, as it does for a sinusoid.
PARAMETERS_CHARGED = 6
_HARDLY_TURNING = 0.5  # radians in a time constant
_WINDOW_TIME_CONSTANTS = 4
_FEWEST_WINDOW_ROWS = 6
_UNEVEN_OVERSAMPLING = 4
_LONGEST_FFT = 2**22


@dataclass(frozen=True, eq=False)
class ModeSearch:
    """Rows to fit, with times from 0 to 1. They may be a selection from rows `step` apart."""

    t: Floats
    y: Floats
    step: float
    even: bool
    noise: float  # the variance of white noise as strong as the real noise at its worst, if known
    least_share: float  # of the signal's variance, that a found mode must explain
    freedom: Freedom
    rough: bool

    def run(self, most: int, *, only_significant: bool, progress: Progress) -> Solution:
        mean = float(self.y.mean())
        fit = Solution(np.zeros(0, complex), np.zeros(0, complex), mean, self.y - mean)
        if self.freedom.drift:
            rise, level = np.polyfit(self.t, self.y, 1)
            fit = fit._replace(offset=level, rise=rise, residual=self.y - level - rise * self.t)
        charge = PARAMETERS_CHARGED * math.log(len(self.t))
        floor = max(self.least_share * fit.error, charge * self.noise)
        for found in range(most):
            progress(found / (most + 1))
            longer = self._extended(fit)
            by_chance = fit.error * -math.expm1(-charge / len(self.t))
            if only_significant and fit.error - longer.error <= max(floor, by_chance):
                break
            fit = longer
        if len(fit.poles) > self._together:
            for index in range(len(fit.poles)):
                progress((most + index / len(fit.poles)) / (most + 1))
                fit = self._refined_near(fit, index, _ROUGH, _ROUGH_STEPS)
        elif len(fit.poles):
            fit = self._refined_near(fit, 0, _ROUGH if self.rough else _FINE, _FINE_STEPS)
        fit = self._with_plain_decays(fit, floor)
        return self._without_spares(fit, floor) if only_significant else fit

    @property
    def _together(self) -> int:
        return max(_FEWEST_TOGETHER, _JOINT_BUDGET // len(self.t))

    def _extended(self, fit: Solution) -> Solution:
        thorough = len(self.t) <= _FEW_ROWS and not self.rough
        guesses = self._guesses(fit.residual)[: _GUESSES if thorough else 1]
        silent = np.append(fit.amplitudes, 0.0)
        trials = (
            fit._replace(poles=np.append(fit.poles, pole), amplitudes=silent) for pole in guesses
        )
        refined = [self._refined_near(trial, -1, _ROUGH, _ROUGH_STEPS) for trial in trials]
        return min(refined, key=lambda each: each.error)

    def _with_plain_decays(self, fit: Solution, floor: float) -> Solution:
        """A wave that hardly turns before it dies is a plain decay, if that fits as well."""
        for index, pole in enumerate(fit.poles):
            if 0 < pole.imag < _HARDLY_TURNING * abs(pole.real):
                rest = (
                    fit.residual + (fit.amplitudes[index] * np.exp(fit.poles[index] * self.t)).real
                )
                poles, amplitudes = fit.poles.copy(), fit.amplitudes.copy()
                poles[index], amplitudes[index] = pole.real, 0
                trial = Solution(poles, amplitudes, fit.offset, rest, fit.rise)
                trial = self._refined_near(trial, index, _FINE, _FINE_STEPS)
                if (
                    trial.error
                    <= fit.error * (1 + PARAMETERS_CHARGED / len(self.t)) + _FINE * floor
                ):
                    fit = trial
        return fit

    def _without_spares(self, fit: Solution, floor: float) -> Solution:
        """An early mode can be left with nothing to do once the later ones have settled."""
        shapes = (fit.amplitudes[:, None] * waves(self.t, fit.poles)).real
        needed = np.sum(shapes**2, axis=1) > floor
        return Solution(
            fit.poles[needed],
            fit.amplitudes[needed],
            fit.offset,
            fit.residual + shapes[~needed].sum(axis=0),
            fit.rise,
        )

    def _refined_near(self, fit: Solution, index: int, tolerance: float, steps: int) -> Solution:
        widths = 1 + np.abs(fit.poles.real) + abs(fit.poles[index].real)
        group = np.argsort(np.abs(fit.poles - fit.poles[index]) / widths)[: self._together]
        own = (fit.amplitudes[group] @ waves(self.t, fit.poles[group])).real
        better = refine(
            self.t,
            fit.residual + own + fit.offset + fit.rise * self.t,
            fit.poles[group],
            self.freedom,
            fastest=np.pi / self.step * (1 if self.even else _UNEVEN_OVERSAMPLING),
            tolerance=tolerance,
            steps=steps,
        )
        poles, amplitudes = fit.poles.copy(), fit.amplitudes.copy()
        poles[group], amplitudes[group] = better.poles, better.amplitudes
        return better._replace(poles=poles, amplitudes=amplitudes)

    def _guesses(self, residual: Floats) -> Complexes:
        """The best pole at each of a ladder of decay rates, the most promising first."""
        scored: list[tuple[float, complex]] = []
        decay, rows = 1.0, len(self.t)
        while not scored or (rows >= _FEWEST_WINDOW_ROWS and self.t[rows - 1] > 0):
            scored += self._best_at(decay, self.t[:rows], residual[:rows])
            decay *= 3
            rows = int(np.searchsorted(self.t, _WINDOW_TIME_CONSTANTS / decay))
        return np.array([pole for _, pole in sorted(scored, key=lambda each: -each[0])])

    def _best_at(self, decay: float, t: Floats, residual: Floats) -> list[tuple[float, complex]]:
        """How much error the best wave, and a plain decay, would remove at this decay rate."""
        envelope = np.exp(-decay * t)
        step = self.step if self.even else typical_step(t)
        # Uneven rows are moved to the nearest point of a finer grid, which is enough for a guess.
        cell = max(step if self.even else step / _UNEVEN_OVERSAMPLING, 2 * t[-1] / _LONGEST_FFT)
        gridded = np.bincount(np.rint(t / cell).astype(int), residual * envelope)
        size = 1 << (2 * len(gridded) - 1).bit_length()
        power = np.abs(np.fft.rfft(gridded, size)) ** 2 / (envelope @ envelope)
        peak = 1 + int(np.argmax(power[1 : max(2, int(size * cell / step / 2))]))
        angular = 2 * np.pi * peak / (size * cell)
        # A wave has a cosine and a sine to fit with, but only once it turns faster than it dies.
        both = 1 + angular**2 / (angular**2 + 4 * decay**2)
        return [(both * power[peak], complex(-decay, angular)), (power[0], complex(-decay))]
