py.install_sources(
  '__init__.py', 'assemble.py', 'faults.py', 'limits.py', 'parsers.pyi', 'reader.py', 'streams.py',
  'text.py',
  subdir: 'minorant/_files',
)

py.extension_module('parsers', 'parsers.pyx', subdir: 'minorant/_files', kwargs: extension)
