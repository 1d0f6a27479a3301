py.install_sources('__init__.py', 'registry.pyi', subdir: 'minorant/_newton')

foreach name : ['registry', 'system']
  py.extension_module(name, name + '.pyx', subdir: 'minorant/_newton', kwargs: extension)
endforeach

subdir('sparse')
