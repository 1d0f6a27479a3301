py.install_sources('__init__.py', 'cpu.pyi', subdir: 'minorant/_kernels')

foreach name : ['arena', 'cpu', 'matrix', 'watch']
  py.extension_module(name, name + '.pyx', subdir: 'minorant/_kernels', kwargs: extension)
endforeach

# These modules are compiled once per instruction set, and __init__.py picks one at import.
vectorised = ['vector', 'barrier', 'products', 'supernodes', 'cholesky', 'pairs', 'tableau']

instruction_sets = {'portable': []}
if host_machine.cpu_family() == 'x86_64'
  msvc = cc.get_argument_syntax() == 'msvc'
  instruction_sets += {
    'avx2': msvc ? ['/arch:AVX2'] : ['-mavx2', '-mfma'],
    'avx512': msvc ? ['/arch:AVX512'] : [
      '-mavx512f', '-mavx512dq', '-mavx512vl', '-mfma', '-mprefer-vector-width=512',
    ],
  }
endif

foreach name : vectorised
  foreach isa, flags : instruction_sets
    py.extension_module(
      f'@name@_@isa@', name + '.pyx',
      c_args: flags + f'-DPyInit_@name@=PyInit_@name@_@isa@',
      subdir: 'minorant/_kernels',
      kwargs: extension,
    )
  endforeach
endforeach
