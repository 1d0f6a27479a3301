py.install_sources(
  '__init__.py', 'progress.py', 'status.py',
  'options.pyi', 'problem.pyi', 'result.pyi', 'solver.pyi', 'solving.pyi', 'stack.pyi',
  subdir: 'minorant/_model',
)

foreach name : ['arrays', 'options', 'problem', 'raw', 'result', 'solver', 'solving', 'stack']
  py.extension_module(name, name + '.pyx', subdir: 'minorant/_model', kwargs: extension)
endforeach
