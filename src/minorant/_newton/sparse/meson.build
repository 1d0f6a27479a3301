py.install_sources('__init__.py', 'probe.pyi', subdir: 'minorant/_newton/sparse')

foreach name : ['ordering', 'symbolic', 'reduction', 'partners', 'backend', 'probe']
  py.extension_module(name, name + '.pyx', subdir: 'minorant/_newton/sparse', kwargs: extension)
endforeach
