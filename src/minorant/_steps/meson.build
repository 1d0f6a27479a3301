py.install_sources('__init__.py', 'probe.pyi', 'registry.pyi', subdir: 'minorant/_steps')

foreach name : ['probe', 'registry']
  py.extension_module(name, name + '.pyx', subdir: 'minorant/_steps', kwargs: extension)
endforeach
