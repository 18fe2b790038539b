"""Pfaffians. `dispatch` reads the input, `exact` and `numeric` choose a kernel, and each other file is one."""
