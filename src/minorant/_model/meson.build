py.install_sources('__init__.py', 'options.pyi', 'problem.pyi', 'result.pyi', 'solving.pyi',
  'progress.py', 'status.py', subdir: 'minorant/_model')

foreach name : ['arrays', 'options', 'problem', 'result', 'solving']
  py.extension_module(name, name + '.pyx', subdir: 'minorant/_model', kwargs: extension)
endforeach
