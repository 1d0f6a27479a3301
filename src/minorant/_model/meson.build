py.install_sources('__init__.py', 'problem.pyi', subdir: 'minorant/_model')

foreach name : ['arrays', 'problem']
  py.extension_module(name, name + '.pyx', subdir: 'minorant/_model', kwargs: extension)
endforeach
