py.install_sources('__init__.py', subdir: 'minorant/_methods')

foreach name : ['barrier', 'basis', 'embedding', 'equations', 'face', 'interior', 'iterate', 'primal_dual', 'run', 'start', 'vertex']
  py.extension_module(name, name + '.pyx', subdir: 'minorant/_methods', kwargs: extension)
endforeach
