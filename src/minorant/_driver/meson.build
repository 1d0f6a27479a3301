py.install_sources('__init__.py', subdir: 'minorant/_driver')

foreach name : ['attempt', 'certify', 'direct', 'driver', 'referee', 'report', 'rounds', 'verify']
  py.extension_module(name, name + '.pyx', subdir: 'minorant/_driver', kwargs: extension)
endforeach
