py.install_sources(
  '_base/__init__.py', '_base/machine.py',
  '_kernels/__init__.py', '_kernels/cpu.pyi',
  '_linalg/__init__.py', '_linalg/registry.pyi',
  '_linalg/lu/__init__.py',
  '_linalg/sparse/__init__.py', '_linalg/sparse/probe.pyi',
  '_ipm/__init__.py',
  '_ipm/steps/__init__.py', '_ipm/steps/probe.pyi', '_ipm/steps/registry.pyi',
  '_first_order/__init__.py',
  '_simplex/__init__.py',
  '_simplex/dense/__init__.py',
  '_simplex/network/__init__.py',
  '_simplex/parametric/__init__.py',
  '_simplex/revised/__init__.py',
  '_transform/__init__.py',
  '_transform/presolve/__init__.py', '_transform/presolve/probe.pyi',
  '_verify/__init__.py', '_verify/probe.pyi',
  '_driver/__init__.py', '_driver/plans.pyi', '_driver/probe.pyi',
  '_driver/engines/__init__.py',
  '_driver/sifting/__init__.py',
  '_driver/warm/__init__.py',
  '_model/__init__.py', '_model/arrays.pyi', '_model/basis.py', '_model/options.pyi',
  '_model/problem.pyi', '_model/progress.py', '_model/result.pyi', '_model/solver.pyi',
  '_model/solving.pyi', '_model/status.py',
  '_analysis/__init__.py', '_analysis/conflict.py', '_analysis/ranges.py', '_analysis/ranging.pyi',
  '_analysis/elastic.py',
  '_files/__init__.py', '_files/assemble.py', '_files/atomic.py', '_files/basis.py',
  '_files/dialects.py', '_files/faults.py', '_files/limits.py', '_files/parsers.pyi',
  '_files/portable.py', '_files/reader.py', '_files/streams.py', '_files/text.py',
  '_files/writers.py',
  '_batch/__init__.py', '_batch/arguments.py', '_batch/blas_threads.py', '_batch/result.py',
  '_batch/runs.py', '_batch/solving.py', '_batch/stack.pyi',
  '_linprog/__init__.py', '_linprog/arguments.py', '_linprog/linprog.pyi',
  '_adapters/__init__.py', '_adapters/optlang_mirror.py', '_adapters/translation.py',
  '_adapters/pyomo_legacy.py', '_adapters/pyomo_mirror.py', '_adapters/pyomo_numbers.py',
  '_adapters/pyomo_rows.py', '_adapters/pyomo_table.py', '_adapters/pyomo_warm.py',
  '_adapters/linopy_model.py', '_adapters/linopy_solver.py',
  '_cli/__init__.py', '_cli/compare.py', '_cli/compare_report.py', '_cli/compare_runs.py',
  '_cli/deadline.py', '_cli/explanation.py', '_cli/main.py', '_cli/outputs.py', '_cli/solution.py',
  '_cli/solve_command.py',
  '_interfaces/__init__.py', '_interfaces/batch_result.py',
  '__init__.py', '__main__.py', '_version.py', 'capi.pxd', 'cvxpy.py', 'linopy.py', 'optlang.py',
  'paper.py', 'plot.py', 'pulp.py', 'py.typed', 'pyomo.py',
  subdir: 'minorant',
  preserve_path: true,
)

# The compiled modules, from the lowest layer up.
modules = [
  '_base/arena', '_base/pool', '_base/watch',
  '_kernels/cpu',
  '_linalg/conjugate', '_linalg/matrix', '_linalg/registry', '_linalg/system',
  '_linalg/lu/dense_block', '_linalg/lu/factors', '_linalg/lu/markowitz', '_linalg/lu/singletons',
  '_linalg/lu/solves', '_linalg/lu/storage',
  '_linalg/sparse/backend', '_linalg/sparse/dissection', '_linalg/sparse/ordering',
  '_linalg/sparse/pivot_pairs', '_linalg/sparse/plan', '_linalg/sparse/probe',
  '_linalg/sparse/reduction', '_linalg/sparse/schedule', '_linalg/sparse/separator',
  '_linalg/sparse/storage', '_linalg/sparse/sweeps', '_linalg/sparse/symbolic',
  '_ipm/barrier', '_ipm/embedding', '_ipm/iterate', '_ipm/kkt', '_ipm/primal_dual',
  '_ipm/projection', '_ipm/run', '_ipm/start',
  '_ipm/steps/probe', '_ipm/steps/registry',
  '_first_order/halpern', '_first_order/saddle',
  '_simplex/dense/basis', '_simplex/dense/dual', '_simplex/dense/lanes',
  '_simplex/dense/row_generation',
  '_simplex/network/forms', '_simplex/network/incidence', '_simplex/network/islands',
  '_simplex/network/pivot', '_simplex/network/pricing', '_simplex/network/primal',
  '_simplex/network/solution', '_simplex/network/start', '_simplex/network/tree',
  '_simplex/network/embedded', '_simplex/network/width',
  '_simplex/parametric/crash', '_simplex/parametric/path', '_simplex/parametric/tableau',
  '_simplex/revised/candidates', '_simplex/revised/crossover', '_simplex/revised/dual',
  '_simplex/revised/phases', '_simplex/revised/primal', '_simplex/revised/ranging',
  '_simplex/revised/ratio_tests', '_simplex/revised/rays', '_simplex/revised/scaled',
  '_simplex/revised/simplex', '_simplex/revised/split_matrix', '_simplex/revised/trial',
  '_transform/big_m', '_transform/colouring', '_transform/equilibration', '_transform/folding',
  '_transform/rescaling', '_transform/scaling', '_transform/standard_form',
  '_transform/presolve/probe', '_transform/presolve/reduction',
  '_verify/allowance', '_verify/bound', '_verify/certificates', '_verify/forcing',
  '_verify/optimality', '_verify/prices', '_verify/probe', '_verify/sizes',
  '_driver/batches', '_driver/choose', '_driver/cleaning', '_driver/driver', '_driver/general',
  '_driver/incumbent', '_driver/negligible', '_driver/plans', '_driver/probe', '_driver/report',
  '_driver/networks', '_driver/task', '_driver/transformations',
  '_driver/engines/contest', '_driver/engines/dense', '_driver/engines/first_order',
  '_driver/engines/interior', '_driver/engines/network', '_driver/engines/refinement',
  '_driver/engines/revised',
  '_driver/sifting/rounds', '_driver/sifting/subproblem', '_driver/sifting/working_set',
  '_driver/warm/detour', '_driver/warm/memory', '_driver/warm/restart',
  '_model/arrays', '_model/changes', '_model/indices', '_model/matrices', '_model/options',
  '_model/problem', '_model/raw', '_model/result', '_model/solver', '_model/solving',
  '_model/tableau', '_model/warm_state',
  '_analysis/ranging', '_analysis/sensitivity',
  '_files/parsers',
  '_batch/stack',
  '_linprog/linprog',
  'capi',
]

# These are compiled once per instruction set, and _kernels/__init__.py picks one at import.
vectorised = [
  '_kernels/vector', '_kernels/barrier', '_kernels/products', '_kernels/supernodes',
  '_kernels/cholesky', '_kernels/pairs', '_kernels/pivoting', '_kernels/substitutions',
  '_kernels/condensed', '_kernels/gram', '_kernels/lanes', '_kernels/hybrid', '_kernels/arcs',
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
