py.install_sources('__init__.py', 'probe.pyi', subdir: 'minorant/_prepare/presolve')

foreach name : ['probe', 'reduction']
  py.extension_module(
    name, name + '.pyx', subdir: 'minorant/_prepare/presolve', kwargs: extension,
  )
endforeach
