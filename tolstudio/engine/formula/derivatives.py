"""Exact first and second derivatives of a program at one point."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tolstudio.engine.arrays import Array
from tolstudio.engine.formula.program import Program

Tangents = list[Array | None]


@dataclass(frozen=True)
class Corner:
    """A place where `function` has no derivative, `distance` standard deviations from the point."""

    function: str
    distance: float


class Derivatives:
    """Slopes run backwards through the steps, tangents forwards, and together they give the Hessian."""

    def __init__(self, program: Program, point: Array) -> None:
        self._program = program
        self._first = program.input_count
        self._values = program.values_at(point)
        with np.errstate(all="ignore"):
            self._slopes = [
                step.operation.slopes(*self._operands(index)) if step.operation else step.weights
                for index, step in enumerate(program.steps)
            ]
        self.outputs = np.array([self._values[slot] for slot in program.outputs], dtype=float)

    def _operands(self, index: int) -> list[Any]:
        slots = (self._first + index, *self._program.steps[index].arguments)
        return [self._values[slot] for slot in slots]

    def _adjoints(self, weights: Sequence[float] | Array) -> dict[int, float]:
        """The slope of Σ weight·output by each slot that it depends on near this point."""
        adjoints: dict[int, float] = {}
        for slot, weight in zip(self._program.outputs, weights, strict=True):
            if weight:
                adjoints[slot] = adjoints.get(slot, 0.0) + float(weight)
        for index in reversed(range(len(self._slopes))):
            own = adjoints.get(self._first + index)
            if own is None:
                continue
            step = self._program.steps[index]
            chooses = step.operation is not None and step.operation.curvatures is None
            for slot, slope in zip(step.arguments, self._slopes[index], strict=True):
                if slope or not chooses:  # the branch that min or max does not take has no effect
                    adjoints[slot] = adjoints.get(slot, 0.0) + own * float(slope)
        return adjoints

    def gradient(self, weights: Sequence[float] | Array) -> Array:
        """The gradient of Σ weight·output by the inputs."""
        adjoints = self._adjoints(weights)
        return np.array([adjoints.get(slot, 0.0) for slot in range(self._first)])

    def jacobian(self) -> Array:
        rows = [self.gradient(weights) for weights in np.eye(len(self.outputs))]
        return np.array(rows).reshape(len(rows), self._first)

    def tangents(self, directions: Array) -> Tangents:
        """Each slot's slope along the columns of `directions`, or None where it is a constant."""
        tangents: Tangents = [row if row.any() else None for row in directions]
        with np.errstate(all="ignore"):
            for step, slopes in zip(self._program.steps, self._slopes, strict=True):
                total = None
                for slot, slope in zip(step.arguments, slopes, strict=True):
                    if (tangent := tangents[slot]) is not None:
                        term = slope * tangent if slope else np.zeros_like(tangent)
                        total = term if total is None else total + term
                tangents.append(total)
        return tangents

    def hessian(self, weights: Sequence[float] | Array, tangents: Tangents) -> Array | None:
        """The Hessian of Σ weight·output along the tangents' directions, or None if it is zero.

        It is the sum, over the steps, of adjoint × local curvature × the outer product of the
        arguments' tangents, which is a single matrix product.
        """
        adjoints = self._adjoints(weights)
        left, right = [], []
        with np.errstate(all="ignore"):
            for index, step in enumerate(self._program.steps):
                own = adjoints.get(self._first + index)
                if own is None or not step.operation or not step.operation.curvatures:
                    continue
                curvatures = step.operation.curvatures(*self._operands(index))
                for (i, j), curvature in zip(((0, 0), (0, 1), (1, 1)), curvatures, strict=False):
                    a, b = tangents[step.arguments[i]], tangents[step.arguments[j]]
                    if curvature and a is not None and b is not None:
                        left.append(own * curvature * (0.5 if i == j else 1.0) * a)
                        right.append(b)
            if not left:
                return None
            half = np.array(left).T @ np.array(right)
            return np.asarray(half + half.T)

    @np.errstate(invalid="ignore", over="ignore")
    def nearest_corner(self, weights: Sequence[float] | Array, tangents: Tangents) -> Corner | None:
        """The closest switch of abs, min, max or atan2, with each tangent direction as one σ."""
        adjoints = self._adjoints(weights)
        corners = []
        for index, step in enumerate(self._program.steps):
            if self._first + index not in adjoints or not step.operation or not step.operation.corner:
                continue
            terms = list(zip(step.operation.corner(*self._operands(index)), step.arguments, strict=False))
            gap = abs(sum(weight * self._values[slot] for weight, slot in terms))
            moving = [w * t for w, slot in terms if w and (t := tangents[slot]) is not None]
            if moving:
                spread = float(np.linalg.norm(np.sum(moving, axis=0)))
                distance = gap / spread if spread > 0 else math.inf if gap else 0.0
                corners.append(Corner(step.operation.name, float(distance)))
        return min(corners, key=lambda corner: corner.distance, default=None)
