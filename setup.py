"""Build the kernel. Where that fails, optform installs without it and uses the reference checker."""

from importlib.util import find_spec
from pathlib import Path

from setuptools import Extension, find_packages, setup

KERNEL = Path("src/optform/kernel")

# gmpy2's wheel has the header of the GMP that it brings along.
gmpy2 = find_spec("gmpy2")
setup(
    packages=[*find_packages("src"), "optform.grammars"],
    package_dir={"optform": "src/optform", "optform.grammars": "grammars"},
    ext_modules=[
        Extension(
            "optform.kernel._native",
            [str(KERNEL / "_native.pyx")],
            include_dirs=[str(KERNEL), *(gmpy2.submodule_search_locations if gmpy2 else [])],
            depends=[str(header) for header in sorted(KERNEL.glob("*.h"))],
            extra_compile_args=["-O3", "-g0"],
            optional=True,
        )
    ],
)
