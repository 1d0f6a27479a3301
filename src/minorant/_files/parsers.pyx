"""The MPS and LP parsers. Each takes normalised text and returns a Draft."""

cimport cython
from cpython.bytearray cimport PyByteArray_AsString, PyByteArray_Resize
from cpython.conversion cimport PyOS_string_to_double
from cpython.exc cimport PyErr_CheckSignals
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.math cimport INFINITY, NAN, fabs, fmax, fmin, isinf, isnan
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memchr, memcmp

from minorant._base.arena cimport require_memory

import re

import numpy as np

from minorant._files import limits
from minorant._files.dialects import GENERAL
from minorant._files.faults import Fault, NotLinear, quoted

include "words.pxi"
include "draft.pxi"
include "mps_lines.pxi"
include "mps.pxi"
include "lp_tokens.pxi"
include "lp_names.pxi"
include "lp.pxi"
