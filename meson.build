project(
  'minorant', 'c',
  version: '0.2.0',
  license: 'BSD-3-Clause',
  meson_version: '>=1.10',
  default_options: ['buildtype=release', 'c_std=gnu11,c11', 'warning_level=1'],
)

py = import('python').find_installation(pure: false)
cc = meson.get_compiler('c')
fs = import('fs')
checks = get_option('checks')

translate = files('tools/translate.py')
source_root = meson.project_source_root() / 'src'
directives = [
  'language_level=3',
  'boundscheck=' + (checks ? 'True' : 'False'),
  'wraparound=False',
  'initializedcheck=False',
  'cdivision=True',
  'cpow=True',
  'binding=False',
  'embedsignature=True',
  'embedsignature.format=clinic',
  'auto_pickle=False',
]

# SciPy's BLAS takes 64-bit integers in its ILP64 builds.
blas_int = run_command(py, '-c', '''
import scipy
blas = scipy.show_config(mode="dicts")["Build Dependencies"]["blas"]
print("int64_t" if blas.get("cython blas ilp64") else "int")
''', check: true).stdout().strip()

add_project_arguments(
  '-DMINORANT_BLAS_INT=' + blas_int,
  '-DNPY_NO_DEPRECATED_API=NPY_1_7_API_VERSION',
  '-D_USE_MATH_DEFINES',  # M_LN2 is not ISO C, and Windows has it only on request
  '-DMINORANT_CHECKS=@0@'.format(checks.to_int()),
  cc.get_supported_arguments('-fno-math-errno', '-fno-trapping-math'),
  language: 'c',
)

# GCC on Windows spills wide vectors to a stack that it has not aligned for them.
if host_machine.system() == 'windows' and cc.get_id() == 'gcc'
  add_project_arguments('-Wa,-muse-unaligned-vector-move', language: 'c')
endif

numpy_include = run_command(
  py, '-c', 'import numpy; print(numpy.get_include())', check: true,
).stdout().strip()

# What every compiled module is built with.
extension = {
  'dependencies': [
    cc.find_library('m', required: false),
    declare_dependency(
      include_directories: include_directories('src/minorant/_kernels'),
      compile_args: '-I' + numpy_include,
    ),
  ],
  'limited_api': '3.11',
  'install': true,
}

subdir('src/minorant')
