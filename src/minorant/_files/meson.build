py.install_sources(
  '__init__.py', 'assemble.py', 'atomic.py', 'faults.py', 'limits.py', 'parsers.pyi',
  'portable.py', 'reader.py', 'streams.py', 'text.py', 'writers.py',
  subdir: 'minorant/_files',
)

py.extension_module('parsers', 'parsers.pyx', subdir: 'minorant/_files', kwargs: extension)
