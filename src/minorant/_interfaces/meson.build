py.install_sources('__init__.py', subdir: 'minorant/_interfaces')
py.install_sources(
  'compare.py', 'compare_report.py', 'compare_runs.py', subdir: 'minorant/_interfaces',
)
