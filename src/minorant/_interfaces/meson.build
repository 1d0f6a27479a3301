py.install_sources(
  '__init__.py',
  'batch.py', 'batch_input.py', 'batch_result.py', 'batch_runs.py', 'blas_threads.py',
  'cli.py', 'solution.py', 'solve_command.py',
  'compare.py', 'compare_report.py', 'compare_runs.py',
  'linprog.pyi', 'linprog_input.py',
  subdir: 'minorant/_interfaces',
)

py.extension_module('linprog', 'linprog.pyx', subdir: 'minorant/_interfaces', kwargs: extension)
