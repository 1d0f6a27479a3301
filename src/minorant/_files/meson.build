py.install_sources('__init__.py', subdir: 'minorant/_files')
