"""From parameter values to a state-space system, without leaving compiled code."""

from typing import NamedTuple

import numpy as np

from prism.models.doubling import NO_STEADY_STATE, SOLVED, solve_core
from prism.models.linear_form import LEAD, NOW
from prism.models.steady_state import RESIDUAL_TOLERANCE
from prism.models.tape import run
from prism.numerics.arrays import Array, Indices
from prism.numerics.compiling import compiled
from prism.numerics.dense import add_row, cholesky_in_place, copy_row, multiply, padded, solve_in_place

OWN = 4  # beside linear_form's blocks: a variable's coefficient in the equation that defines it
_MAX_NEWTON_STEPS = 50


class Program(NamedTuple):
    """A model as arrays. Unless said otherwise, their entries are the numbers of registers."""

    registers: Array  # the constants
    inputs: Indices
    unknowns: Indices  # the steady state, where it must be searched for
    search_tape: Indices
    search_slopes: Indices  # (equation, unknown, register)
    tape: Indices
    residuals: Indices
    core: Indices  # (row, column of the system for solve_core, register)
    derived: Indices  # (variable, block, column, register), for variables that feed nothing back
    forward: Indices  # variables of the core
    guess: Array
    rows: Indices  # variables: the states, the outputs, then those for foresight
    means: Indices  # of the outputs
    covariance: Indices
    errors: Indices  # (row, column) of each measurement error
    states: int
    core_size: int
    size: int
    width: int  # of the result, with its padding
    foresight: int  # its first column, or -1


@compiled
def differentiate(program: Program, values: Array) -> tuple[Array, Array]:
    """The registers and the system for solve_core, which is empty if there is no steady state."""
    registers = program.registers.copy()
    for i in range(len(values)):
        registers[program.inputs[i]] = values[i]
    if len(program.unknowns):
        _search_steady_state(program, registers)
    run(program.tape, registers)
    n = program.core_size
    system = np.zeros((n, padded(n) + program.width + padded(len(program.forward))))
    for i in range(len(program.core)):
        system[program.core[i, 0], program.core[i, 1]] = registers[program.core[i, 2]]
    solved = _largest_residual(program, registers) <= RESIDUAL_TOLERANCE
    return registers, system if solved else system[:0]


@compiled
def solve(program: Program, values: Array, result: Array, means: Array, factor: Array) -> int:
    """Fills `result` with the response of each row to the states, the disturbances and what is foreseen."""
    registers, system = differentiate(program, values)
    if len(system) < program.core_size:
        return NO_STEADY_STATE
    policy = np.zeros((program.size + 1, program.width))  # the spare row collects leads
    status = solve_core(system, program.forward, program.guess, program.states, policy, program.foresight)
    if status != SOLVED:
        return status
    _derive(program.derived, registers, policy, program.states)
    for i in range(len(program.rows)):
        copy_row(result, i, policy, program.rows[i])
    for i in range(len(program.errors)):
        result[program.errors[i, 0], program.errors[i, 1]] = 1.0
    for i in range(len(means)):
        means[i] = registers[program.means[i]]
    for i in range(len(factor)):
        for j in range(len(factor)):
            factor[i, j] = registers[program.covariance[i, j]]
    return SOLVED if cholesky_in_place(factor) else NO_STEADY_STATE


@compiled
def solve_each(
    program: Program, values: Array, results: Array, means: Array, factors: Array, statuses: Indices
) -> None:
    for i in range(len(values)):
        statuses[i] = solve(program, values[i], results[i], means[i], factors[i])


@compiled
def _derive(entries: Indices, registers: Array, policy: Array, states: int) -> None:
    leads, has_leads = len(policy) - 1, False
    for i in range(len(entries)):
        variable, block, column, value = entries[i, 0], entries[i, 1], entries[i, 2], registers[entries[i, 3]]
        if block == NOW or block == LEAD:  # noqa: SIM109
            add_row(policy, variable if block == NOW else leads, value, policy, column, 0)
            has_leads |= block == LEAD
        elif block != OWN:
            policy[variable, column] += value
        else:
            if has_leads:
                multiply(policy[variable : variable + 1], policy[leads:], policy, 1, states, 1.0, True)
            factor, has_leads = -1 / value, False
            for j in range(policy.shape[1]):
                policy[variable, j] *= factor
                policy[leads, j] = 0.0


@compiled
def _largest_residual(program: Program, registers: Array) -> float:
    largest = 0.0
    for register in program.residuals:
        largest = max(largest, abs(registers[register])) if np.isfinite(registers[register]) else np.inf
    return largest


@compiled
def _search_steady_state(program: Program, registers: Array) -> None:
    """Damped Newton steps, from the steady state of the calibration."""
    n, slopes = len(program.unknowns), program.search_slopes
    run(program.search_tape, registers)
    error = _largest_residual(program, registers)
    for _ in range(_MAX_NEWTON_STEPS):
        if error < 1e-13:
            return
        system = np.zeros((n, padded(n) + padded(1)))
        for i in range(len(slopes)):
            system[slopes[i, 0], slopes[i, 1]] = registers[slopes[i, 2]]
        for i in range(n):
            system[i, padded(n)] = registers[program.residuals[i]]
        if not solve_in_place(system):
            return
        start, before, length = registers.copy(), error, 1.0
        while not error < before and length > 1e-3:
            for i in range(n):
                registers[program.unknowns[i]] = start[program.unknowns[i]] - length * system[i, padded(n)]
            run(program.search_tape, registers)
            error, length = _largest_residual(program, registers), length / 2
        if not error < before:
            for register in program.unknowns:
                registers[register] = start[register]
            return
