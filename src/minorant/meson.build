py.install_sources(
  '_kernels/__init__.py', '_kernels/cpu.pyi', '_kernels/machine.py',
  '_steps/__init__.py', '_steps/probe.pyi', '_steps/registry.pyi',
  '_linalg/__init__.py', '_linalg/registry.pyi',
  '_linalg/sparse/__init__.py', '_linalg/sparse/probe.pyi',
  '_linalg/lu/__init__.py',
  '_ipm/__init__.py',
  '_simplex/__init__.py',
  '_presolve/__init__.py', '_presolve/probe.pyi',
  '_verify/__init__.py', '_verify/probe.pyi',
  '_driver/__init__.py',
  '_model/__init__.py', '_model/options.pyi', '_model/problem.pyi', '_model/progress.py',
  '_model/result.pyi', '_model/solver.pyi', '_model/solving.pyi', '_model/stack.pyi',
  '_model/basis.py', '_model/conflict.py', '_model/ranges.py', '_model/ranging.pyi',
  '_model/status.py',
  '_files/__init__.py', '_files/assemble.py', '_files/atomic.py', '_files/dialects.py',
  '_files/basis.py', '_files/faults.py',
  '_files/limits.py', '_files/parsers.pyi', '_files/portable.py', '_files/reader.py',
  '_files/streams.py', '_files/text.py', '_files/writers.py',
  '_interfaces/__init__.py', '_interfaces/batch.py', '_interfaces/batch_input.py',
  '_interfaces/batch_result.py', '_interfaces/batch_runs.py', '_interfaces/blas_threads.py',
  '_interfaces/cli.py', '_interfaces/compare.py', '_interfaces/compare_report.py',
  '_interfaces/compare_runs.py', '_interfaces/linprog.pyi', '_interfaces/linprog_input.py',
  '_interfaces/deadline.py', '_interfaces/explanation.py',
  '_interfaces/outputs.py', '_interfaces/solution.py', '_interfaces/solve_command.py',
  '_interfaces/optlang_mirror.py', '_interfaces/translation.py',
  'linopy.py', 'optlang.py', 'pulp.py', 'pyomo.py',
  '__init__.py', '__main__.py', '_version.py', 'capi.pxd', 'cvxpy.py', 'paper.py', 'plot.py',
  'py.typed',
  subdir: 'minorant',
  preserve_path: true,
)

# The compiled modules, from the lowest layer up.
modules = [
  '_kernels/arena', '_kernels/cpu', '_kernels/matrix', '_kernels/pool', '_kernels/watch',
  '_steps/probe', '_steps/registry',
  '_linalg/conjugate', '_linalg/registry', '_linalg/system',
  '_linalg/sparse/backend', '_linalg/sparse/ordering', '_linalg/sparse/pivot_pairs',
  '_linalg/sparse/probe', '_linalg/sparse/reduction', '_linalg/sparse/symbolic',
  '_linalg/sparse/dissection', '_linalg/sparse/plan', '_linalg/sparse/schedule',
  '_linalg/sparse/separator', '_linalg/sparse/storage', '_linalg/sparse/sweeps',
  '_linalg/lu/dense_block', '_linalg/lu/factors', '_linalg/lu/markowitz', '_linalg/lu/singletons',
  '_linalg/lu/solves', '_linalg/lu/storage',

  '_ipm/barrier', '_ipm/embedding', '_ipm/iterate', '_ipm/kkt',
  '_ipm/primal_dual', '_ipm/projection', '_ipm/run', '_ipm/start',

  '_simplex/crossover', '_simplex/dual', '_simplex/engine', '_simplex/phases', '_simplex/primal',
  '_simplex/ranging', '_simplex/ratio_tests', '_simplex/revised', '_simplex/split_matrix',
  '_simplex/dense_basis', '_simplex/dense_dual', '_simplex/lane_bases', '_simplex/row_generation',
  '_simplex/parametric', '_simplex/rays', '_simplex/tableau', '_simplex/tableau_crash',

  '_presolve/equilibration', '_presolve/probe', '_presolve/reduction', '_presolve/scaling',
  '_presolve/rescaling', '_presolve/stand_ins', '_presolve/standard_form',

  '_verify/allowance', '_verify/certificates', '_verify/optimality', '_verify/prices',
  '_verify/forcing', '_verify/probe', '_verify/sizes',

  '_driver/batches', '_driver/restart', '_driver/sensitivity', '_driver/warm_start',
  '_driver/cleaning', '_driver/direct', '_driver/driver', '_driver/dust', '_driver/findings',
  '_driver/interior', '_driver/pivots', '_driver/reduced', '_driver/report', '_driver/sifting',
  '_driver/dense_pivots', '_driver/refinement', '_driver/subproblem', '_driver/working_set',

  '_model/changes', '_model/matrices', '_model/ranging',
  '_model/arrays', '_model/options', '_model/problem', '_model/raw', '_model/result',
  '_model/solver', '_model/solving', '_model/stack',
  '_files/parsers',
  '_interfaces/linprog',
  'capi',
]

# These are compiled once per instruction set, and _kernels/__init__.py picks one at import.
vectorised = [
  '_kernels/vector', '_kernels/barrier', '_kernels/products', '_kernels/supernodes',
  '_kernels/cholesky', '_kernels/pairs', '_kernels/pivoting', '_kernels/substitutions',
  '_kernels/condensed', '_kernels/gram', '_kernels/lanes',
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
      if isa in get_option('instruction_sets')
        builds += {f'@name@_@isa@': flags + f'-DPyInit_@name@=PyInit_@name@_@isa@'}
      endif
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
