py.install_sources(
  '_kernels/__init__.py', '_kernels/cpu.pyi',
  '_steps/__init__.py', '_steps/probe.pyi', '_steps/registry.pyi',
  '_newton/__init__.py', '_newton/registry.pyi',
  '_newton/sparse/__init__.py', '_newton/sparse/probe.pyi',
  '_methods/__init__.py',
  '_prepare/__init__.py',
  '_prepare/presolve/__init__.py', '_prepare/presolve/probe.pyi',
  '_driver/__init__.py',
  '_model/__init__.py', '_model/options.pyi', '_model/problem.pyi', '_model/progress.py',
  '_model/result.pyi', '_model/solver.pyi', '_model/solving.pyi', '_model/stack.pyi',
  '_model/status.py',
  '_files/__init__.py', '_files/assemble.py', '_files/atomic.py', '_files/faults.py',
  '_files/limits.py', '_files/parsers.pyi', '_files/portable.py', '_files/reader.py',
  '_files/streams.py', '_files/text.py', '_files/writers.py',
  '_interfaces/__init__.py', '_interfaces/batch.py', '_interfaces/batch_input.py',
  '_interfaces/batch_result.py', '_interfaces/batch_runs.py', '_interfaces/blas_threads.py',
  '_interfaces/cli.py', '_interfaces/compare.py', '_interfaces/compare_report.py',
  '_interfaces/compare_runs.py', '_interfaces/linprog.pyi', '_interfaces/linprog_input.py',
  '_interfaces/outputs.py', '_interfaces/solution.py', '_interfaces/solve_command.py',
  '__init__.py', '__main__.py', '_version.py', 'capi.pxd', 'cvxpy.py', 'paper.py', 'plot.py',
  'py.typed',
  subdir: 'minorant',
  preserve_path: true,
)

# The compiled modules, from the lowest layer up.
modules = [
  '_kernels/arena', '_kernels/cpu', '_kernels/matrix', '_kernels/watch',
  '_steps/probe', '_steps/registry',
  '_newton/registry', '_newton/system',
  '_newton/sparse/backend', '_newton/sparse/ordering', '_newton/sparse/partners',
  '_newton/sparse/probe', '_newton/sparse/reduction', '_newton/sparse/symbolic',
  '_methods/barrier', '_methods/basis', '_methods/embedding', '_methods/equations',
  '_methods/face', '_methods/guess', '_methods/interior', '_methods/iterate',
  '_methods/primal_dual', '_methods/run', '_methods/start', '_methods/vertex',
  '_prepare/auxiliary', '_prepare/balance', '_prepare/part', '_prepare/placeholders',
  '_prepare/scaling', '_prepare/standard', '_prepare/working_set',
  '_prepare/presolve/probe', '_prepare/presolve/reduction',
  '_driver/attempt', '_driver/certify', '_driver/direct', '_driver/driver', '_driver/floors',
  '_driver/referee', '_driver/report', '_driver/rounds', '_driver/sharpen', '_driver/tidy',
  '_driver/verify',
  '_model/arrays', '_model/options', '_model/problem', '_model/raw', '_model/result',
  '_model/solver', '_model/solving', '_model/stack',
  '_files/parsers',
  '_interfaces/linprog',
  'capi',
]

# These are compiled once per instruction set, and _kernels/__init__.py picks one at import.
vectorised = [
  '_kernels/vector', '_kernels/barrier', '_kernels/products', '_kernels/supernodes',
  '_kernels/cholesky', '_kernels/pairs', '_kernels/tableau',
]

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

sources = []
outputs = []
foreach module : modules + vectorised
  sources += module + '.pyx'
  outputs += module.underscorify() + '.c'
endforeach

translated = custom_target(
  'translate',
  input: sources,
  output: outputs,
  depfile: 'translate.d',
  command: [py, translate, source_root, '@DEPFILE@', ','.join(directives), '@INPUT@', '@OUTPUT@'],
)

index = 0
foreach module : modules + vectorised
  name = fs.name(module)
  builds = {name: []}
  if module in vectorised
    builds = {}
    foreach isa, flags : instruction_sets
      builds += {f'@name@_@isa@': flags + f'-DPyInit_@name@=PyInit_@name@_@isa@'}
    endforeach
  endif
  foreach build, flags : builds
    py.extension_module(
      build, translated[index],
      c_args: flags,
      build_subdir: module.underscorify(),
      subdir: 'minorant' / fs.parent(module),
      kwargs: extension,
    )
  endforeach
  index += 1
endforeach
