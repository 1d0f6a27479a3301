py.install_sources(
  '__init__.py', '__main__.py', '_version.py', 'capi.pxd', 'cvxpy.py', 'paper.py', 'plot.py',
  'py.typed',
  subdir: 'minorant',
)

# From the lowest layer up. Each imports only from those before it.
subdir('_kernels')
subdir('_steps')
subdir('_newton')
subdir('_methods')
subdir('_prepare')
subdir('_driver')
subdir('_model')
subdir('_files')
subdir('_interfaces')

py.extension_module('capi', 'capi.pyx', subdir: 'minorant', kwargs: extension)
