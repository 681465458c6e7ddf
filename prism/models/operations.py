"""The arithmetic of model files. One definition serves Python and compiled code."""

import math

import numpy as np

# Plain integers, because compiled code reads them.
CONSTANT, SYMBOL, MULTIPLY, ADD, SUBTRACT, DIVIDE, NEGATE, POWER, LOG, EXP, SQRT, CBRT, ABS, SIGN = range(14)
SIN, COS, TAN, ASIN, ACOS, ATAN, ERF, ERFC, MIN, MAX, LESS, LESS_OR_EQUAL, EQUAL = range(14, 27)


def apply(operation: int, a: float, b: float) -> float:
    """`b` is ignored by functions of one argument. In Python, pass numpy floats: they do not raise."""
    if operation == MULTIPLY:
        return a * b
    if operation == ADD:
        return a + b
    if operation == SUBTRACT:
        return a - b
    if operation == DIVIDE:
        return a / b
    if operation == NEGATE:
        return -a
    if operation == POWER:
        return a**b
    if operation == LOG:
        return np.log(a)
    if operation == EXP:
        return np.exp(a)
    if operation == SQRT:
        return np.sqrt(a)
    if operation == CBRT:
        return np.cbrt(a)
    if operation == ABS:
        return abs(a)
    if operation == SIGN:
        return np.sign(a)
    if operation == SIN:
        return np.sin(a)
    if operation == COS:
        return np.cos(a)
    if operation == TAN:
        return np.tan(a)
    if operation == ASIN:
        return np.arcsin(a)
    if operation == ACOS:
        return np.arccos(a)
    if operation == ATAN:
        return np.arctan(a)
    if operation == ERF:
        return math.erf(a)
    if operation == ERFC:
        return math.erfc(a)
    if operation == MIN:
        return np.minimum(a, b)
    if operation == MAX:
        return np.maximum(a, b)
    if operation == LESS:
        return 1.0 if a < b else 0.0
    if operation == LESS_OR_EQUAL:
        return 1.0 if a <= b else 0.0
    return 1.0 if a == b else 0.0
