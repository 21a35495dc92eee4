"""How kernels are written, compiled and kept. docs/kernels.md explains the dialect.

What kernels use:
    jit          the decorators
    view_types   a space as kernels see it
    views        distances in each kind of view
    pointers     addresses in arrays, and the checked mode
    intrinsics   other operations that numba has no words for
    lanes        vectors of eight doubles

What happens when Python calls one:
    forms        chooses between the kernel's general form and a specialised one
    general      the one type that stands for every view in a general form
    cache        finds compiled code on disk or in the wheel
    reach        decides whether that code is still right
    pipeline     compiles, if it is not
"""
