py.install_sources('__init__.py', subdir: 'minorant/_prepare')

foreach name : ['auxiliary', 'balance', 'placeholders', 'scaling', 'standard', 'working_set']
  py.extension_module(name, name + '.pyx', subdir: 'minorant/_prepare', kwargs: extension)
endforeach

subdir('presolve')
