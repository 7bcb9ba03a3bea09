# For the built-in plugins' kernels: the coding of coefficients, a growing buffer, and finding bits.

from lsss_bridge.base._native cimport POOL, Buffer, extend, leading_zeros, lowest_bit
